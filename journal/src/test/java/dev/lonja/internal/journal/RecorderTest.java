package dev.lonja.internal.journal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.lonja.internal.engine.EngineTap;
import dev.lonja.internal.feed.FeedInput;
import dev.lonja.internal.log.Entry;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.EventType;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Levels;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.Trade;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.time.Duration;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** How the writer follows the two rings, and what happens when they overtake it. */
class RecorderTest {
  private static final byte[] LARGE_READ = new byte[1 << 16];

  @TempDir Path folder;

  private final StallingDisk disk = new StallingDisk();

  @Test
  void theCoreThreadAllocatesNothingForAReadOrACall() {
    try (Run run = new Run(folder, Run.START_NS)) {
      var threads = (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
      run.recorder.onReceived("f", 1, LARGE_READ, 1, run.nowNs);
      run.recorder.onCall(EngineTap.Call.BATCH, "f", run.nowNs);
      long before = threads.getCurrentThreadAllocatedBytes();
      for (int i = 0; i < 5_000; i++) {
        run.recorder.onReceived("f", 1, LARGE_READ, 100, run.nowNs);
        run.recorder.onCall(EngineTap.Call.BATCH, "f", run.nowNs);
      }
      assertThat(threads.getCurrentThreadAllocatedBytes() - before).isLessThan(5_000);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aStalledDiskHoldsNobodyUpAndLeavesAMarkedHole(boolean byTheLog) {
    try (Run run = start()) {
      long lastNs = run.book("X:A", "1@1 |");
      stall(run);
      run.book("X:A", "2@1 |");
      for (long size = 1; run.recorder.health().fault() == null; size++) {
        if (byTheLog) {
          long[] levels = new long[Levels.MAX_DEPTH * Levels.STRIDE];
          levels[1] = size;
          run.publish(
              Book.whole(InstrumentId.parse("X:DEEP"), Levels.wrap(levels), Levels.EMPTY, 0));
          run.published.clear();
        } else {
          run.recorder.onReceived("f", 1, LARGE_READ, LARGE_READ.length, run.nowNs);
        }
      }
      assertThat(run.recorder.health().fault()).isEqualTo(Recorder.TOO_SLOW);
      run.book("X:A", "3@1 |");
      recover(run);
      run.trade("after");
      run.sync();

      Replay replay = Replay.of(folder);
      assertThat(run.recorder.health().holes()).isEqualTo(1);
      assertThat(replay.holes)
          .singleElement()
          .matches(hole -> hole.fromNs() >= lastNs && hole.kind() == Hole.Kind.LOST)
          .extracting(Hole::reason)
          .isEqualTo(Recorder.TOO_SLOW);
      assertThat(replay.state.get(List.of(InstrumentId.parse("X:A"), EventType.BOOK)))
          .isEqualTo(dev.lonja.internal.testkit.Events.book("X:A", "3@1 |"));
      assertThat(replay.events).last().extracting(Entry::event).isInstanceOf(Trade.class);
      assertThat(new LossMark(folder).stands()).isFalse();
    }
  }

  @Test
  void everyCheckpointIsExactThoughInstrumentsChangeAndEndWhileTheStoreIsRead() {
    Random random = new Random(1);
    Run run = start();
    try (run) {
      for (int round = 0; round < 4; round++) {
        stall(run);
        overtake(run);
        disk.resume();
        // It goes on publishing during the recovery, and for a while after it.
        for (int left = 6_000; left > 0; left -= run.recorder.health().fault() == null ? 1 : 0) {
          InstrumentId id = InstrumentId.of("X", "I" + random.nextInt(3_000));
          if (random.nextInt(5) > 0) {
            run.book(id.toString(), 1 + random.nextInt(99) + "@1 |");
          } else {
            run.publish(
                Instrument.builder(id)
                    .listing(
                        random.nextInt(9) > 0
                            ? Instrument.Listing.LISTED
                            : Instrument.Listing.EXPIRED)
                    .description("x".repeat(500))
                    .build());
          }
          run.nowNs += left == 3_000 ? 3600 * Times.SECOND : 0;
          if (run.published.size() % 100 == 0) {
            run.recorder.tick(run.nowNs);
            run.pace();
          }
        }
      }
    }
    Journal journal = new Journal(List.of(folder));
    Map<List<?>, Event> expected = new HashMap<>();
    int applied = 0;
    assertThat(journal.segments()).hasSizeGreaterThan(8);
    for (Segment segment : journal.segments()) {
      long timeNs = segment.startNs();
      for (;
          applied < run.published.size() && run.published.get(applied).receivedNs() <= timeNs;
          applied++) {
        Replay.apply(run.published.get(applied).event(), expected);
      }
      try (Replay replay = new Replay(journal, timeNs)) {
        assertThat(replay.through(timeNs).state).isEqualTo(expected);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aRunThatEndsOnAFullOrStalledDiskLeavesAHoleThatLostSomething(boolean stalls) {
    try (Run run = start()) {
      run.sync();
      if (stalls) {
        stall(run);
        overtake(run);
      }
      disk.full = !stalls;
      run.trade("lost");
      run.recorder.close(run.nowNs);
      disk.resume();
    }
    new Run(folder, Run.START_NS + 60 * Times.SECOND).close();
    new Run(folder, Run.START_NS + 120 * Times.SECOND).close();

    assertThat(Replay.of(folder).holes)
        .extracting(Hole::kind)
        .containsExactly(Hole.Kind.LOST_THEN_STOPPED, Hole.Kind.STOPPED);
    long nowNs = Run.START_NS + 180 * Times.SECOND;
    assertThat(
            PublishedTradeIndex.of(new Journal(List.of(folder)), Map.of("X", ZoneOffset.UTC), nowNs)
                .get("X")
                .sinceNs())
        .as("what the venue did while nothing ran is still to be fetched")
        .isLessThan(Run.START_NS + Times.SECOND);
  }

  @Test
  void theAnswerToALoginThatWasLostIsBlankedAndMarketDataIsNot() {
    byte[] login = "USER01s3cret".getBytes(UTF_8);
    try (Run run = start()) {
      run.recorder.onSent("f", 1, login, run.nowNs);
      run.recorder.onSent("f", 3, login, run.nowNs);
      stall(run);
      run.recorder.onSent("f", 2, login, run.nowNs);
      run.recorder.onSent("f", 3, "request".getBytes(UTF_8), run.nowNs);
      overtake(run);
      recover(run);
      long fromNs = run.trade("1");
      for (int link = 1; link <= 4; link++) {
        run.recorder.onReceived("f", link, login, login.length, fromNs);
      }
      run.sync();
      List<Input> inputs = new ArrayList<>();
      new Journal(List.of(folder)).inputs(fromNs, fromNs + 1, inputs::add, hole -> {});

      assertThat(inputs)
          .map(input -> (FeedInput.Received) ((Input.Consumed) input).input())
          .map(received -> new String(received.bytes(), UTF_8))
          .containsExactly("USER01******", "USER01******", "USER01s3cret", "USER01s3cret");
    }
  }

  @Test
  void anInputThatIsLargerThanTheRingIsRecorded() {
    String large = "x".repeat(3 * Run.INPUT_RING_BYTES);
    try (Run run = start()) {
      run.recorder.onReload(Map.of("f", large), run.nowNs + 1);
    }
    List<Input> inputs = new ArrayList<>();
    new Journal(List.of(folder)).inputs(Run.START_NS + 1, Times.NEVER, inputs::add, hole -> {});

    assertThat(inputs)
        .singleElement()
        .matches(input -> ((Input.Reload) input).texts().get("f").equals(large));
    assertThat(new Journal(List.of(folder)).coverage(Duration.ofHours(1))).hasSize(1);
  }

  private Run start() {
    return new Run(folder, Run.START_NS, JournalConfig.DEFAULT, disk);
  }

  /** Returns once the writer waits for the disk. */
  private void stall(Run run) {
    run.sync();
    disk.moving = new CompletableFuture<>();
    CompletableFuture<Boolean> stalled = new CompletableFuture<>();
    disk.stalled = stalled;
    run.nowNs += Times.SECOND;
    run.recorder.tick(run.nowNs);
    stalled.join();
  }

  private static void overtake(Run run) {
    while (run.recorder.health().fault() == null) {
      run.recorder.onReceived("f", 9, LARGE_READ, LARGE_READ.length, run.nowNs);
    }
  }

  private void recover(Run run) {
    disk.resume();
    await().pollInSameThread().until(() -> run.recorder.sync(run.nowNs).join());
  }

  private static final class StallingDisk implements Disk {
    volatile CompletableFuture<Boolean> moving = CompletableFuture.completedFuture(true);
    volatile CompletableFuture<Boolean> stalled = new CompletableFuture<>();
    volatile boolean full;

    void resume() {
      moving.complete(true);
    }

    @Override
    public int write(FileChannel file, ByteBuffer bytes) throws IOException {
      stalled.complete(true);
      moving.join();
      if (full) {
        throw new IOException("No space left on device");
      }
      return file.write(bytes);
    }
  }
}
