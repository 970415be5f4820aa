package dev.lonja.internal.history;

import dev.lonja.internal.fanout.Hub;
import dev.lonja.internal.journal.Disk;
import dev.lonja.internal.journal.Journal;
import dev.lonja.internal.journal.JournalConfig;
import dev.lonja.internal.journal.Recorder;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Writes what a hub publishes as a journal, for a caller who can wait for the disk. */
public final class Transcript implements AutoCloseable {
  private static final long MOST_WAITING_BYTES = 16 << 20;
  private static final Duration PATIENCE = Duration.ofMinutes(10);

  private final Recorder recorder;
  private long reachedNs;

  public Transcript(Path folder, Hub hub, long startNs) {
    Recorder.Plan plan =
        new Recorder.Plan(
            folder,
            JournalConfig.DEFAULT,
            hub.epoch(),
            feed -> List.of(),
            Disk.REAL,
            Long.MAX_VALUE,
            System::nanoTime);
    recorder = new Recorder(plan, new Journal(List.of(folder)), hub, Map.of(), startNs);
    reachedNs = startNs;
  }

  /** Call it as time goes on. It waits while the disk is behind. */
  public void reach(long timeNs) {
    reachedNs = Math.max(reachedNs, timeNs);
    if (recorder.waitingBytes() > MOST_WAITING_BYTES) {
      recorder.sync(reachedNs).join();
    }
  }

  @Override
  public void close() {
    recorder.close(reachedNs);
    String fault = recorder.awaitClosed(PATIENCE) ? recorder.health().fault() : Recorder.TOO_SLOW;
    if (fault != null || recorder.health().holes() > 0) {
      throw new UncheckedIOException(new IOException(Objects.toString(fault, "the disk failed")));
    }
  }
}
