package dev.lonja.internal.intra;

import static dev.lonja.internal.intra.Bytes.bids;
import static dev.lonja.internal.intra.Bytes.cancel;
import static dev.lonja.internal.intra.Bytes.prices;
import static dev.lonja.internal.intra.Bytes.settlement;
import static dev.lonja.internal.intra.Bytes.status;
import static dev.lonja.internal.intra.Bytes.systemEvent;
import static dev.lonja.internal.intra.Bytes.trade;
import static dev.lonja.internal.intra.Exchange.REPLAY;
import static dev.lonja.internal.intra.Exchange.REPLAY_AT;
import static dev.lonja.internal.intra.Exchange.SNAPSHOT;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.model.Figure;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Statistics;
import dev.lonja.internal.model.TradeCancel;
import java.nio.ByteBuffer;
import java.time.Duration;
import org.junit.jupiter.api.Test;

/** What a replay or a snapshot recalls of an earlier day is not today's. */
class EarlierDayTest {
  private static final long DAY_MS = Duration.ofDays(1).toMillis();

  @Test
  void aSnapshotThatStillListsYesterdaysTradesHasYesterdaysFigures() {
    Exchange exchange = joinedAt(1000, SNAPSHOT);
    exchange.serveSnapshot(
        1000, status(7, 'N'), prices(7, "99"), settlement(7, "98"), yesterdaysTrade());

    assertThat(exchange.book()).isEqualTo("|");
    assertHasNoPrices(exchange);
  }

  @Test
  void aSnapshotsPricesBeforeTheOpenAreNotTodays() {
    Exchange exchange = joinedAt(1000, SNAPSHOT);
    exchange.serveSnapshot(1000, status(7, 'P'), prices(7, "99"));

    assertHasNoPrices(exchange);
  }

  @Test
  void theReplayOfASessionThatBeganYesterdayLeavesOnlyTodaysFigures() {
    Exchange exchange = joinedAt(6, REPLAY);
    exchange.admit(REPLAY_AT);
    exchange.serveReplay(
        1,
        prices(7, "99"),
        yesterdaysTrade(),
        settlement(7, "98"),
        systemEvent('O', ' '),
        prices(7, "100"));

    Statistics figures = exchange.seen.last(Statistics.class);
    assertThat(figures.last()).isEqualTo(Prices.parse("100"));
    assertThat(figures.get(Figure.SETTLEMENT)).isEqualTo(Prices.NONE);
  }

  @Test
  void aNewDaysSessionThatKeepsItsNumbersDoesNotRepeatYesterday() {
    Exchange exchange = Exchange.started(REPLAY);
    byte[][] yesterday = {trade(7, 1, 2, "99"), prices(7, "99"), cancel(7, 1)};
    exchange.send(yesterday);
    exchange.pass(DAY_MS);
    exchange.seen.events.clear();
    exchange.list(Bytes.future(7, "IPC", "MR27"));
    exchange.session++;
    exchange.next++;
    exchange.send(bids(7, "5@100"));
    exchange.pass(5);
    exchange.admit(REPLAY_AT);
    exchange.serveReplay(1, yesterday[0], yesterday[1], yesterday[2], systemEvent('A', ' '));
    exchange.pass(3000);

    assertThat(exchange.book()).isEqualTo("5@100 |");
    assertThat(exchange.tradeNumbers()).isEmpty();
    assertThat(exchange.seen.all(TradeCancel.class)).isEmpty();
    assertThat(exchange.seen.all(Statistics.class))
        .noneMatch(each -> each.tradingDay().getDayOfMonth() == 13 && each.last() != Prices.NONE);
  }

  @Test
  void pricesFromBeforeTheOpenDoNotBecomeTodaysByBeingRepeated() {
    Exchange exchange = Exchange.started("");
    exchange.send(systemEvent('A', ' '), prices(7, "99"), systemEvent('O', ' '), prices(7, "99"));

    assertHasNoPrices(exchange);
  }

  @Test
  void aSideOfYesterdayIsNotLiveOnceTheSameSessionBeginsTheNextDay() {
    Exchange exchange = Exchange.live(SNAPSHOT + "session-starts-empty = true");
    exchange.pass(DAY_MS);
    exchange.send(systemEvent('A', ' '), bids(7, "6@100"));
    assertThat(exchange.book()).isEqualTo("not live");

    exchange.serveSnapshot(exchange.next, bids(7, "6@100"));
    assertThat(exchange.book()).isEqualTo("6@100 |");
  }

  private static Exchange joinedAt(long number, String settings) {
    Exchange exchange = Exchange.started(settings);
    exchange.next = number;
    exchange.send();
    exchange.pass(5);
    return exchange;
  }

  private static byte[] yesterdaysTrade() {
    byte[] trade = trade(7, 1, 2, "99");
    ByteBuffer.wrap(trade).putLong(5, Bytes.TIME_MS - DAY_MS);
    return trade;
  }

  private static void assertHasNoPrices(Exchange exchange) {
    Statistics figures = exchange.seen.last(Statistics.class);
    assertThat(figures.last()).isEqualTo(Prices.NONE);
    assertThat(figures.get(Figure.SETTLEMENT)).isEqualTo(Prices.NONE);
  }
}
