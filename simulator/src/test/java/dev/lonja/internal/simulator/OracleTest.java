package dev.lonja.internal.simulator;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.simulator.market.Book;
import dev.lonja.internal.simulator.market.Market;
import dev.lonja.internal.simulator.market.Mic;
import dev.lonja.internal.simulator.market.Prices;
import dev.lonja.internal.simulator.market.Side;
import dev.lonja.internal.simulator.market.Trade;
import dev.lonja.internal.simulator.market.Truth;
import dev.lonja.internal.simulator.oracle.Oracle;
import dev.lonja.internal.simulator.oracle.SeenTrade;
import dev.lonja.internal.simulator.oracle.Source;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

class OracleTest {
  private static final String IPC = Bench.IPC;

  private final Bench bench = new Bench(new SimulationOptions().venues(Venue.MEXFIX));
  private final Market market = bench.venues.market(Mic.XEMD);
  private final Truth truth = bench.venues.truth();
  private final Oracle oracle = bench.venues.oracle();

  private Trade make(long size) {
    bench.pass(Duration.ofSeconds(5));
    return market.trade(IPC, Prices.of("55000"), size);
  }

  private void see(Trade trade, String id, boolean numbered) {
    String venueId = numbered ? Integer.toString(trade.number()) : "";
    oracle.trade(new SeenTrade(IPC, "a", id, venueId, trade.price(), trade.size(), trade.timeNs()));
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
  void aLiveBookMustHaveExistedAndMayNotGoBack() {
    Book older = change(1);
    Book newer = change(2);
    oracle.book(IPC, "a", true, newer);
    oracle.book(IPC, "b", true, older);
    oracle.book(IPC, "a", false, new Book(newer.asks(), newer.bids()));
    assertThat(verdict()).isEmpty();
    oracle.book(IPC, "a", true, older);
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
    Oracle knowing = new Oracle(truth, List.of(new Source("a", Mic.XEMD, hourNs, List.of())));
    bench.pass(Duration.ofMillis(300));
    List<Trade> trades = List.of(make(1), make(2), make(3), make(4));
    long[] timesNs = {
      trades.get(0).timeNs() + hourNs,
      (trades.get(1).timeNs() + hourNs) / 1_000_000_000 * 1_000_000_000,
      0,
      trades.get(3).timeNs()
    };
    for (int i = 0; i < timesNs.length; i++) {
      knowing.trade(new SeenTrade(IPC, "a", "t" + i, "", trades.get(i).price(), i + 1, timesNs[i]));
    }
    assertThat(knowing.offences()).singleElement().asString().contains("INVENTED_TRADE", "t3");
  }

  @Test
  void anIdMayNotNameTwoTradesAndATradeMustHaveBeenMade() {
    see(make(1), "v1", false);
    see(make(2), "v1", false);
    oracle.trade(new SeenTrade(IPC, "a", "v9", "", 1, 1, bench.venues.nowNs()));
    assertThat(verdict()).containsExactly("REPEATED_TRADE", "INVENTED_TRADE");
  }

  @Test
  void aGapExcusesOnlyItsOwnInstrumentAndStretch() {
    Trade covered = make(1);
    Trade lost = make(2);
    oracle.gap("XEMD", "", covered.timeNs(), covered.timeNs());
    oracle.gap("XEMD", "XEMD:DA EN27", 0, lost.timeNs());
    oracle.gap("XMRV", "", 0, lost.timeNs());
    assertThat(oracle.tradesOutstanding()).isEqualTo(1);
    assertThat(verdict()).containsExactly("LOST_TRADE");
    assertThat(oracle.tradesLostAnnounced()).isEqualTo(1);
  }

  @Test
  void aGapDoesNotExcuseATradeMadeJustAfterIt() {
    long madeNs = make(1).timeNs();
    oracle.gap("XEMD", "", 0, madeNs - Duration.ofMillis(2).toNanos());
    assertThat(verdict()).containsExactly("LOST_TRADE");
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
