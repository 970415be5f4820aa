package dev.lonja.internal.simulator;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.simulator.market.Book;
import dev.lonja.internal.simulator.market.Mic;
import dev.lonja.internal.simulator.market.Prices;
import dev.lonja.internal.simulator.market.Side;
import dev.lonja.internal.simulator.market.SimulatedMarket;
import dev.lonja.internal.simulator.market.Trade;
import dev.lonja.internal.simulator.market.Truth;
import dev.lonja.internal.simulator.oracle.Oracle;
import dev.lonja.internal.simulator.oracle.SeenTrade;
import dev.lonja.internal.simulator.oracle.Source;
import java.time.Duration;
import java.util.List;
import java.util.OptionalLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OracleTest {
  private static final String IPC = Bench.IPC;

  private final Bench bench = new Bench(new SimulationOptions().venues(Venue.MEXFIX));
  private final SimulatedMarket market = bench.venues.market(Mic.XEMD);
  private final Truth truth = bench.venues.truth();
  private final Oracle oracle = bench.venues.oracle();

  private Trade make(long size) {
    bench.pass(Duration.ofSeconds(5));
    return market.trade(IPC, Prices.of("55000"), size);
  }

  private void see(Trade trade, String id, boolean numbered) {
    String venueId = numbered ? Integer.toString(trade.number()) : "";
    oracle.trade(
        new SeenTrade(IPC, "a", id, venueId, trade.price(), trade.size(), trade.timeNs(), true));
  }

  private List<String> verdict() {
    oracle.settle(Long.MAX_VALUE);
    return oracle.offences().stream().map(text -> text.substring(0, text.indexOf(':'))).toList();
  }

  private Book change(long size) {
    bench.pass(Duration.ofSeconds(1));
    market.setSide(IPC, Side.BID, List.of(Bench.level(size, "54000")));
    return truth.book(IPC);
  }

  @Test
  void aLiveBookMustHaveExistedAndMayNotGoBackEvenOnASwitch() {
    Book older = change(1);
    Book newer = change(2);
    oracle.book(IPC, "a", true, newer);
    oracle.book(IPC, "b", true, newer);
    oracle.book(IPC, "a", false, new Book(newer.asks(), newer.bids()));
    assertThat(verdict()).isEmpty();
    oracle.book(IPC, "b", true, older);
    oracle.book(IPC, "a", true, new Book(newer.asks(), newer.bids()));
    assertThat(verdict()).containsExactly("WRONG_BOOK", "WRONG_BOOK");
  }

  @Test
  void aBookThatStaysLiveAfterEvidenceOfLossIsWrongOnce() {
    oracle.book(IPC, "a", true, change(1));
    assertThat(oracle.booksBehind()).doesNotContain(IPC);
    change(2);
    oracle.requireFresh("a", bench.venues.nowNs() - 1);
    assertThat(verdict()).isEmpty();
    oracle.requireFresh("a", bench.venues.nowNs());
    oracle.requireFresh("a", bench.venues.nowNs());
    assertThat(verdict()).containsExactly("WRONG_BOOK");
    assertThat(oracle.booksBehind()).contains(IPC);
  }

  @Test
  void twoEqualTradesMayComeTwiceButNotThrice() {
    Trade first = make(2);
    Trade second = market.trade(IPC, first.price(), 2);
    see(first, "v2", false);
    see(second, "2", true);
    assertThat(oracle.offences()).isEmpty();
    see(first, "1", true);
    assertThat(verdict()).containsExactly("REPEATED_TRADE");
  }

  @Test
  void aTradesTimeMayBeInWholeSecondsOrAbsentOrByAWrongClockButNotWrong() {
    long hourNs = Duration.ofHours(1).toNanos();
    Oracle knowing =
        new Oracle(truth, List.of(new Source("a", Mic.XEMD, hourNs, true, true, List.of())));
    bench.pass(Duration.ofMillis(300));
    List<Trade> trades = List.of(make(1), make(2), make(3), make(4));
    long[] timesNs = {
      trades.get(0).timeNs() + hourNs,
      (trades.get(1).timeNs() + hourNs) / 1_000_000_000 * 1_000_000_000,
      0,
      trades.get(3).timeNs()
    };
    for (int i = 0; i < timesNs.length; i++) {
      knowing.trade(
          new SeenTrade(IPC, "a", "t" + i, "", trades.get(i).price(), i + 1, timesNs[i], true));
    }
    assertThat(knowing.offences()).singleElement().asString().contains("INVENTED_TRADE", "t3");
  }

  @Test
  void anIdMayNotNameTwoTradesAndATradeMustHaveBeenMade() {
    see(make(1), "v1", false);
    see(make(2), "v1", false);
    oracle.trade(new SeenTrade(IPC, "a", "v9", "", 1, 1, bench.venues.nowNs(), true));
    assertThat(verdict()).containsExactly("REPEATED_TRADE", "INVENTED_TRADE");
  }

  @Test
  void aGapExcusesOnlyItsOwnInstrumentAndStretch() {
    Trade covered = make(1);
    Trade lost = make(2);
    oracle.gap("XEMD", "", covered.timeNs(), covered.timeNs(), 0);
    oracle.gap("XEMD", IPC, covered.timeNs(), covered.timeNs(), 3);
    oracle.gap("XEMD", "XEMD:DA EN27", 0, lost.timeNs(), 0);
    oracle.gap("XMRV", "", 0, lost.timeNs(), 0);
    assertThat(oracle.tradesOutstanding()).isEqualTo(1);
    assertThat(verdict()).containsExactly("LOST_TRADE");
    assertThat(oracle.tradesLostAnnounced()).isEqualTo(1);
  }

  @Test
  void aGapDoesNotExcuseATradeMadeJustAfterIt() {
    long madeNs = make(1).timeNs();
    oracle.gap("XEMD", IPC, 0, madeNs - Duration.ofMillis(2).toNanos(), 1);
    assertThat(verdict()).containsExactly("LOST_TRADE");
  }

  @ParameterizedTest
  @CsvSource({"4,false", "5,true", "6,false"})
  void theVolumesOfGapsMustMakeUpExactlyWhatDidNotCome(long announced, boolean right) {
    oracle.book(IPC, "a", true, truth.book(IPC));
    see(make(1), "t1", true);
    make(2);
    oracle.gap("XEMD", IPC, 0, make(3).timeNs(), announced);
    assertThat(oracle.tradesOutstanding()).isEqualTo(right ? 0 : 1);
    assertThat(verdict()).isEqualTo(right ? List.of() : List.of("WRONG_VOLUME"));
  }

  @Test
  void aVolumeMustBeUnknownOrRecentAndInTheEndTrue() {
    make(5);
    bench.pass(Duration.ofSeconds(1));
    Oracle late = bench.venues.oracle();
    late.book(IPC, "a", true, truth.book(IPC));
    late.statistics(IPC, market.day(), OptionalLong.empty());
    late.statistics(IPC, market.day().minusDays(1), OptionalLong.of(77));
    assertThat(late.offences()).isEmpty();
    late.statistics(IPC, market.day(), OptionalLong.of(0));
    late.statistics(IPC, market.day(), OptionalLong.of(5));
    Trade next = make(2);
    late.trade(new SeenTrade(IPC, "a", "t2", "", next.price(), 2, next.timeNs(), true));
    late.settle(Long.MAX_VALUE);
    assertThat(late.offences())
        .containsExactly(
            "WRONG_VOLUME: " + IPC + " shows the volume 0 while the venue has 5",
            "WRONG_VOLUME: in the end, " + IPC + " shows the volume 5 while the venue has 7");
  }

  @Test
  void aGapIsNeedlessOnlyIfItBeganWhileNoLossWasExpected() {
    long lossyNs = bench.venues.nowNs();
    oracle.expectLosses(true);
    oracle.gap("XEMD", "", lossyNs, lossyNs, 0);
    oracle.expectLosses(false);
    bench.pass(Duration.ofSeconds(1));
    oracle.gap("XEMD", "", lossyNs, bench.venues.nowNs(), 0);
    assertThat(verdict()).isEmpty();
    oracle.gap("XEMD", "", lossyNs + 1, bench.venues.nowNs(), 0);
    assertThat(verdict()).containsExactly("NEEDLESS_GAP");
  }

  @Test
  void aCancellationMustComeAndMustBeTrue() {
    List<Trade> trades = List.of(make(1), make(2), make(3));
    trades.forEach(trade -> see(trade, "t" + trade.size(), true));
    market.cancel(trades.get(0));
    market.cancel(trades.get(1));
    oracle.cancellation("t1");
    oracle.cancellation("t3");
    assertThat(verdict()).containsExactly("WRONG_CANCELLATION", "LOST_CANCELLATION");
  }
}
