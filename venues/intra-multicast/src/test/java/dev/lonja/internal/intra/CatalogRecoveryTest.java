package dev.lonja.internal.intra;

import static dev.lonja.internal.intra.Bytes.asks;
import static dev.lonja.internal.intra.Bytes.bids;
import static dev.lonja.internal.intra.Bytes.future;
import static dev.lonja.internal.intra.Bytes.hex;
import static dev.lonja.internal.intra.Bytes.loginResponse;
import static dev.lonja.internal.intra.Bytes.packet;
import static dev.lonja.internal.intra.Bytes.replayResponse;
import static dev.lonja.internal.intra.Bytes.strategy;
import static dev.lonja.internal.intra.Bytes.trade;
import static dev.lonja.internal.intra.Exchange.A;
import static dev.lonja.internal.intra.Exchange.REPLAY;
import static dev.lonja.internal.intra.Exchange.REPLAY_AT;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.feed.FeedInput;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.Trade;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A catalog that is sent once. */
class CatalogRecoveryTest {
  private static final String DOLLAR = "XEMD:DA MR27";

  @Test
  void afterARestartTheNamesComeFromDisk() {
    Exchange exchange = Exchange.live("");
    exchange.list(future(8, "DA", "MR27"), strategy(6, "IPC", "S", 'R', 7, 8));
    exchange.pass(5000);
    exchange.seen.events.clear();

    exchange.rig.start();
    exchange.send(bids(7, "6@100"), asks(7, "6@101"), trade(7, 1, 2, "100"));
    exchange.pass(250);
    assertThat(exchange.book()).isEqualTo("6@100 | 6@101");
    assertThat(exchange.tradeNumbers()).containsExactly("1");
    assertThat(exchange.seen.last(Instrument.class).legs()).hasSize(2);
  }

  @Test
  void aCleanStopSavesTheNamesAtOnceAndADamagedOneIsOnlyAWarning() {
    Exchange exchange = Exchange.live("");
    exchange.list(future(70, "IPC", "MR27"));
    exchange.rig.input(new FeedInput.Shutdown());
    assertThat(exchange.rig.disk()).containsKey("intra.catalog.70");

    Map<String, String> disk = exchange.rig.disk();
    disk.put("intra.catalog.8", "2027-01-12 Y2Q=");
    disk.put("intra.catalog.9", "nonsense");
    exchange.seen.events.clear();
    exchange.rig.start();
    assertThat(exchange.seen.all(Instrument.class))
        .extracting(each -> each.details().get("instrument_number"))
        .containsOnly("70");
    assertThat(exchange.warnings()).contains("is damaged");
  }

  @Test
  void missingNamesAreReplayedAndNeverUndoNewerOnes() {
    Exchange exchange = new Exchange(REPLAY);
    exchange.rig.start();
    exchange.nextInCatalog = 3;
    exchange.list(future(70, "IPC", "MR27"));
    exchange.send(bids(8, "1@20"), trade(8, 1, 3, "20"), bids(70, "5@100"));
    exchange.pass(500);

    assertThat(exchange.admit(REPLAY_AT)).isEqualTo(hex("09 23 28 00000001 0002"));
    serveCatalog(exchange, future(7, "IPC", "MR27"), future(8, "DA", "MR27"));
    assertThat(exchange.seen.isLive(DOLLAR)).isTrue();
    assertThat(exchange.tradeNumbers()).containsExactly("1");
    assertThat(exchange.book()).isEqualTo("5@100 |");
    assertThat(exchange.isOpen(REPLAY_AT)).isFalse();
  }

  @Test
  void aNameMayLieJustOutsideTheNumbersThatTheLinesShowed() {
    Exchange exchange = Exchange.started(REPLAY);
    exchange.send(bids(8, "1@20"));
    exchange.pass(500);

    assertThat(exchange.admit(REPLAY_AT)).isEqualTo(hex("09 23 28 00000002 0001"));
    exchange.answer(REPLAY_AT, 0, replayResponse(0, 0, 'J'));
    assertThat(exchange.admit(REPLAY_AT)).isEqualTo(hex("09 23 28 00000000 0001"));
  }

  @Test
  void aCatalogOfUnknownLengthIsAskedForInEverSmallerRuns() {
    Exchange exchange = new Exchange(REPLAY);
    exchange.rig.start();
    exchange.send(bids(8, "1@20"));
    exchange.pass(500);
    while (ByteBuffer.wrap(exchange.admit(REPLAY_AT)).getShort(7) > 1) {
      exchange.answer(REPLAY_AT, 0, replayResponse(0, 0, 'G'));
    }
    serveCatalog(exchange, future(8, "DA", "MR27"));

    assertThat(exchange.seen.isLive(DOLLAR)).isTrue();
  }

  @Test
  void anEarlierDaysNamesAreNotUsedEvenIfTodaysCannotBeHad() {
    Exchange exchange = Exchange.live(REPLAY);
    exchange.pass(Duration.ofDays(1).toMillis());
    exchange.seen.events.clear();
    exchange.rig.start();
    exchange.on(A, 1, bids(7, "6@100"));
    exchange.pass(500);
    assertThat(exchange.seen.all(Instrument.class)).isEmpty();

    exchange.rig.link(REPLAY_AT).accept();
    exchange.answer(REPLAY_AT, 0, loginResponse('B'));
    assertThat(exchange.seen.all(Book.class)).isEmpty();
    exchange.pass(5000);
    assertThat(exchange.warnings()).contains("names 1 instruments");
  }

  @ParameterizedTest
  @ValueSource(strings = {"IPC", "DA"})
  void aNewDaysSessionWaitsForTheCatalogToSayWhoseEachNumberIs(String holder) {
    Exchange exchange = Exchange.live("");
    exchange.pass(Duration.ofDays(1).toMillis());
    exchange.seen.everLive.clear();
    exchange.session++;
    exchange.next = 1;
    exchange.send(bids(7, "6@20"), asks(7, "6@21"), trade(7, 1, 2, "20"));
    assertThat(exchange.seen.everLive).isEmpty();
    assertThat(exchange.tradeNumbers()).isEmpty();

    exchange.list(future(7, holder, "MR27"));
    String id = "XEMD:" + holder + " MR27";
    assertThat(exchange.seen.everLive).containsExactly(id + " 6@20 | 6@21");
    assertThat(exchange.seen.all(Trade.class))
        .map(trade -> trade.instrument().toString())
        .containsExactly(id);
  }

  @Test
  void aServiceThatRefusesTheCatalogIsAskedLessAndLess() {
    Exchange exchange = new Exchange(REPLAY);
    exchange.rig.start();
    exchange.send(bids(8, "1@20"));
    for (int second = 0; second < 600; second++) {
      exchange.pass(1000);
      if (exchange.isOpen(REPLAY_AT)) {
        exchange.rig.link(REPLAY_AT).accept();
        exchange.answer(REPLAY_AT, 0, loginResponse('B'));
      }
    }

    assertThat(exchange.rig.counter("catalog_replay_requests")).isBetween(5L, 20L);
    assertThat(exchange.warnings()).contains("bad group", "among them [8]");
  }

  @Test
  void aLossThatCannotBeReplayedIsDroppedWhileEveryPriceHasAName() {
    Exchange exchange = Exchange.live(REPLAY);
    exchange.nextInCatalog++;
    exchange.list(future(8, "DA", "MR27"));
    exchange.pass(500);
    assertThat(exchange.admit(REPLAY_AT)).isEqualTo(hex("09 23 28 00000002 0001"));
    exchange.answer(REPLAY_AT, 0, replayResponse(0, 0, 'G'));
    exchange.pass(4000);

    assertThat(exchange.rig.counter("catalog_replay_requests")).isEqualTo(1);
    assertThat(exchange.warnings()).isEmpty();
  }

  @Test
  void futuresAreMarkedFromTheirFirstDefinitionUntilEveryPriceHasAName() {
    Exchange exchange = new Exchange("");
    exchange.rig.start();
    exchange.send(bids(7, "5@100"), bids(8, "5@200"));
    exchange.list(future(8, "IPC", "JN27"));
    assertThat(exchange.seen.all(Instrument.class)).singleElement().matches(each -> isMarked(each));

    exchange.list(future(7, "IPC", "MR27"));
    assertThat(exchange.seen.all(Instrument.class).subList(2, 4)).noneMatch(each -> isMarked(each));
  }

  @Test
  void afterALateStartWithNoSnapshotFuturesAreMarkedUntilTheCatalogComesRound() {
    Exchange exchange = new Exchange("");
    exchange.rig.start();
    exchange.next = 1000;
    exchange.nextInCatalog = 50;
    exchange.list(future(8, "IPC", "JN27"));
    exchange.send(bids(8, "5@200"), asks(8, "5@201"));
    exchange.pass(5000);
    assertThat(isMarked(exchange.seen.last(Instrument.class))).isTrue();
    assertThat(exchange.rig.fired("intra_catalog_partial")).isEqualTo(1);

    exchange.list(future(7, "IPC", "MR27"), future(8, "IPC", "JN27"));
    assertThat(isMarked(exchange.seen.last(Instrument.class))).isFalse();
  }

  @Test
  void aListThatWasWholeStaysSoWhenANewContractComesAndAfterARestart() {
    Exchange exchange = Exchange.live("");
    exchange.pass(5000);
    exchange.send(bids(8, "1@20"));
    exchange.rig.start();
    exchange.send(bids(8, "1@20"));

    assertThat(exchange.seen.all(Instrument.class)).hasSize(2).noneMatch(each -> isMarked(each));
  }

  private static boolean isMarked(Instrument definition) {
    return definition.details().containsKey(Instrument.PARTIAL_LIST);
  }

  private static void serveCatalog(Exchange exchange, byte[]... entries) {
    byte[] response = replayResponse(1, entries.length, 'A');
    response[1] = 40;
    exchange.rig.link(REPLAY_AT).deliver(packet(40, 1, 0, response));
    exchange.rig.link(REPLAY_AT).deliver(packet(40, 1, 1, entries));
  }
}
