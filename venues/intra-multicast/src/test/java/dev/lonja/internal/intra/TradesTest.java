package dev.lonja.internal.intra;

import static dev.lonja.internal.intra.Bytes.asks;
import static dev.lonja.internal.intra.Bytes.bids;
import static dev.lonja.internal.intra.Bytes.cancel;
import static dev.lonja.internal.intra.Bytes.future;
import static dev.lonja.internal.intra.Bytes.openInterest;
import static dev.lonja.internal.intra.Bytes.prices;
import static dev.lonja.internal.intra.Bytes.status;
import static dev.lonja.internal.intra.Bytes.systemEvent;
import static dev.lonja.internal.intra.Bytes.trade;
import static dev.lonja.internal.intra.Exchange.IPC;
import static dev.lonja.internal.intra.Exchange.ONE_LINE;
import static dev.lonja.internal.intra.Exchange.SNAPSHOT;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Statistics;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.model.TradeCancel;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Trades that a snapshot brings, and the day's volume, as subscribers get them from the engine. */
class TradesTest {
  private Exchange exchange = Exchange.live(ONE_LINE + SNAPSHOT);

  @Test
  void aSnapshotThatListsTheDaysTradesFillsAHoleWithNoGap() {
    exchange.send(traded(7, 1), traded(7, 2), cancel(7, 1));
    exchange.list(future(8, "DA", "MR27"));
    lose(6);
    exchange.send(traded(7, 4));

    serve(
        6,
        traded(7, 1),
        traded(7, 2),
        cancel(7, 1),
        traded(7, 3),
        cancel(7, 2),
        traded(8, 1),
        traded(7, 4));
    assertThat(exchange.seen.all(Trade.class))
        .extracting(trade -> trade.instrument().symbol() + " " + trade.venueId())
        .containsExactly("IPC MR27 1", "IPC MR27 2", "DA MR27 1", "IPC MR27 3", "IPC MR27 4");
    assertThat(exchange.seen.all(TradeCancel.class))
        .map(TradeCancel::venueId)
        .containsExactly("1", "2");
    assertThat(exchange.seen.all(Gap.class)).isEmpty();
    assertThat(volume()).isEqualTo(3 + 4);
    assertThat(exchange.book()).isEqualTo("1@100 |");
  }

  @Test
  void aSnapshotOfAnyTypeFillsAHoleIfItHasATradeForEachLostMessage() {
    exchange.send(traded(7, 1));
    lose(2);

    serve(2, traded(7, 2), traded(7, 3));
    assertThat(exchange.tradeNumbers()).containsExactly("1", "2", "3");
    assertThat(exchange.seen.all(Gap.class)).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"6, '', 1 2", "6, 1 2 4, 1 2 4", "6, 2 3, 1 2 3", "9, 1 2 3, 1 2 3", "2, 3, 1 2 3"})
  void aListThatMayLackATradeOrACancellationStillGivesAGap(int type, String listed, String sent) {
    exchange.send(traded(7, 1), traded(7, 2));
    lose(3);

    serve(
        type,
        Stream.of(listed.split(" ", -1))
            .filter(number -> !number.isEmpty())
            .map(number -> traded(7, Integer.parseInt(number)))
            .toArray(byte[][]::new));
    assertThat(String.join(" ", exchange.tradeNumbers())).isEqualTo(sent);
    assertThat(exchange.seen.all(Gap.class)).map(Gap::missedEvents).containsExactly(3L);
  }

  @Test
  void aLossThatWasNeverHealedDoesNotMakeALaterSnapshotGiveAGap() {
    loseTrade2ForGood();
    lose(5);

    serve(6, traded(7, 1), traded(7, 2), traded(7, 3), traded(7, 4), cancel(7, 3));
    assertThat(exchange.tradeNumbers()).containsExactly("1", "3", "4");
    assertThat(exchange.seen.all(TradeCancel.class)).map(TradeCancel::venueId).containsExactly("3");
    assertThat(exchange.seen.all(Gap.class)).map(Gap::missedEvents).containsExactly(1L);
  }

  @Test
  void aServiceThatOnceRefusedTheTradesIsAskedForThemAtTheNextHole() {
    lose(1);
    exchange.admit(Exchange.SNAPSHOT_AT);
    exchange.answer(Exchange.SNAPSHOT_AT, 0, Bytes.snapshotResponse(0, 'L'));
    exchange.pass(5);
    serve(2);
    exchange.pass(1000);

    lose(1);
    assertThat(exchange.admit(Exchange.SNAPSHOT_AT)).isEqualTo(Bytes.hex("08 24 13 00000000 06"));
  }

  @Test
  void aTradeThatWasLostForGoodDoesNotStandInForOneThatTheListLacks() {
    loseTrade2ForGood();
    lose(5);

    serve(6, traded(7, 2), traded(7, 3), traded(7, 4));
    assertThat(exchange.seen.all(Gap.class)).map(Gap::missedEvents).containsExactly(1L, 5L);
  }

  @Test
  void aLateStartsSnapshotIsHistoryThatACancellationFindsAndALaterSnapshotGoesOnFrom() {
    exchange = Exchange.started(ONE_LINE + SNAPSHOT);
    byte[] first = traded(7, 1);
    byte[] second = traded(7, 2);
    exchange.pass(2000);
    lose(999);
    serve(6, first, second);
    exchange.send(cancel(7, 2));
    assertThat(exchange.tradeNumbers()).isEmpty();
    assertThat(exchange.seen.last(TradeCancel.class).size()).isEqualTo(2);

    exchange.pass(1000);
    lose(5);
    serve(6, first, second, cancel(7, 2), traded(7, 3));
    assertThat(exchange.tradeNumbers()).containsExactly("3");
    assertThat(exchange.seen.all(Gap.class)).map(Gap::missedEvents).containsExactly(999L);
    assertThat(volume()).isEqualTo(Sizes.NONE);
  }

  @Test
  void theVolumeIsZeroOnlyIfTheVenueWasHeardToBeginTheDay() {
    exchange.send(status(7, 'N'), openInterest(7, 0));
    assertThat(exchange.seen.all(Statistics.class))
        .map(Statistics::volume)
        .containsOnly(Sizes.NONE);

    exchange = Exchange.started("");
    exchange.list(future(8, "DA", "MR27"));
    exchange.seen.events.clear();
    exchange.send(systemEvent('A', ' '), status(7, 'N'), openInterest(7, 0));
    assertThat(exchange.seen.all(Statistics.class))
        .allMatch(s -> s.instrument().toString().equals(IPC));
    assertThat(volume()).isZero();
  }

  @ParameterizedTest
  @CsvSource({"1, true", "57, false"})
  void aLastPriceBeforeTheFirstTradeSeenMeansThatTheDayBeganEarlier(int number, boolean known) {
    exchange.send(prices(7, "100"), traded(7, number));

    assertThat(volume()).isEqualTo(known ? number : Sizes.NONE);
  }

  @Test
  void aSessionThatOpensWithoutBeginningTheDayGivesNoVolume() {
    exchange.send(systemEvent('O', ' '), traded(7, 57), prices(7, "100"));

    assertThat(volume()).isEqualTo(Sizes.NONE);
  }

  @Test
  void aSnapshotsTradesFromBeforeASessionThatBeganAtMiddayAreHistory() {
    exchange = Exchange.started(ONE_LINE + SNAPSHOT);
    byte[] old = traded(7, 1);
    exchange.pass(2000);
    exchange.send(systemEvent('O', ' '), bids(7, "5@100"), asks(7, ""));
    lose(2);

    serve(6, old, cancel(7, 1), traded(7, 2));
    assertThat(exchange.tradeNumbers()).containsExactly("2");
    assertThat(exchange.seen.all(TradeCancel.class)).isEmpty();
  }

  @Test
  void aNewSessionsTradesFromBeforeALateStartAreHistory() {
    exchange = Exchange.started(ONE_LINE);
    byte[] old = traded(7, 1);
    exchange.pass(2000);
    lose(999);
    exchange.pass(250);
    exchange.session++;
    exchange.next = 1;
    exchange.send(old, traded(7, 2));

    assertThat(exchange.tradeNumbers()).containsExactly("2");
  }

  @Test
  void aTradeIsNeverDatedAfterItsPacket() {
    byte[] trade = traded(7, 1);
    ByteBuffer.wrap(trade).putLong(5, exchange.nowMs() + Duration.ofHours(8).toMillis());
    exchange.send(trade);

    assertThat(exchange.seen.last(Trade.class).timeNs()).isEqualTo(exchange.rig.nowNs());
  }

  /** A trade of this second, whose size is its number. */
  private byte[] traded(int instrument, int number) {
    byte[] trade = trade(instrument, number, number, "100");
    ByteBuffer.wrap(trade).putLong(5, exchange.nowMs() / 1000 * 1000);
    return trade;
  }

  private void loseTrade2ForGood() {
    exchange.send(traded(7, 1));
    lose(1);
    serve(2);
    exchange.send(traded(7, 3));
    exchange.pass(200);
  }

  private void lose(int messages) {
    exchange.next += messages;
    exchange.send();
    exchange.pass(5);
  }

  private void serve(int type, byte[]... facts) {
    exchange.snapshotType = type;
    exchange.serveSnapshot(
        exchange.next,
        Stream.concat(Stream.of(facts), Stream.<byte[]>of(bids(7, "1@100")))
            .toArray(byte[][]::new));
  }

  private long volume() {
    return exchange.seen.all(Statistics.class).stream()
        .filter(figures -> figures.instrument().toString().equals(IPC))
        .reduce((older, newer) -> newer)
        .orElseThrow()
        .volume();
  }
}
