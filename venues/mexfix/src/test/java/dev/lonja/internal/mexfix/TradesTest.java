package dev.lonja.internal.mexfix;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.connector.FeedCommand;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Side;
import dev.lonja.internal.model.Statistics;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.testkit.Recording;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The trades and gaps that the engine finds in the venue's statistics. */
class TradesTest {
  private final Gateway gateway = Gateway.loggedOn("mexfix", "");
  private final Recording seen = gateway.rig.seen;

  private void trade(String last, long volume) {
    gateway.peer.send(Gateway.trade(last, volume));
  }

  private void reconnect() {
    gateway.peer.link().drop();
    gateway.logOn();
  }

  @Test
  void theFirstSnapshotIsHistoryARepeatIsNoTradeAndTwoEqualTradesAreTwo() {
    trade("4@101", 10);
    trade("4@101", 10);
    trade("4@101", 14);
    trade("4@101", 18);
    assertThat(gateway.facts()).containsExactly("4@101", "4@101");
    assertThat(seen.all(Trade.class)).map(Trade::id).doesNotHaveDuplicates();
  }

  @Test
  void aTradeSaysThatItIsDerivedAndComesBeforeItsStatistics() {
    gateway.peer.send("35=W|262=1|55=IPC MR27|268=1|269=6|270=99|286=4");
    gateway.peer.send(Gateway.trade("4@7", "14:59:58|274=0", 4));
    Trade trade = (Trade) seen.events.get(seen.events.size() - 2);
    assertThat(trade.id()).isEqualTo(Gateway.ID + "/2027-01-12/q4p7t53998000v4");
    assertThat(trade.derived()).isTrue();
    assertThat(trade.aggressor()).isNull();
    assertThat(trade.sessionVolume()).isEqualTo(4);
    assertThat(trade.timeNs()).isEqualTo(gateway.rig.nowNs() - 2 * Times.SECOND);
    assertThat(trade.details()).containsEntry("TickDirection", "0");
    assertThat(seen.last(Statistics.class).volume()).isEqualTo(4);
  }

  @Test
  void aTradeOutOfSequenceSetsNoLastPriceAndAStatedAggressorIsKept() {
    trade("4@101", 10);
    gateway.peer.send(Gateway.trade("3@90", "14:59:59|277=M|2446=2", 13));
    assertThat(gateway.facts()).containsExactly("3@90");
    assertThat(seen.last(Trade.class))
        .extracting(Trade::setsLast, Trade::aggressor)
        .containsExactly(false, Side.SELL);
    assertThat(seen.last(Statistics.class))
        .extracting(Statistics::last, Statistics::volume)
        .containsExactly(Prices.parse("101"), 13L);
  }

  @Test
  void volumeThatTheLastTradeDoesNotExplainIsAGap() {
    trade("4@101", 10);
    trade("3@102", 20);
    assertThat(gateway.facts()).containsExactlyInAnyOrder("UNEXPLAINED_VOLUME 7", "3@102");
    gateway.peer.send("35=W|262=1|55=IPC MR27|268=1|269=B|271=28");
    assertThat(gateway.facts()).hasSize(3).endsWith("UNEXPLAINED_VOLUME 8");
  }

  @ParameterizedTest
  @ValueSource(ints = {4, 100})
  void aRiseBesideAnOldAndUnchangedLastTradeIsAGap(int size) {
    gateway.peer.send(Gateway.trade(size + "@61200", "12:00:00", 100));
    gateway.peer.send(Gateway.trade(size + "@61200", "12:00:00", 200));
    assertThat(gateway.facts()).containsExactly("UNEXPLAINED_VOLUME 100");
  }

  @Test
  void theVolumeMayRiseOneMessageBeforeOrAfterItsTrade() {
    gateway.peer.send(Gateway.trade("4@101", "14:59:59", 10));
    gateway.peer.send(Gateway.trade("4@101", "14:59:59", 14));
    gateway.peer.send(Gateway.trade("4@102", "15:00:00", 14));
    gateway.peer.send(Gateway.trade("2@103", "15:00:00", 14));
    gateway.peer.send(Gateway.trade("2@103", "15:00:00", 16));
    assertThat(gateway.facts()).containsExactly("4@102", "2@103");
  }

  @Test
  void volumeThatRoseWhileDisconnectedIsAGapButARestartOwesNothing() {
    trade("4@101", 10);
    reconnect();
    trade("6@102", 16);
    trade("1@103", 17);
    gateway.facts();
    gateway.rig.start();
    gateway.logOn();
    trade("2@104", 50);
    assertThat(gateway.facts()).containsExactlyInAnyOrder("DISCONNECTED 6", "1@103");
  }

  @Test
  void tradesThatWereLostAsTheLinkFellComeFromTheResend() {
    trade("4@101", 10);
    gateway.peer.link().drop();
    long lost = gateway.peer.nextSequence;
    gateway.peer.nextSequence += 2;
    gateway.logOn();
    trade("3@103", 15);
    gateway.peer.resend(lost, Gateway.trade("2@102", 12));
    gateway.peer.resend(lost + 1, Gateway.trade("3@103", 15));
    assertThat(gateway.facts()).containsExactly("2@102", "3@103");
  }

  @Test
  void aResendAfterARestartIsHistory() {
    trade("4@101", 10);
    gateway.peer.nextSequence += 2;
    long logon = gateway.peer.nextSequence;
    gateway.rig.start();
    gateway.logOn();
    gateway.peer.resend(logon - 2, Gateway.trade("2@102", 12));
    gateway.peer.resend(logon - 1, Gateway.trade("3@103", 15));
    trade("3@103", 15);
    assertThat(gateway.facts()).isEmpty();
  }

  @Test
  void aCancellationThatLowersTheVolumeIsAGapAndIdsStayUnique() {
    trade("1@100", 10);
    for (int i = 0; i < 3; i++) {
      trade("4@101", 14);
      trade("1@100", 10);
      gateway.facts();
    }
    String fell = "UNEXPLAINED_VOLUME -1";
    assertThat(gateway.facts()).containsExactly("4@101", fell, "4@101", fell, "4@101", fell);
    assertThat(seen.all(Trade.class)).map(Trade::id).doesNotHaveDuplicates();
  }

  @ParameterizedTest
  @ValueSource(strings = {"560=0|325=N|146=1|55=OLD", "560=2"})
  void theFirstTradeOfAContractAddedDuringTheDayIsNewEvenAfterAnEmptyList(String list) {
    Gateway feed = Gateway.subscribing("");
    List<String> ids = feed.requestIds();
    feed.peer.send("35=y|320=" + ids.get(1) + "|322=1|" + list);
    feed.peer.send("35=y|320=" + ids.get(1) + "|322=2|560=0|325=Y|146=1|55=IPC MR27");
    feed.answer(ids.get(2), Gateway.trade("4@101", 4));
    assertThat(feed.rig.seen.status().warnings()).isEmpty();
    assertThat(feed.facts()).containsExactly("4@101");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void soIsThatOfAContractWhoseSnapshotHadNoStatistics(boolean hadNoEntries) {
    gateway.peer.send(Gateway.book("5@100", ""));
    if (hadNoEntries) {
      gateway.peer.send("35=W|262=1|55=IPC MR27|268=0");
    } else {
      gateway.peer.idle(Duration.ofMinutes(1));
    }
    trade("4@101", 4);
    assertThat(gateway.facts()).containsExactly("4@101");
  }

  @Test
  void aContractThatIsSelectedTwiceHasEachTradeOnce() {
    Gateway feed = Gateway.subscribing("symbols = [\"IPC MR27\"], cfi-codes = [FXXXSX]");
    List<String> ids = feed.requestIds();
    List<String> stream =
        List.of(Gateway.trade("4@101", 10), Gateway.trade("4@102", 14), Gateway.trade("3@103", 17));
    feed.answer(ids.get(3), stream.get(0));
    feed.answer(ids.get(3), stream.get(1));
    feed.answer(ids.get(4), stream.get(0));
    feed.answer(ids.get(3), stream.get(2));
    feed.answer(ids.get(4), stream.get(1));
    feed.answer(ids.get(4), stream.get(2));
    feed.answer(ids.get(4), Gateway.trade("1@104", 18));
    feed.answer(ids.get(3), Gateway.trade("1@104", 18));
    assertThat(feed.facts()).containsExactly("4@102", "3@103", "1@104");
  }

  @Test
  void whatAContractCreatedDuringABreakHasTradedIsAGap() {
    trade("4@101", 10);
    gateway.rig.command(FeedCommand.of(FeedCommand.Action.RECONNECT));
    gateway.logOn();
    gateway.peer.send("35=W|55=NEW|268=1|269=B|271=7");
    assertThat(gateway.facts()).containsExactly("DISCONNECTED 7");
  }

  @Test
  void aBreakInTheFirstSnapshotIsAGapOfUnknownVolume() {
    gateway.peer.send(Gateway.book("5@100", ""));
    reconnect();
    trade("4@101", 5000);
    assertThat(gateway.facts()).containsExactly("DISCONNECTED -1");
  }

  @Test
  void aCancellationAndATradeOfOneSizeDuringABreakAreAGap() {
    trade("4@101", 10);
    reconnect();
    trade("4@102", 10);
    assertThat(gateway.facts()).containsExactly("DISCONNECTED -1");
  }
}
