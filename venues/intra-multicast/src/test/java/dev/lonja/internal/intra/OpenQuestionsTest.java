package dev.lonja.internal.intra;

import static dev.lonja.internal.intra.Bytes.asks;
import static dev.lonja.internal.intra.Bytes.bids;
import static dev.lonja.internal.intra.Bytes.future;
import static dev.lonja.internal.intra.Bytes.hex;
import static dev.lonja.internal.intra.Bytes.openInterest;
import static dev.lonja.internal.intra.Bytes.packet;
import static dev.lonja.internal.intra.Bytes.prices;
import static dev.lonja.internal.intra.Bytes.replayResponse;
import static dev.lonja.internal.intra.Bytes.snapshotResponse;
import static dev.lonja.internal.intra.Bytes.systemEvent;
import static dev.lonja.internal.intra.Exchange.A;
import static dev.lonja.internal.intra.Exchange.IPC;
import static dev.lonja.internal.intra.Exchange.ONE_LINE;
import static dev.lonja.internal.intra.Exchange.REPLAY;
import static dev.lonja.internal.intra.Exchange.REPLAY_AT;
import static dev.lonja.internal.intra.Exchange.SNAPSHOT;
import static dev.lonja.internal.intra.Exchange.SNAPSHOT_AT;
import static dev.lonja.internal.model.FeedStatus.State.LIVE;
import static dev.lonja.internal.model.FeedStatus.State.RECOVERING;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.Figure;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Statistics;
import dev.lonja.internal.model.Times;
import java.nio.ByteBuffer;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What the exchange's documents leave open, under each answer and with default settings. */
class OpenQuestionsTest {
  @ParameterizedTest
  @ValueSource(ints = {4, 5})
  void aSnapshotMayEndWithItsLastNumberOrWithTheNext(int closing) {
    Exchange exchange = Exchange.live(SNAPSHOT);
    exchange.next++;
    exchange.send(bids(7, "4@100"));
    exchange.pass(5);

    exchange.serveSnapshot(closing, bids(7, "4@100"), asks(7, "3@101"));
    assertThat(exchange.book()).isEqualTo("4@100 | 3@101");
    exchange.send(asks(7, "9@102"));
    assertThat(exchange.book()).isEqualTo("4@100 | 9@102");
  }

  @Test
  void theClosingMessageOfASnapshotIsReplayedIfItWasLost() {
    Exchange exchange = Exchange.started(SNAPSHOT + REPLAY);
    exchange.next = 1000;
    exchange.send(bids(7, "1@100"));
    exchange.pass(5);
    exchange.serveSnapshot(999, asks(7, "2@101"));
    assertThat(exchange.state()).isEqualTo(RECOVERING);

    assertThat(exchange.admit(REPLAY_AT)).isEqualTo(hex("09 23 13 000003e7 0001"));
    exchange.serveReplay(999, asks(7, "3@101"));
    assertThat(exchange.seen.everLive).containsExactly(IPC + " 1@100 | 3@101");
  }

  @ParameterizedTest
  @CsvSource({"4, 4@100, 1", "5, 9@100, 0"})
  void aLostClosingMessageThatCannotBeReplayedTakesASecondSnapshot(
      int closing, String bids, int fired) {
    Exchange exchange = Exchange.live(SNAPSHOT);
    exchange.next += 2;
    exchange.send();
    exchange.pass(5);
    exchange.seen.everLive.clear();
    exchange.serveSnapshot(4, bids(7, "4@100"), asks(7, "3@101"));
    exchange.pass(500);
    assertThat(exchange.seen.everLive).isEmpty();

    exchange.serveSnapshot(closing, bids(7, bids), asks(7, "3@101"));
    assertThat(exchange.seen.everLive).containsExactly(IPC + " " + bids + " | 3@101");
    assertThat(exchange.rig.fired("intra_snapshot_has_last_number")).isEqualTo(fired);
  }

  @Test
  void heartbeatsThatCarryTheLastNumberAreFoundOutAndThatOutlastsARestart() {
    Exchange exchange = Exchange.live(ONE_LINE);
    exchange.pass(5000);
    exchange.on(A, 2);
    assertThat(exchange.state()).isEqualTo(LIVE);
    assertThat(exchange.rig.fired("intra_heartbeat_has_last_number")).isEqualTo(1);
    exchange.pass(5000);
    exchange.on(A, 3);
    assertThat(exchange.state()).isEqualTo(RECOVERING);

    exchange.rig.start();
    exchange.on(A, 1, bids(7, "5@100"), asks(7, "5@101"));
    exchange.on(A, 3);
    assertThat(exchange.state()).isEqualTo(RECOVERING);
  }

  @Test
  void aHeartbeatThatAMessageOvertookSaysNothingAboutHeartbeats() {
    Exchange exchange = Exchange.live(ONE_LINE);
    exchange.pass(5000);
    byte[] heartbeat = exchange.stamped(packet(19, 1, 3));
    exchange.pass(1);
    exchange.send(bids(7, "6@100"));
    exchange.rig.link(A).deliver(heartbeat);
    exchange.pass(5000);
    exchange.send();

    assertThat(exchange.book()).isEqualTo("6@100 | 5@101");
  }

  @ParameterizedTest
  @CsvSource({"1, 1, intra_replay_own_numbers", "9, 3, intra_replay_own_session"})
  void aReplayWithHeadersOfItsOwnIsTakenOnceItHasReturnedAKnownMessage(
      int session, int header, String rule) {
    Exchange exchange = Exchange.live(REPLAY);
    exchange.next++;
    exchange.send();
    exchange.pass(5);
    exchange.session = session;
    exchange.admit(REPLAY_AT);
    exchange.answer(REPLAY_AT, 0, replayResponse(3, 1, 'A'));
    exchange.answer(REPLAY_AT, header, bids(7, "1@99"));
    assertThat(exchange.seen.levels(IPC)).isEqualTo("5@100 | 5@101");

    assertThat(exchange.admit(REPLAY_AT)).isEqualTo(hex("09 23 13 00000002 0001"));
    exchange.answer(REPLAY_AT, 0, replayResponse(2, 1, 'A'));
    exchange.answer(REPLAY_AT, header == 1 ? 1 : 2, asks(7, "5@101"));
    exchange.answer(REPLAY_AT, 0, replayResponse(3, 1, 'A'));
    exchange.answer(REPLAY_AT, header, bids(7, "1@99"));
    assertThat(exchange.book()).isEqualTo("1@99 | 5@101");
    assertThat(exchange.seen.all(Gap.class)).isEmpty();
    assertThat(exchange.rig.fired(rule)).isEqualTo(1);
  }

  @ParameterizedTest
  @CsvSource({"1, 1@100 | 2@101", "9, not live"})
  void aSnapshotOfAnotherSessionValueWaitsForTheLines(int linesGoOnWith, String book) {
    Exchange exchange = Exchange.started(SNAPSHOT);
    exchange.next = 1000;
    exchange.send(bids(7, "1@100"));
    exchange.pass(5);
    exchange.session = 9;
    exchange.serveSnapshot(1000, bids(7, "1@100"), asks(7, "2@101"));
    assertThat(exchange.book()).isEqualTo("not live");

    exchange.pass(1000);
    exchange.session = linesGoOnWith;
    exchange.send();
    assertThat(exchange.book()).isEqualTo(book);
  }

  @Test
  void aNewerPacketOfAnUnknownSessionEndsLiveAlthoughItsLineWasNeverHeard() {
    Exchange exchange = Exchange.started(SNAPSHOT);
    exchange.on(Exchange.A, 1, systemEvent('A', ' '), bids(7, "5@100"), asks(7, "2@101"));
    exchange.pass(300);
    assertThat(exchange.book()).isEqualTo("5@100 | 2@101");
    exchange.session = 2;
    exchange.on(Exchange.B, 40, bids(7, "1@99"));
    assertThat(exchange.book()).isEqualTo("not live");
  }

  @Test
  void aSessionHeardFromItsFirstMessageMayNotBeTheDaysFirst() {
    Exchange exchange = Exchange.started(SNAPSHOT);
    exchange.send(bids(7, "5@100"));
    assertThat(exchange.book()).isEqualTo("not live");
    exchange.pass(250);
    exchange.serveSnapshot(1, bids(7, "5@100"), asks(7, "2@101"));
    assertThat(exchange.seen.everLive).containsExactly(IPC + " 5@100 | 2@101");

    Exchange morning = Exchange.started(SNAPSHOT);
    morning.send(systemEvent('A', ' '), bids(7, "5@100"));
    morning.pass(1000);
    assertThat(morning.book()).isEqualTo("5@100 |");
    assertThat(morning.isOpen(SNAPSHOT_AT)).isFalse();
  }

  @Test
  void aRestartRemembersThatTheDayHasHadASession() {
    Exchange exchange = Exchange.live("");
    exchange.rig.start();
    exchange.list(future(7, "IPC", "MR27"));
    exchange.session = 2;
    exchange.on(A, 1, bids(7, "6@100"));

    assertThat(exchange.book()).isEqualTo("not live");
  }

  @ParameterizedTest
  @CsvSource({"350000, 350000, 350000", "35, 350000, 35", "1234, 12400000, 1240", "0, 101, 101"})
  void theCatalogSettlesTheScaleOfOpenInterest(int listed, int raw, long contracts) {
    byte[] future = future(8, "DA", "MR27");
    ByteBuffer.wrap(future).putInt(62, listed);
    Exchange catalogFirst = Exchange.started("");
    catalogFirst.list(future);
    catalogFirst.send(openInterest(8, raw));
    Exchange catalogLast = Exchange.started("");
    catalogLast.send(openInterest(8, raw));
    catalogLast.list(future);

    assertThat(catalogFirst.seen.last(Statistics.class).get(Figure.OPEN_INTEREST))
        .isEqualTo(contracts);
    assertThat(catalogLast.seen.last(Statistics.class).get(Figure.OPEN_INTEREST))
        .isEqualTo(contracts);
  }

  @Test
  void timestampsThatCountLocalTimeAreFoundOut() {
    Exchange exchange = Exchange.started("");
    exchange.aheadMs = -Duration.ofHours(6).toMillis();
    exchange.send(bids(7, "5@100"));

    assertThat(exchange.seen.last(Book.class).timeNs()).isEqualTo(exchange.rig.nowNs());
    assertThat(exchange.rig.fired("intra_local_timestamps")).isEqualTo(1);
  }

  @ParameterizedTest
  @ValueSource(longs = {-7_200_000, -3000, 3000, 7_200_000})
  void aGapsEndsAreOfOurClockWhateverTheVenuesShows(long aheadMs) {
    Exchange exchange = Exchange.started("");
    exchange.aheadMs = aheadMs;
    exchange.send(bids(7, "5@100"));
    long heardNs = exchange.rig.nowNs();
    exchange.pass(4000);
    exchange.next++;
    exchange.send(bids(7, "6@100"));
    exchange.pass(250);

    Gap gap = exchange.seen.last(Gap.class);
    assertThat(gap.fromNs()).isBetween(heardNs - Times.SECOND, heardNs);
    assertThat(gap.toNs()).isEqualTo(exchange.rig.nowNs());
  }

  @Test
  void pricesBeforeTheOpenAreNotTodays() {
    Exchange exchange = Exchange.started("");
    exchange.send(systemEvent('A', ' '), prices(7, "99"));
    assertThat(exchange.seen.last(Statistics.class).last()).isEqualTo(Prices.NONE);
    assertThat(exchange.seen.last(Statistics.class).get(Figure.PREVIOUS_SETTLEMENT))
        .isEqualTo(Prices.parse("99"));

    exchange.send(systemEvent('O', ' '), prices(7, "100"));
    assertThat(exchange.seen.last(Statistics.class).last()).isEqualTo(Prices.parse("100"));
  }

  @Test
  void aSnapshotWithTradesIsAskedForFirstAndOneOfBooksIfThatIsNotOffered() {
    Exchange exchange = Exchange.started(SNAPSHOT);
    exchange.next = 1000;
    exchange.send(bids(7, "1@100"));
    exchange.pass(5);
    assertThat(exchange.admit(SNAPSHOT_AT)).isEqualTo(hex("08 24 13 00000000 06"));
    exchange.answer(SNAPSHOT_AT, 0, snapshotResponse(0, 'L'));

    assertThat(exchange.admit(SNAPSHOT_AT)).isEqualTo(hex("08 24 13 00000000 02"));
    assertThat(exchange.warnings()).isEmpty();
  }
}
