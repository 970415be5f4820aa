package dev.lonja.internal.intra;

import static dev.lonja.internal.intra.Bytes.asks;
import static dev.lonja.internal.intra.Bytes.bids;
import static dev.lonja.internal.intra.Bytes.hex;
import static dev.lonja.internal.intra.Bytes.packet;
import static dev.lonja.internal.intra.Bytes.snapshotComplete;
import static dev.lonja.internal.intra.Bytes.snapshotResponse;
import static dev.lonja.internal.intra.Bytes.status;
import static dev.lonja.internal.intra.Bytes.trade;
import static dev.lonja.internal.intra.Exchange.A;
import static dev.lonja.internal.intra.Exchange.REPLAY;
import static dev.lonja.internal.intra.Exchange.REPLAY_AT;
import static dev.lonja.internal.intra.Exchange.SNAPSHOT;
import static dev.lonja.internal.intra.Exchange.SNAPSHOT_AT;
import static dev.lonja.internal.model.FeedStatus.State.LIVE;
import static dev.lonja.internal.model.FeedStatus.State.RECOVERING;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.connector.FeedCommand;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.Phase;
import dev.lonja.internal.model.Status;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SnapshotTest {
  @Test
  void aLateStartTakesASnapshotWhoseTradesAreHistory() {
    Exchange exchange = joinedAt1000(SNAPSHOT + REPLAY);
    assertThat(exchange.admit(SNAPSHOT_AT)).isEqualTo(hex("08 24 13 00000000 06"));
    exchange.answer(
        SNAPSHOT_AT,
        0,
        hex("2b 00000004 41 02"),
        status(7, 'N'),
        asks(7, "2@101"),
        trade(7, 1, 1, "100"),
        hex("3f 000003e8 13 02"));
    assertThat(exchange.book()).isEqualTo("1@100 | 2@101");
    assertThat(exchange.seen.last(Status.class).phase()).isEqualTo(Phase.TRADING);
    assertThat(exchange.tradeNumbers()).isEmpty();
  }

  @Test
  void aSnapshotOlderThanTheBufferIsNotTrustedAlone() {
    Exchange exchange = joinedAt1000(SNAPSHOT);
    while (exchange.next <= 1200) {
      int n = (int) exchange.next;
      exchange.send(n % 2 == 0 ? bids(7, n + "@100") : trade(7, n, 1, "100"));
    }
    exchange.serveSnapshot(900, bids(7, "900@100"), asks(7, "900@101"));
    assertThat(exchange.state()).isEqualTo(RECOVERING);
    exchange.pass(100);
    exchange.serveSnapshot(1050, bids(7, "1050@100"), asks(7, "950@101"));
    assertThat(exchange.seen.everLive).containsExactly(Exchange.IPC + " 1200@100 | 950@101");
    assertThat(exchange.seen.all(Book.class)).hasSizeLessThan(5);
    assertThat(exchange.tradeNumbers()).hasSize(100).doesNotHaveDuplicates();
  }

  @Test
  void replayBridgesASnapshotThatIsALittleOld() {
    Exchange exchange = joinedAt1000(SNAPSHOT + REPLAY);
    exchange.serveSnapshot(998, asks(7, "2@101"));
    assertThat(exchange.admit(REPLAY_AT)).isEqualTo(hex("09 23 13 000003e6 0002"));
    exchange.serveReplay(998, asks(7, "2@101"), asks(7, "3@101"));
    assertThat(exchange.book()).isEqualTo("1@100 | 3@101");
  }

  @Test
  void tradesStillOnTheirWayAreWaitedFor() {
    Exchange exchange = joinedAt1000(SNAPSHOT);
    exchange.serveSnapshot(1001, bids(7, "1@100"));
    exchange.send(trade(7, 5, 1, "100"));
    assertThat(exchange.book()).isEqualTo("1@100 |");
    assertThat(exchange.tradeNumbers()).containsExactly("5");
  }

  @ParameterizedTest
  @CsvSource({"true, 9@100 |", "false, not live"})
  void linesThatAreBehindASnapshotAreOnlySlowIfTheirPacketsAreOlderThanIt(
      boolean older, String book) {
    Exchange exchange = joinedAt1000(SNAPSHOT);
    exchange.pass(1000);
    byte[] slow = exchange.stamped(packet(19, 1, 1001, bids(7, "2@100")));
    exchange.serveSnapshot(2000, bids(7, "9@100"));
    exchange.pass(1500);

    exchange.rig.link(A).deliver(older ? slow : exchange.stamped(slow));
    exchange.pass(6500);
    assertThat(exchange.book()).isEqualTo(book);
    assertThat(exchange.rig.counter("session_changes")).isZero();
  }

  @Test
  void linesThatStayBehindASnapshotForAMinuteAreFollowed() {
    Exchange exchange = joinedAt1000(SNAPSHOT);
    exchange.serveSnapshot(2000, bids(7, "9@100"));
    for (int second = 0; second < 65; second++) {
      exchange.pass(1000);
      exchange.send(bids(7, "2@100"), asks(7, "2@101"));
    }
    exchange.pass(2500);
    exchange.send(bids(7, "2@100"), asks(7, "2@101"));

    assertThat(exchange.book()).isEqualTo("2@100 | 2@101");
    assertThat(exchange.seen.last(Gap.class).reason().text()).contains("joined");
  }

  @Test
  void whichNumberClosesASnapshotIsASetting() {
    Exchange last = joinedAt1000(SNAPSHOT + "snapshot-sequence = last");
    last.serveSnapshot(999, asks(7, "2@101"));
    assertThat(last.book()).isEqualTo("1@100 | 2@101");

    Exchange next = joinedAt1000(SNAPSHOT + "snapshot-sequence = next");
    next.serveSnapshot(1000, bids(7, "9@9"));
    assertThat(next.book()).isEqualTo("1@100 |");
  }

  @Test
  void whatASnapshotLeavesOutIsEmpty() {
    Exchange exchange = Exchange.live(SNAPSHOT);
    exchange.next++;
    exchange.send();
    exchange.pass(5);
    exchange.seen.everLive.clear();
    exchange.serveSnapshot(4, Bytes.status(7, 'N'));
    assertThat(exchange.seen.everLive).containsExactly(Exchange.IPC + " |");
  }

  @Test
  void aSnapshotThatSpeaksOfNoInstrumentEmptiesNoBookAndIsAskedForAgain() {
    Exchange exchange = Exchange.live(SNAPSHOT);
    exchange.next++;
    exchange.send();
    exchange.pass(5);
    exchange.serveSnapshot(4);
    exchange.send(bids(7, "6@100"));
    assertThat(exchange.book()).isEqualTo("not live");

    exchange.pass(1000);
    exchange.serveSnapshot(5, bids(7, "6@100"), asks(7, "5@101"));
    assertThat(exchange.book()).isEqualTo("6@100 | 5@101");
  }

  @Test
  void aContractThatMayHaveANewNumberIsNotShownAsEmpty() {
    Exchange exchange = Exchange.live(SNAPSHOT);
    exchange.session++;
    exchange.next = 1;
    exchange.send(bids(70, "6@100"));
    exchange.pass(5);
    exchange.serveSnapshot(2, bids(70, "6@100"));
    assertThat(exchange.book()).isEqualTo("not live");

    exchange.list(Bytes.future(70, "IPC", "MR27"));
    assertThat(exchange.book()).isEqualTo("6@100 |");
  }

  @Test
  void aSnapshotWithFewerMessagesThanAnnouncedIsRefused() {
    Exchange exchange = joinedAt1000(SNAPSHOT);
    exchange.admit(SNAPSHOT_AT);
    exchange.answer(
        SNAPSHOT_AT, 0, snapshotResponse(3, 'A'), bids(7, "1@100"), snapshotComplete(1000));
    assertThat(exchange.state()).isEqualTo(RECOVERING);
    assertThat(exchange.warnings()).contains("2 of the 3 messages announced");
  }

  @ParameterizedTest
  @CsvSource({
    "B, bad group",
    "F, request limit exceeded",
    "H, bad snapshot type",
    "I, bad instrument number",
    "L, snapshot type not offered",
    "M, no data for this instrument",
    "S, bad sample"
  })
  void afterARefusalTheFeedGoesOnAndALaterSnapshotFillsOnlyWhatIsInDoubt(
      char status, String meaning) {
    Exchange exchange = joinedAt1000(SNAPSHOT + "snapshot-type = 2");
    exchange.admit(SNAPSHOT_AT);
    exchange.answer(SNAPSHOT_AT, 0, snapshotResponse(0, status));
    exchange.pass(1500);
    assertThat(exchange.warnings()).contains(meaning);
    assertThat(exchange.state()).isEqualTo(LIVE);
    assertThat(exchange.book()).isEqualTo("not live");
    exchange.send(bids(7, "2@100"));
    exchange.serveSnapshot(1000, bids(7, "1@100"), asks(7, "1@101"));
    assertThat(exchange.book()).isEqualTo("2@100 | 1@101");
    assertThat(exchange.seen.status().reason()).isNull();
  }

  @Test
  void aSnapshotFromBeforeTheDoubtSettlesNothing() {
    Exchange exchange = Exchange.live(SNAPSHOT);
    exchange.send(hex("31 00000007 00 05"));
    exchange.serveSnapshot(2, bids(7, "5@100"), asks(7, "5@101"));
    assertThat(exchange.book()).isEqualTo("not live");
    exchange.pass(1200);
    exchange.serveSnapshot(4, bids(7, "6@100"), asks(7, "5@101"));
    assertThat(exchange.book()).isEqualTo("6@100 | 5@101");
  }

  @Test
  void aResyncAndANewSessionEachTakeASnapshot() {
    Exchange exchange = Exchange.live(SNAPSHOT);
    exchange.rig.command(FeedCommand.of(FeedCommand.Action.RESYNC));
    assertThat(exchange.book()).isEqualTo("not live");
    exchange.serveSnapshot(2, bids(7, "5@100"), asks(7, "5@101"));
    assertThat(exchange.book()).isEqualTo("5@100 | 5@101");
    exchange.session = 2;
    exchange.next = 1;
    exchange.send(bids(7, "6@100"));
    assertThat(exchange.book()).isEqualTo("not live");
    exchange.serveSnapshot(1, bids(7, "6@100"), asks(7, "5@101"));
    assertThat(exchange.book()).isEqualTo("6@100 | 5@101");
  }

  @Test
  void aBestOfferGroupAsksForBestOffers() {
    Exchange exchange = Exchange.started(SNAPSHOT + "group = 20");
    exchange.rig.link(Exchange.A).deliver(packet(20, 1, 1000));
    exchange.pass(5);
    assertThat(exchange.admit(SNAPSHOT_AT)).isEqualTo(hex("08 24 14 00000000 07"));
  }

  @Test
  void aSnapshotsBestOffersNeverStandForItsPriceLevels() {
    byte[] best = hex("4f 00000007 00000002 000000025a01c500 56 43");
    Exchange both = joinedAt1000(SNAPSHOT + "snapshot-type = 12");
    both.serveSnapshot(1000, asks(7, "2@101 3@102"), best);
    assertThat(both.book()).isEqualTo("1@100 | 2@101 3@102");

    Exchange alone = joinedAt1000(SNAPSHOT + "snapshot-type = 3");
    alone.serveSnapshot(999, best);
    assertThat(alone.seen.everLive).isEmpty();
    assertThat(alone.warnings()).contains("see snapshot-type");
  }

  @Test
  void theServicesMayHaveASessionValueOfTheirOwn() {
    Exchange exchange = joinedAt1000(SNAPSHOT + "recovery-session = ignored");
    exchange.session = 9;
    exchange.serveSnapshot(1000, asks(7, "2@101"));
    assertThat(exchange.book()).isEqualTo("1@100 | 2@101");
  }

  private static Exchange joinedAt1000(String settings) {
    Exchange exchange = Exchange.started(settings);
    exchange.next = 1000;
    exchange.send(bids(7, "1@100"));
    exchange.pass(5);
    return exchange;
  }
}
