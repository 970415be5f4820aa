package dev.lonja.internal.simulator;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.simulator.market.Book;
import dev.lonja.internal.simulator.market.Level;
import dev.lonja.internal.simulator.market.Mic;
import dev.lonja.internal.simulator.market.Prices;
import dev.lonja.internal.simulator.market.SimulatedMarket;
import dev.lonja.internal.simulator.market.Trade;
import dev.lonja.internal.simulator.market.Truth;
import dev.lonja.internal.simulator.wire.Channel;
import java.time.Duration;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class MarketTest {
  private static Truth after(long seed, int steps) {
    Bench bench = new Bench(new SimulationOptions().seed(seed));
    bench.venues.step(steps);
    return bench.venues.truth();
  }

  @Test
  void theSameSeedGivesTheSameBytesAndAnotherSeedDoesNot() {
    Function<Long, List<String>> bytes =
        seed -> {
          Bench bench = new Bench(new SimulationOptions().seed(seed));
          bench.venues.step(2_000);
          return bench.packets.get(Channel.LINE_B).stream().map(HexFormat.of()::formatHex).toList();
        };
    assertThat(bytes.apply(5L)).isEqualTo(bytes.apply(5L)).isNotEqualTo(bytes.apply(6L));
  }

  @Test
  void listsBelievableContractsForTheDate() {
    assertThat(after(1, 0).instruments())
        .contains("XEMD:IPC MR27", "XEMD:DA EN27", "XEMD:TE28 EN27", "XEMD:IPCR MRJN27")
        .contains("XEMD:IP MR27 55000C", "XMRV:FIBXH7", "XMRV:FMIXF7", "XMRV:FB10H7")
        .contains("XMRV:SIBXH7M7", "XMRV:CSANAM 850H27", "XOFF:ABC");
  }

  @Test
  void booksStaySortedAndUncrossedAndARateRunsTheOtherWay() {
    Bench bench = new Bench(new SimulationOptions());
    Truth truth = bench.venues.truth();
    Set<Integer> spreadSigns = new HashSet<>();
    for (int round = 0; round < 400; round++) {
      bench.venues.step(50);
      for (String id : truth.instruments()) {
        Book book = truth.book(id);
        List<Level> levels = new ArrayList<>(book.bids());
        Collections.reverse(levels);
        levels.addAll(book.asks());
        int direction = id.contains("TE28") ? -1 : 1;
        List<Long> prices =
            levels.stream().map(Level::price).filter(price -> price != Prices.NONE).toList();
        assertThat(prices.stream().map(price -> price * direction).toList())
            .isSorted()
            .doesNotHaveDuplicates();
        assertThat(Math.max(book.bids().size(), book.asks().size())).isLessThanOrEqualTo(10);
        if (id.equals("XMRV:SIBXH7M7")) {
          prices.forEach(price -> spreadSigns.add(Long.signum(price)));
        }
      }
    }
    assertThat(spreadSigns).containsExactlyInAnyOrder(-1, 0, 1);
  }

  @Test
  void makesEveryKindOfTradeAndEqualOnesBackToBack() {
    Truth truth = after(1, 20_000);
    assertThat(truth.tradesFrom(0)).extracting(Trade::kind).contains(Trade.Kind.values());
    assertThat(truth.cancellations()).isNotEmpty();
    List<Trade> trades = truth.trades(Bench.IPC);
    assertThat(IntStream.range(1, trades.size()))
        .anyMatch(
            i ->
                trades.get(i).price() == trades.get(i - 1).price()
                    && trades.get(i).size() == trades.get(i - 1).size());
  }

  @Test
  void knowsPastBooksAndNoOthers() {
    Bench bench = new Bench(new SimulationOptions());
    Truth truth = bench.venues.truth();
    Book first = truth.book(Bench.IPC);
    bench.pass(Duration.ofSeconds(1));
    bench.venues.step(500);
    Book mixed = new Book(truth.book(Bench.IPC).bids(), first.asks());

    assertThat(truth.wasBook(Bench.IPC, first)).isTrue();
    assertThat(truth.wasBook(Bench.IPC, mixed)).isFalse();
    long version = truth.versionAt(Bench.IPC, Bench.START_NS);
    assertThat(truth.findVersion(Bench.IPC, first, 0)).hasValue(version);
    assertThat(truth.findVersion(Bench.IPC, first, version + 1)).isEmpty();
  }

  @Test
  void keepsOnlyTheLatestTrades() {
    Bench bench = new Bench(new SimulationOptions().history(100));
    bench.venues.step(5_000);
    assertThat(bench.venues.truth().tradeCount()).isGreaterThan(100);
    assertThat(bench.venues.truth().tradesFrom(0)).hasSize(100);
  }

  @Test
  void anExpiredContractGivesWayToTheNext() {
    Bench bench = new Bench(new SimulationOptions());
    SimulatedMarket meff = bench.venues.market(Mic.XMRV);
    meff.openDay(LocalDate.of(2027, 1, 15));
    assertThat(bench.venues.truth().instruments()).contains("XMRV:FMIXF7");
    meff.openDay(LocalDate.of(2027, 1, 18));
    assertThat(bench.venues.truth().instruments())
        .contains("XMRV:FMIXG7")
        .doesNotContain("XMRV:FMIXF7");
  }

  @Test
  void scalesToThousandsOfDistinctInstruments() {
    Truth truth = new Bench(new SimulationOptions().instruments(5_000)).venues.truth();
    assertThat(truth.instruments(Mic.XEMD)).hasSize(5_000).allMatch(id -> id.length() <= 5 + 16);
    assertThat(truth.instruments(Mic.XMRV)).hasSize(5_000);
  }
}
