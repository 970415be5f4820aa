package dev.lonja.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.lonja.internal.journal.Hole;
import dev.lonja.internal.journal.Journal;
import dev.lonja.internal.journal.Reading;
import dev.lonja.internal.journal.Span;
import dev.lonja.internal.log.Entry;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.Levels;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.simulator.Simulation;
import dev.lonja.internal.simulator.SimulationOptions;
import dev.lonja.internal.simulator.Venue;
import dev.lonja.internal.simulator.market.Truth;
import dev.lonja.internal.tools.MostlyWaits;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/**
 * Kills a recording server again and again, on one folder. {@code -Dlonja.kills=200} is the long
 * run.
 */
@MostlyWaits
class KillTest {
  private static final int KILLS = Integer.getInteger("lonja.kills", 3);
  private static final long ALLOWED_LOSS_NS = Times.SECOND;

  @TempDir Path folder;

  @Test
  @Timeout(value = 2, unit = TimeUnit.HOURS)
  void eachKillLeavesAJournalThatOpensWithNoWrongEvent() throws Exception {
    Random random = new Random(1);
    SimulationOptions options =
        new SimulationOptions().venues(Venue.MEFFGATE, Venue.INTRA).history(2_000_000);
    List<Long> lossesMs = new ArrayList<>();
    Judge judge;
    try (Simulation simulation = Simulation.start(options.rate(300))) {
      Path file =
          Files.writeString(
              folder.resolve("lonja.conf"),
              simulation.configuration()
                  + "lonja { grpc.port = 0, http.port = 0, journal.max-age = 1d }");
      judge = new Judge(simulation.truth());
      for (int kill = 0; kill < KILLS; kill++) {
        long startedNs = Times.of(Instant.now());
        long killedNs;
        try (LonjaProcess server =
            LonjaProcess.start(folder, "serve", "--config", file.toString())) {
          boolean early = kill % 4 == 3;
          await()
              .atMost(LonjaProcess.PATIENCE)
              .pollInterval(Duration.ofMillis(20))
              .until(
                  () ->
                      early
                          ? journal().lastNs() > startedNs
                          : server.err().contains("meff is LIVE"));
          Thread.sleep(random.nextInt(1_000));
          killedNs = Times.of(Instant.now());
        }
        lossesMs.add((killedNs - journal().lastNs()) / Times.MILLISECOND);
        judge.readOn(journal());
        if (kill % 10 == 9) {
          System.out.printf(
              "%d kills so far; most ms lost: %d%n", kill + 1, Collections.max(lossesMs));
        }
      }
    }
    assertThat(journal().coverage(Duration.ofHours(1)))
        .extracting(Span::lack)
        .containsOnly(null, "Lonja was not running")
        .hasSize(2 * KILLS - 1);
    Run verified = Run.of("replay", folder.resolve("data").toString(), "--verify");
    assertThat(verified.exitCode()).as(verified.out() + verified.err()).isZero();
    assertThat(judge.trades).isNotEmpty();
    assertThat(judge.books).isPositive();
    Collections.sort(lossesMs);
    System.out.printf(
        "%d kills; %d trades and %d live books were true; ms lost: median %d, most %d, kills over %d: %d; %s",
        KILLS,
        judge.trades.size(),
        judge.books,
        lossesMs.get(KILLS / 2),
        lossesMs.get(KILLS - 1),
        ALLOWED_LOSS_NS / Times.MILLISECOND,
        lossesMs.stream().filter(ms -> ms * Times.MILLISECOND > ALLOWED_LOSS_NS).count(),
        verified.out());
  }

  private Journal journal() {
    return Journal.in(List.of(folder.resolve("data")));
  }

  /** Holds each recorded trade and live book against what the simulator did. */
  private static final class Judge implements Reading.Listener {
    final Set<String> trades = new HashSet<>();
    long books;

    private final Truth truth;
    private final Map<String, Integer> unclaimed = new HashMap<>();
    private long mark;
    private long judgedNs;

    Judge(Truth truth) {
      this.truth = truth;
    }

    void readOn(Journal journal) {
      for (var trade : truth.tradesFrom(mark)) {
        unclaimed.merge(
            trade.instrument() + " " + trade.size() + "@" + trade.price(), 1, Integer::sum);
        mark++;
      }
      try (Reading reading = journal.read(judgedNs, Reading.Filter.ALL)) {
        boolean more = true;
        while (more) {
          more = reading.next(Times.NEVER, this);
        }
      }
      judgedNs = journal.lastNs();
    }

    @Override
    public void onEntry(Entry entry) {
      if (entry.receivedNs() <= judgedNs) {
        return;
      }
      if (entry.event() instanceof Trade trade) {
        assertThat(trades.add(trade.id())).as("%s is recorded once", trade).isTrue();
        String key = trade.instrument() + " " + trade.size() + "@" + trade.price();
        assertThat(unclaimed.merge(key, -1, Integer::sum)).as("%s happened", trade).isNotNegative();
      } else if (entry.event() instanceof Book book && book.state() == Book.State.LIVE) {
        var seen =
            new dev.lonja.internal.simulator.market.Book(levels(book.bids()), levels(book.asks()));
        assertThat(truth.wasBook(book.instrument().toString(), seen))
            .as("%s was a book", book)
            .isTrue();
        books++;
      }
    }

    @Override
    public void onState(long timeNs) {}

    @Override
    public void onHole(Hole hole) {
      assertThat(hole.lossy()).as(hole.reason()).isFalse();
    }

    private static List<dev.lonja.internal.simulator.market.Level> levels(Levels side) {
      return IntStream.range(0, side.depth())
          .mapToObj(
              i -> new dev.lonja.internal.simulator.market.Level(side.price(i), side.size(i), 0))
          .toList();
    }
  }
}
