package dev.lonja.internal.mexfix;

import static dev.lonja.internal.mexfix.Gateway.ID;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.connector.FeedCommand;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Session;
import dev.lonja.internal.model.Statistics;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.testkit.Recording;
import java.time.Duration;
import java.time.LocalDate;
import java.util.List;
import java.util.Objects;
import org.junit.jupiter.api.Test;

class TradesTest {
  private final Gateway gateway = Gateway.loggedOn("mexfix", "");
  private final Recording seen = gateway.rig.seen;

  private void trade(String last, long volume) {
    gateway.peer.send(Gateway.trade(last, volume));
  }

  /** The trades and gaps so far, as {@code v14 4@101} and {@code DISCONNECTED 6}. */
  private List<String> facts() {
    return seen.events.stream().map(TradesTest::describe).filter(Objects::nonNull).toList();
  }

  private static String describe(Event event) {
    if (event instanceof Trade trade) {
      String key = trade.id().substring(trade.id().lastIndexOf('/') + 1);
      return key + " " + trade.size() + "@" + Prices.format(trade.price());
    }
    return event instanceof Gap gap ? gap.reason().code() + " " + gap.missedVolume() : null;
  }

  private void nextDay() {
    gateway.rig.command(FeedCommand.of(FeedCommand.Action.STOP));
    gateway.rig.advance(Duration.ofDays(1));
    gateway.rig.command(FeedCommand.of(FeedCommand.Action.START));
    gateway.peer.nextSequence = 1;
    gateway.logOn();
  }

  @Test
  void theFirstSnapshotIsHistoryARepeatIsNoTradeAndTwoEqualTradesAreTwo() {
    trade("4@101", 10);
    trade("4@101", 10);
    trade("4@101", 14);
    trade("4@101", 18);
    assertThat(facts()).containsExactly("v14 4@101", "v18 4@101");
  }

  @Test
  void aTradeSaysThatItIsDerivedAndComesBeforeItsStatistics() {
    gateway.peer.send("35=W|55=IPC MR27|268=1|269=6|270=99|286=4");
    gateway.peer.send("35=W|55=IPC MR27|268=2|269=2|270=7|271=4|273=14:59:58|274=0|269=B|271=4");
    Trade trade = (Trade) seen.events.get(seen.events.size() - 2);
    assertThat(trade.id()).isEqualTo(ID + "/2027-01-12/v4t53998000");
    assertThat(trade.derived()).isTrue();
    assertThat(trade.sessionVolume()).isEqualTo(4);
    assertThat(trade.timeNs()).isEqualTo(gateway.rig.nowNs() - 2 * Times.SECOND);
    assertThat(trade.details()).containsEntry("TickDirection", "0");
    assertThat(seen.last(Statistics.class).volume()).isEqualTo(4);
  }

  @Test
  void volumeThatTheLastTradeDoesNotExplainIsAGap() {
    trade("4@101", 10);
    trade("3@102", 20);
    trade("5@103", 22);
    gateway.peer.send("35=W|55=IPC MR27|268=1|269=B|271=30");
    assertThat(facts())
        .containsExactly(
            "UNEXPLAINED_VOLUME 7", "v20 3@102", "UNEXPLAINED_VOLUME 2", "UNEXPLAINED_VOLUME 8");
  }

  @Test
  void aRiseBesideAnUnchangedLastTradeDoesNotRepeatThatTrade() {
    String last = "35=W|55=IPC MR27|268=2|269=2|270=101|271=4|273=14:00:00|269=B|271=";
    gateway.peer.send(last + 4);
    gateway.peer.send(last + 104);
    assertThat(facts()).containsExactly("UNEXPLAINED_VOLUME 100");
  }

  @Test
  void volumeThatRoseWhileDisconnectedIsAGapButARestartOwesNothing() {
    trade("4@101", 10);
    gateway.peer.link().drop();
    gateway.logOn();
    trade("6@102", 16);
    trade("1@103", 17);
    gateway.rig.start();
    gateway.logOn();
    trade("2@104", 50);
    assertThat(facts()).containsExactly("DISCONNECTED 6", "v17 1@103");
  }

  @Test
  void aCancellationThatLowersTheVolumeIsAGapAndIdsStayUnique() {
    trade("1@100", 10);
    for (int i = 0; i < 3; i++) {
      trade("4@101", 14);
      trade("1@100", 10);
    }
    trade("5@102", 15);
    String fell = "UNEXPLAINED_VOLUME -1";
    assertThat(facts())
        .containsExactly("v14 4@101", fell, "v14.1 4@101", fell, "v14.2 4@101", fell, "v15 5@102");
  }

  @Test
  void theFirstTradeOfAContractAddedDuringTheDayIsNew() {
    gateway.peer.send("35=y|320=1|322=1|560=0|325=N|146=1|55=OLD");
    gateway.peer.send("35=y|320=1|322=2|560=0|325=Y|146=1|55=IPC MR27");
    trade("4@101", 4);
    assertThat(facts()).containsExactly("v4 4@101");
  }

  @Test
  void whatAContractCreatedDuringABreakHasTradedIsAGap() {
    trade("4@101", 10);
    gateway.rig.command(FeedCommand.of(FeedCommand.Action.RECONNECT));
    gateway.logOn();
    gateway.peer.send("35=W|55=NEW|268=1|269=B|271=7");
    assertThat(facts()).containsExactly("DISCONNECTED 7");
  }

  @Test
  void aNewDayIsAnnouncedAndCountsFromZero() {
    trade("4@101", 500);
    nextDay();
    trade("2@102", 30);
    trade("1@103", 31);
    assertThat(seen.last(Session.class).tradingDay()).isEqualTo(LocalDate.of(2027, 1, 13));
    assertThat(facts()).containsExactly("DISCONNECTED 30", "v31 1@103");
    assertThat(seen.last(Trade.class).id()).contains("2027-01-13");
  }

  @Test
  void yesterdaysFiguresAfterMidnightAreNoGapAndGoWhenTheVenueClearsThem() {
    trade("4@101", 500);
    nextDay();
    trade("4@101", 500);
    gateway.peer.send("35=W|55=IPC MR27|268=1|269=B|271=0");
    assertThat(seen.last(Statistics.class).last()).isEqualTo(Prices.NONE);
    trade("2@102", 2);
    assertThat(facts()).containsExactly("v2 2@102");
  }

  @Test
  void contractsEndAfterTheirExpiryOrOnceTheVenueStopsListingThem() {
    gateway.peer.send("35=y|146=2|55=DUE|541=20270112|55=DROPPED");
    for (int day = 0; day < 4; day++) {
      nextDay();
      gateway.peer.send("35=y|146=1|55=KEPT");
    }
    assertThat(seen.all(Instrument.class))
        .filteredOn(instrument -> instrument.listing() != Instrument.Listing.LISTED)
        .map(instrument -> instrument.instrument() + " " + instrument.listing())
        .containsExactly("XEMD:DUE EXPIRED", "XEMD:DROPPED DELETED");
  }

  @Test
  void theDaysFirstTradeIsNotHiddenByAnEqualVolumeOfYesterday() {
    trade("5@101", 5);
    nextDay();
    trade("5@101", 5);
    trade("5@102", 5);
    assertThat(facts()).containsExactly("v5 5@102");
  }

  @Test
  void aVolumeThatHappensToEqualYesterdaysIsStillAGap() {
    trade("4@101", 10);
    nextDay();
    trade("2@102", 10);
    assertThat(facts()).containsExactly("DISCONNECTED 10");
  }

  @Test
  void aCancellationAndATradeOfOneSizeDuringABreakAreAGap() {
    trade("4@101", 10);
    gateway.peer.link().drop();
    gateway.logOn();
    trade("4@102", 10);
    assertThat(facts()).containsExactly("DISCONNECTED -1");
  }
}
