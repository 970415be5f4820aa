package dev.lonja.internal.history;

import dev.lonja.internal.connector.Venue;
import dev.lonja.internal.fanout.Hub;
import dev.lonja.internal.fanout.HubLimits;
import dev.lonja.internal.journal.Hole;
import dev.lonja.internal.journal.Input;
import dev.lonja.internal.journal.Journal;
import dev.lonja.internal.log.Entry;
import dev.lonja.internal.settings.SettingsException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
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
  }

  /**
   * A stretch of the journal that cannot be made again. It ends with its run.
   *
   * @param events how many are recorded in it
   */
  public record Skip(long fromNs, long toNs, long events, String why) {}

  private final List<Venue> venues;
  private final Path scratch;
  private final Listener listener;
  private final Consumer<Skip> skips;
  private @Nullable Rerun run;
  private @Nullable Skip skipping;
  private long reachedNs;

  private Reruns(List<Venue> venues, Path scratch, Listener listener, Consumer<Skip> skips) {
    this.skips = skips;
    this.venues = venues;
    this.scratch = scratch;
    this.listener = listener;
  }

  /** The scratch folder takes the files that the recorded configurations name. */
  public static void of(
      Journal journal, List<Venue> venues, Path scratch, Listener listener, Consumer<Skip> skips) {
    Reruns all = new Reruns(venues, scratch, listener, skips);
    journal.runs(all);
    all.endRun();
    all.endSkip();
  }

  @Override
  public void onBreak(@Nullable Hole hole, long timeNs) {
    endRun();
    if (hole == null || !hole.lossy()) {
      endSkip();
    } else {
      reachedNs = hole.fromNs();
      skip(timeNs, 0, hole.reason());
    }
    reachedNs = timeNs;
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
    } else {
      skip(untilNs, events.size(), "the beginning of its run is not held");
    }
    reachedNs = untilNs;
  }

  private void begin(Input.Setup input) {
    endSkip();
    try {
      RunSetup setup = RunSetup.of(input.texts(), venues, scratch);
      Hub hub = new Hub(input.timeNs(), new HubLimits(1, 1));
      listener.onRun(hub, input.timeNs());
      run = new Rerun(setup, hub, input.timeNs());
    } catch (SettingsException e) {
      skip(input.timeNs(), 0, String.valueOf(e.getMessage()));
    }
  }

  private void reload(Rerun going, Input.Reload input) {
    try {
      going.reload(RunSetup.of(input.texts(), venues, scratch), input.timeNs());
    } catch (SettingsException e) {
      endRun();
      skip(input.timeNs(), 0, String.valueOf(e.getMessage()));
    }
  }

  /** Begins a stretch that is skipped, or lengthens the one that is, which keeps its reason. */
  private void skip(long untilNs, long events, String why) {
    Skip so = skipping != null ? skipping : new Skip(reachedNs, reachedNs, 0, why);
    skipping = new Skip(so.fromNs, untilNs, so.events + events, so.why);
  }

  private void endSkip() {
    if (skipping != null) {
      skips.accept(skipping);
      skipping = null;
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
