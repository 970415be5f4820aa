package dev.lonja.internal.journal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.history.Playback;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Levels;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.testkit.Events;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/**
 * Kills a process that does nothing but record, flat out and in small segments, so that kills land
 * within writes, new segments, compactions and deletions. {@code -Dlonja.kills=200} is the long
 * run.
 */
class RecorderKillTest {
  private static final int KILLS = Integer.getInteger("lonja.kills", 4);

  @TempDir Path folder;

  @Test
  @Timeout(value = 2, unit = TimeUnit.HOURS)
  void eachKillLeavesEveryEventUpToSomePointAndNoOther() throws Exception {
    Random random = new Random(1);
    long events = 0;
    for (int kill = 1; kill <= KILLS; kill++) {
      long startNs = Run.START_NS + kill * 100_000L * Times.SECOND;
      Process process =
          new ProcessBuilder(
                  Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                  "-XX:TieredStopAtLevel=1",
                  "-XX:+UseSerialGC",
                  "-Djava.io.tmpdir=" + folder,
                  "-cp",
                  System.getProperty("java.class.path"),
                  Victim.class.getName(),
                  folder.toString(),
                  String.valueOf(startNs))
              .redirectError(ProcessBuilder.Redirect.INHERIT)
              .start();
      try {
        assertThat(process.inputReader(UTF_8).lines().anyMatch("written"::equals)).isTrue();
        Thread.sleep(random.nextInt(300));
      } finally {
        process.destroyForcibly().waitFor();
      }
      Journal journal = new Journal(List.of(folder));
      assertThat(journal.coverage(Duration.ofHours(1)))
          .extracting(Span::lack)
          .isSubsetOf(null, "Lonja was not running");
      events += check(journal, startNs);
    }
    System.out.printf("%d kills; %,d events were right%n", KILLS, events);
  }

  private static long check(Journal journal, long startNs) {
    List<Long> seqs = new ArrayList<>();
    try (Playback all =
        new Playback(journal.read(startNs, Reading.Filter.ALL), Playback.Use.SNAPSHOTS)) {
      all.hub()
          .addListener(
              entry -> {
                if (entry.event().instrument() != null) {
                  seqs.add(entry.seq());
                  assertThat(entry.event()).isEqualTo(eventAt(entry.seq()));
                }
              });
      all.advanceTo(Times.NEVER);
    }
    // A quick victim outgrows max-size. Reading then begins with the state of its seven books.
    boolean pruned = journal.firstNs() > startNs;
    List<Long> events = seqs.subList(pruned ? 7 : 0, seqs.size());
    long first = pruned ? events.get(0) : 2;
    assertThat(events)
        .isNotEmpty()
        .isEqualTo(LongStream.range(first, first + events.size()).boxed().toList());
    return events.size();
  }

  private static Event eventAt(long seq) {
    InstrumentId id = InstrumentId.of("X", "I" + seq % 7);
    long noise = (seq * 0x9E3779B97F4A7C15L) >>> 1;
    return seq % 5 == 0
        ? Trade.builder(id, Events.DAY, "" + seq).price(noise).size(1).build()
        : Book.whole(id, Levels.wrap(new long[] {noise, seq, 1}), Levels.EMPTY, 0);
  }

  /** Records until it is killed. */
  static final class Victim {
    private Victim() {}

    public static void main(String[] args) {
      JournalConfig small = new JournalConfig(true, 1 << 20, Duration.ofDays(1000), List.of());
      Run run = new Run(Path.of(args[0]), Long.parseLong(args[1]), small, Disk.REAL);
      run.recorder.compactInBackground();
      for (long seq = 2; ; seq++) {
        run.publish(eventAt(seq));
        if (seq % 200 == 0) {
          run.published.clear();
          run.sync();
        }
        if (seq == 200) {
          System.out.println("written");
        }
      }
    }
  }
}
