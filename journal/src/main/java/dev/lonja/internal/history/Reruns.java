package dev.lonja.internal.history;

import dev.lonja.internal.connector.Venue;
import dev.lonja.internal.hub.Entry;
import dev.lonja.internal.hub.Hub;
import dev.lonja.internal.hub.HubLimits;
import dev.lonja.internal.journal.Hole;
import dev.lonja.internal.journal.Input;
import dev.lonja.internal.journal.Journal;
import dev.lonja.internal.settings.SettingsException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Makes a journal's runs again from their inputs. A connector's state is not recorded, so a run can
 * be made only from its beginning, and only up to its first hole.
 */
public final class Reruns implements Journal.RunListener {
  /** Is told of each run that can be made. */
  public interface Listener {
    /** A run begins, on this hub. */
    void onRun(Hub hub, long startNs);

    /** The inputs of a block have been run, and these events were recorded with them. */
    void onBlock(List<Entry> recorded, long untilNs);

    void onRunEnd();

    /** From this time, up to the next run, nothing can be made. */
    void onSkip(long fromNs, String why);
  }

  private final List<Venue> venues;
  private final Path scratch;
  private final Listener listener;
  private @Nullable Rerun run;
  private @Nullable String lack;
  private long reachedNs;

  private Reruns(List<Venue> venues, Path scratch, Listener listener) {
    this.venues = venues;
    this.scratch = scratch;
    this.listener = listener;
  }

  /** The scratch folder takes the files that the recorded configurations name. */
  public static void of(Journal journal, List<Venue> venues, Path scratch, Listener listener) {
    Reruns all = new Reruns(venues, scratch, listener);
    journal.runs(all);
    all.endRun();
  }

  @Override
  public void onBreak(@Nullable Hole hole, long timeNs) {
    endRun();
    reachedNs = timeNs;
    lack = hole == null || !hole.lossy() ? "the beginning of its run is not held" : hole.reason();
  }

  @Override
  public void onBlock(List<Input> inputs, List<Entry> events, long untilNs) {
    for (Input input : inputs) {
      if (input instanceof Input.Setup setup) {
        begin(setup);
      } else if (run != null && input instanceof Input.Reload reload) {
        reload(run, reload);
      } else if (run != null) {
        run.accept(input);
      }
    }
    if (run != null) {
      listener.onBlock(events, untilNs);
    } else if (lack != null) {
      listener.onSkip(reachedNs, lack);
      lack = null;
    }
    reachedNs = untilNs;
  }

  private void begin(Input.Setup input) {
    try {
      RunSetup setup = RunSetup.of(input.texts(), venues, scratch);
      Hub hub = new Hub(input.timeNs(), new HubLimits(1, 1));
      listener.onRun(hub, input.timeNs());
      run = new Rerun(setup, hub, input.timeNs());
    } catch (SettingsException e) {
      lack = e.getMessage();
    }
  }

  private void reload(Rerun going, Input.Reload input) {
    try {
      going.reload(RunSetup.of(input.texts(), venues, scratch), input.timeNs());
    } catch (SettingsException e) {
      endRun();
      lack = e.getMessage();
    }
  }

  private void endRun() {
    if (run != null) {
      run.end(reachedNs);
      run = null;
      listener.onRunEnd();
    }
  }
}
