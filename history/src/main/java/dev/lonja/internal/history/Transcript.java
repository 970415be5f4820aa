package dev.lonja.internal.history;

import dev.lonja.internal.fanout.Hub;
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
  private static final Duration PATIENCE = Duration.ofMinutes(10);

  private final Recorder recorder;
  private long reachedNs;

  public Transcript(Path folder, Hub hub, long startNs) {
    Recorder.Plan plan =
        new Recorder.Plan(folder, JournalConfig.DEFAULT, hub.epoch(), feed -> List.of(), false);
    recorder = new Recorder(plan, new Journal(List.of(folder)), hub.log(), Map.of(), startNs);
    reachedNs = startNs;
    // The publisher waits long before the log could overtake the journal.
    long mostWaitingBytes = hub.log().ring().maxBytes() / 8;
    hub.addListener(
        entry -> {
          if (recorder.waitingBytes() > mostWaitingBytes) {
            recorder.sync(reachedNs).join();
          }
        });
  }

  /** Says that everything up to a time has been published. */
  public void reach(long timeNs) {
    reachedNs = Math.max(reachedNs, timeNs);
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
