package dev.lonja.internal.history;

import static java.util.Objects.requireNonNull;

import dev.lonja.internal.fanout.Hub;
import dev.lonja.internal.log.Entry;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Writes what reruns publish as a journal of its own. */
public final class Remake implements Reruns.Listener {
  private final Path folder;

  private @Nullable Transcript transcript;

  public Remake(Path folder) {
    this.folder = folder;
  }

  @Override
  public void onRun(Hub hub, long startNs) {
    transcript = new Transcript(folder, hub, startNs);
  }

  @Override
  public void onBlock(List<Entry> recorded, long untilNs) {
    requireNonNull(transcript).reach(untilNs);
  }

  @Override
  public void onRunEnd() {
    requireNonNull(transcript).close();
  }
}
