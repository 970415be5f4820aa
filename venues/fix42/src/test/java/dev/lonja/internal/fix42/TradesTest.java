package dev.lonja.internal.fix42;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.lonja.internal.fix.testkit.Fix;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Side;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Statistics;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.testkit.FeedRig;
import dev.lonja.internal.testkit.Recording;
import java.time.Duration;
import java.time.LocalDate;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The trades and gaps that subscribers get, once the engine has read the connector's recaps. */
class TradesTest {
  private static final String BID = "0|270=10|271=5";
  private static final String OFFER = "1|270=11|271=5";

  private final Broker broker = Broker.loggedOn("");
  private final Recording seen = broker.rig.seen;

  @Test
  void tradesFollowTheVolumeAndWhatTheyDoNotExplainIsAGap() {
    broker.snapshot("55=ABC|387=10", "2|270=1|271=4");
    broker.snapshot("55=ABC|387=10", "2|270=1|271=4");
    broker.snapshot("55=ABC|387=15", "2|270=1|271=4", "2|270=2|271=2", "2|270=3|271=3");
    broker.snapshot("55=ABC|387=25", "2|270=4|271=1");
    broker.idle(5);
    broker.stayAway(Duration.ofSeconds(2));
    broker.snapshot("55=ABC|387=30", "2|270=5|271=5");

    assertThat(gaps()).containsExactly(9L, 5L);
    assertThat(seen.all(Trade.class))
        .extracting(Trade::size, Trade::sessionVolume)
        .containsExactly(tuple(2L, 12L), tuple(3L, 15L), tuple(1L, 25L));
  }

  @ParameterizedTest
  @CsvSource({"|387=10, |387=14", "'', ''"})
  void ofAListThatRunsNewestFirstTheNewestTradeIsNew(String volume, String laterVolume) {
    String oldest = "2|270=1|271=4|273=14:00:00";
    String middle = "2|270=2|271=4|273=14:30:00";
    broker.snapshot("55=ABC" + volume, middle, oldest);
    broker.idle(1);
    broker.snapshot("55=ABC" + laterVolume, "2|270=3|271=4|273=15:00:01", middle, oldest);

    assertTrades("4@3");
    assertThat(seen.last(Statistics.class).last()).isEqualTo(3 * Prices.ONE);
  }

  @ParameterizedTest
  @CsvSource({"|387=10, |387=14", "'', ''"})
  void withoutTimesTheEndAtWhichAListGrowsIsTheNewest(String volume, String laterVolume) {
    broker.snapshot("55=ABC" + volume, "2|270=2|271=4", "2|270=1|271=4");
    broker.snapshot("55=ABC" + laterVolume, "2|270=3|271=4", "2|270=2|271=4");

    assertTrades("4@3");
  }

  @ParameterizedTest
  @CsvSource({"'', ''", "'', |273=17:00:00", "|387=4, ''", "|387=4, |273=17:00:00"})
  void aFirstSnapshotLongAfterTheLogonThatIsATradeIsNew(String volume, String time) {
    broker.snapshot("55=XYZ", BID);
    broker.idle(2 * 3600);
    broker.snapshot("55=ABC" + volume, "2|270=1|271=4" + time);

    assertTrades("4@1");
  }

  @Test
  void aLateFirstSnapshotWithAnOldTradeIsHistory() {
    broker.idle(8);
    broker.snapshot("55=ABC|387=4", "2|270=1|271=4|273=14:00:00");

    assertTrades();
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "|273=15:00:02", "|273=15:00:02.000"})
  void equalFillsInOneSecondWithASnapshotEachAreSoManyTrades(String time) {
    broker.snapshot("55=ABC", BID);
    broker.idle(2);
    for (int fill = 0; fill < 3; fill++) {
      broker.snapshot("55=ABC", "2|270=1|271=4" + time);
      broker.rig.advance(Duration.ofMillis(300));
    }

    assertTrades("4@1", "4@1", "4@1");
    assertThat(seen.all(Trade.class)).extracting(Trade::id).doesNotHaveDuplicates();
  }

  @Test
  void theAnswerToASingleRequestReportsNoEqualFill() {
    broker.snapshot("55=ABC", BID);
    broker.idle(2);
    broker.snapshot("55=ABC", "2|270=1|271=4");
    broker.peer.send("35=X|268=1|279=2|269=0|55=ABC|270=10");
    String request = Fix.field(broker.takeRequests().get(0), 262);
    broker.snapshot("262=" + request + "|55=ABC", "2|270=1|271=4");

    assertTrades("4@1");
  }

  @ParameterizedTest
  @CsvSource({"4, 1", "3, 0", "2, 1"})
  void withoutAVolumeAWholeSnapshotThatMayHideAnEqualFillIsAGap(int sizeLeft, int gaps) {
    String trade = "2|270=10|271=2|273=15:00:02";
    broker.snapshot("55=ABC", "0|270=10|271=6");
    broker.idle(2);
    broker.snapshot("55=ABC", "0|270=10|271=4", trade);
    broker.snapshot("55=ABC", "0|270=10|271=" + sizeLeft, trade);

    assertThat(gaps()).hasSize(gaps);
    assertThat(seen.all(Trade.class)).hasSize(1);
  }

  @ParameterizedTest
  @CsvSource({"|387=14, |273=15:00:02", "|387=14, ''", "'', |273=15:00:02", "'', ''"})
  void aVolumeThatRisesJustBeforeItsTradeIsNoGap(String volume, String time) {
    broker.snapshot("55=ABC|387=10", "2|270=1|271=4|273=14:00:00", "7|270=1");
    broker.idle(2);
    broker.snapshot("55=ABC|387=14", "7|270=2");
    broker.snapshot("55=ABC" + volume, "2|270=2|271=4" + time);

    assertTrades("4@2");
  }

  @ParameterizedTest
  @CsvSource({"'', 1500", "'', 300", "|387=0, 300"})
  void theDaysFirstVolumeMayComeJustBeforeItsTrade(String openingVolume, int afterMs) {
    broker.snapshot("55=ABC" + openingVolume, BID, OFFER);
    broker.rig.advance(Duration.ofMillis(afterMs));
    broker.snapshot("55=ABC|387=4", "7|270=2");
    broker.snapshot("55=ABC|387=4", "2|270=2|271=4");

    assertTrades("4@2");
    assertThat(seen.last(Trade.class).sessionVolume()).isEqualTo(4);
  }

  @Test
  void anEqualFillWhoseVolumeComesFirstIsOneTradeWhileOtherVolumeIsUnexplained() {
    String fill = "2|270=1|271=4|273=15:00:00";
    broker.snapshot("55=ABC|387=10", "2|270=2|271=1|273=14:00:00");
    broker.snapshot("55=ABC|387=64", fill);
    broker.snapshot("55=ABC|387=68", fill, "7|270=2");
    broker.snapshot("55=ABC|387=68", fill, fill);

    assertThat(gaps()).containsExactly(50L);
    assertThat(seen.all(Trade.class)).hasSize(2);
  }

  @Test
  void aListThatGrowsByAnEqualFillBeforeTheVolumeRisesHasANewTrade() {
    String fill = "2|270=1|271=4";
    broker.snapshot("55=ABC|387=10", "2|270=2|271=6", fill);
    broker.snapshot("55=ABC", "2|270=2|271=6", fill, fill);
    broker.snapshot("55=ABC|387=14", "7|270=2");

    assertTrades("4@1");
  }

  @Test
  void aTradeWithoutAVolumeRaisesTheVolumeOfTheStatistics() {
    broker.snapshot("55=ABC|387=10", "2|270=2|271=6");
    broker.snapshot("55=ABC", "2|270=1|271=4");

    assertThat(seen.last(Statistics.class).volume()).isEqualTo(14);
  }

  @Test
  void theAnswerToARenewedSubscriptionRepeatsNoTradeOfTheOldOne() {
    broker.snapshot("55=XYZ", BID);
    broker.snapshot("55=ABC", BID, OFFER);
    broker.peer.send("35=X|268=1|279=2|269=0|55=ABC|270=10");
    broker.peer.send("35=Y|262=" + Fix.field(broker.takeRequests().get(0), 262) + "|281=4");
    broker.idle(1);
    String renewed = Fix.field(broker.takeRequests().get(1), 262);
    broker.snapshot("55=ABC", "2|270=1|271=4");
    broker.snapshot("262=" + renewed + "|55=ABC", "2|270=1|271=4");

    assertTrades("4@1");
  }

  @Test
  void aTradeWithTheTermsOfAnEarlierOneMayComeBeforeItsVolume() {
    broker.snapshot("55=ABC|387=10", "2|270=1|271=4");
    broker.snapshot("55=ABC", "2|270=2|271=3");
    broker.snapshot("55=ABC|387=13", "7|270=2");
    broker.snapshot("55=ABC", "2|270=1|271=4");
    broker.snapshot("55=ABC|387=17", "7|270=2");

    assertTrades("3@2", "4@1");
  }

  @Test
  void aFirstListOfTradesMayFollowTheRiseThatItsNewestTradeExplains() {
    broker.snapshot("55=ABC|387=10", BID);
    broker.snapshot("55=ABC|387=14", "7|270=2");
    broker.snapshot("55=ABC|387=14", "2|270=1|271=6", "2|270=2|271=4");

    assertTrades("4@2");
  }

  @Test
  void aSessionThatEndedDuringABreakIsAGapOfUnknownVolume() {
    broker.snapshot("55=ABC|387=900", "2|270=1|271=3|273=14:00:00|336=DAY");
    broker.stayAway(Duration.ofMinutes(5));
    broker.snapshot("55=ABC|387=7", "2|270=2|271=5|273=15:04:00|336=NIGHT");

    assertThat(gaps()).containsExactly(Sizes.NONE, 7L);
  }

  @Test
  void aNewSessionMayBeginWithTheTermsOfTheLastTrade() {
    broker.snapshot("55=ABC|387=900", "2|270=1|271=3|336=DAY");
    broker.snapshot("55=ABC", "2|270=1|271=3|336=NIGHT");
    broker.snapshot("55=ABC|387=3", "7|270=1|336=NIGHT");

    assertTrades("3@1");
  }

  @ParameterizedTest
  @ValueSource(longs = {5, 905})
  void aTradeOfANewSessionIsAddedToNoVolumeUntilTheVenueStatesOne(long volume) {
    broker.snapshot("55=ABC|387=900", "2|270=1|271=3|336=DAY");
    broker.snapshot("55=ABC", "2|270=2|271=5|336=NIGHT");
    assertThat(seen.last(Trade.class).sessionVolume()).isEqualTo(Sizes.NONE);
    assertThat(seen.last(Statistics.class).volume()).isEqualTo(Sizes.NONE);
    broker.snapshot("55=ABC|387=" + volume, "7|270=2|336=NIGHT");
    assertTrades("5@2");
    assertThat(seen.last(Statistics.class).volume()).isEqualTo(volume);
  }

  @Test
  void tradesThatAnAnswerListsAfterItsVolumeFillTheLoss() {
    String old = "2|270=1|271=4|273=14:00:00";
    broker.snapshot("55=ABC|387=10", old);
    broker.idle(2);
    broker.loseMessage();
    broker.snapshot("55=ABC|387=13", "7|270=2");
    broker.snapshot("55=ABC", old, "2|270=2|271=3|273=15:00:01");

    assertTrades("3@2");
    assertThat(seen.all(Statistics.class)).allMatch(each -> each.volume() <= 13);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 3})
  void aTradeThatComesBeforeItsVolumeIsNoPartOfAnEarlierGap(int laterSeconds) {
    broker.snapshot("55=ABC|387=10", "2|270=1|271=4");
    broker.stayAway(Duration.ofSeconds(2));
    broker.snapshot("55=ABC|387=50", "2|270=2|271=4");
    broker.idle(laterSeconds);
    broker.snapshot("55=ABC", "2|270=3|271=5");
    broker.snapshot("55=ABC|387=55", "7|270=3");

    assertThat(gaps()).containsExactly(40L);
    assertThat(seen.all(Trade.class))
        .extracting(Trade::sessionVolume, Trade::countsForVolume)
        .containsExactly(tuple(55L, true));
  }

  @Test
  void aVolumeThatFellWhileANewConnectorStartedHidesNoLaterTrade() {
    String fill = "2|270=2|271=3|273=15:00:00";
    broker.snapshot("55=ABC|387=900", "2|270=1|271=4|273=14:00:00");
    broker.rig.replaceConnector(null);
    broker.logOn();
    broker.snapshot("55=ABC|387=7", "2|270=3|271=7|273=14:59:00");
    broker.snapshot("55=ABC|387=10", fill);
    broker.snapshot("55=ABC|387=13", fill);

    assertThat(gaps()).containsExactly(Sizes.NONE);
    assertThat(seen.all(Trade.class)).hasSize(2);
  }

  @Test
  void aVenueThatOnlyReportsNewTradesLeavesABreakUnchecked() {
    broker.snapshot("55=ABC", BID, OFFER);
    broker.idle(2);
    broker.snapshot("55=ABC", "2|270=1|271=4");
    broker.stayAway(Duration.ofMinutes(1));
    broker.snapshot("55=ABC", BID, OFFER);
    broker.idle(2);
    broker.snapshot("55=ABC", "2|270=2|271=4");

    assertThat(gaps()).containsExactly(Sizes.NONE);
    assertThat(seen.all(Trade.class)).hasSize(2);
  }

  @Test
  void afterALossATradeRaisesNoVolumeUntilTheVenueStatesOne() {
    broker.snapshot("55=ABC|387=10", "2|270=1|271=4|273=14:00:00");
    broker.idle(1);
    broker.loseMessage();
    broker.snapshot("55=ABC", "2|270=2|271=3|273=15:00:01");
    broker.snapshot("55=ABC|387=50", "7|270=2");

    assertThat(gaps()).containsExactly(37L);
    assertThat(seen.all(Statistics.class)).noneMatch(each -> each.volume() == 13);
  }

  @Test
  void anAnswerInSeveralMessagesIsHistory() {
    broker.snapshot("55=ABC|387=10", BID);
    broker.snapshot("55=ABC|387=10", "2|270=1|271=4");
    broker.snapshot("55=XYZ", "2|270=1|271=4");
    broker.snapshot("55=XYZ|387=10", "7|270=1");

    assertTrades();
  }

  @ParameterizedTest
  @CsvSource({"900, 5", "3, 5", "5, 5", "900, 905"})
  void theFirstTradeOfANewTradingSessionComesWhetherOrNotTheVolumeStartsAgain(int old, int now) {
    broker.snapshot("55=ABC|387=" + old, "2|270=1|271=3|273=14:00:00|336=DAY");
    broker.idle(1);
    broker.snapshot("55=ABC|387=" + now, "2|270=2|271=5|273=15:00:01|336=NIGHT");

    assertTrades("5@2");
    assertThat(seen.last(Statistics.class).volume()).isEqualTo(now);
  }

  @ParameterizedTest
  @ValueSource(ints = {5, 905})
  void theFirstTradeAfterMidnightComesWhetherOrNotTheVolumeStartsAgain(int volume) {
    Broker late = new Broker("");
    late.rig.advance(Duration.ofHours(9).minusSeconds(2));
    late.rig.start();
    late.logOn();
    late.snapshot("55=ABC|387=900", "2|270=1|271=3|273=23:00:00");
    late.idle(3);
    late.snapshot("55=ABC|387=" + volume, "2|270=2|271=5|273=00:00:01");
    late.idle(5);

    assertThat(late.rig.seen.all(Trade.class))
        .extracting(Trade::size, Trade::tradingDay)
        .containsExactly(tuple(5L, LocalDate.of(2027, 1, 13)));
    assertThat(late.rig.seen.all(Gap.class)).isEmpty();
  }

  @Test
  void aVolumeRunsOnThroughMidnightAlthoughAMessageIsResentAfterIt() {
    Broker late = new Broker("");
    late.rig.advance(Duration.ofHours(9).minusSeconds(2));
    late.rig.start();
    late.logOn();
    late.snapshot("55=ABC|387=900", "2|270=1|271=3|273=23:00:00");
    late.idle(200);
    long lost = late.peer.nextSequence++;
    late.snapshot("55=XYZ", BID);
    late.peer.resend(lost, "35=W|55=ABC|387=905|268=1|269=2|270=2|271=5|273=00:03:18");
    late.idle(5);
    assertThat(late.rig.seen.all(Trade.class)).extracting(Trade::size).containsExactly(5L);
    assertThat(late.rig.seen.all(Gap.class)).isEmpty();
  }

  @Test
  void aTradeInTheSecondOfAnAnswerThatIsTimedInWholeSecondsIsHistory() {
    broker.snapshot("55=ABC|387=17", "7|270=2");
    broker.snapshot("55=ABC", "2|270=2|271=17|273=15:00:00.035");
    assertTrades();
  }

  @Test
  void yesterdaysVolumeThatIsClearedAtTheOpenIsNoCancellation() {
    broker.snapshot("55=ABC|387=900", "2|270=1|271=4|273=20:59:00", "7|270=3");
    broker.idle(1);
    broker.snapshot("55=ABC|387=0", BID);
    broker.snapshot("55=ABC|387=2", "2|270=2|271=2|273=15:00:01");

    assertTrades("2@2");
  }

  @Test
  void aVolumeThatFallsWithinASessionIsAGap() {
    broker.snapshot("55=ABC|387=10", "2|270=1|271=1|273=14:00:00");
    broker.snapshot("55=ABC|387=14", "2|270=1|271=4|273=15:00:00");
    broker.snapshot("55=ABC|387=10", "2|270=1|271=1|273=14:00:00");

    assertThat(gaps()).hasSize(1);
    assertThat(seen.all(Trade.class)).hasSize(1);
  }

  @ParameterizedTest
  @CsvSource({"|387=4, |387=7, |273=15:00:02", "'', '', |273=15:00:02", "'', '', ''"})
  void aTradeThatComesAgainUnderANewNumberIsOneTrade(String first, String second, String time) {
    broker.snapshot("55=ABC" + (first.isEmpty() ? "" : "|387=0"), BID, OFFER);
    broker.idle(2);
    broker.snapshot("55=ABC" + first, "2|270=1|271=4" + time);
    broker.snapshot("97=Y|55=ABC" + first, "2|270=1|271=4" + time);
    broker.snapshot("55=ABC" + second, "2|270=2|271=3" + time);
    broker.snapshot("97=Y|55=ABC" + first, "2|270=1|271=4" + time);

    assertTrades("4@1", "3@2");
    assertThat(seen.last(Statistics.class).last()).isEqualTo(2 * Prices.ONE);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "|273=15:00:02"})
  void aTradeThatComesOnlyWithPossResendIsNew(String time) {
    broker.snapshot("55=ABC", BID, "2|270=1|271=1|273=14:00:00", "7|270=1");
    broker.idle(2);
    broker.snapshot("97=Y|55=ABC", "2|270=2|271=4" + time);

    assertTrades("4@2");
  }

  @Test
  void aTradeOutOfSequenceCountsAndDoesNotSetTheLastPrice() {
    String regular = "2|270=1|271=4|273=14:59:00";
    broker.snapshot("55=ABC|387=10", regular);
    broker.snapshot("55=ABC|387=13", regular, "2|270=9|271=3|273=14:00:00|277=M");

    assertTrades("3@9");
    assertThat(seen.last(Trade.class).setsLast()).isFalse();
    assertThat(seen.last(Statistics.class).last()).isEqualTo(Prices.ONE);
  }

  @Test
  void aTradeKeepsAllItsFieldsAndItsAggressor() {
    broker.snapshot("55=ABC", BID);
    broker.idle(1);
    broker.snapshot(
        "55=ABC",
        "2|270=1|271=4|273=15:00:01|274=0|275=N|336=1|276=A|277=B C|282=MM|283=L|284=D|59=0"
            + "|432=20270113|126=20270113-10:00:00|110=1|18=G|287=2|37=O|299=Q|288=B1|289=S1|58=hi"
            + "|354=1|355=e|2446=2");

    assertThat(seen.last(Trade.class).aggressor()).isEqualTo(Side.SELL);
    assertThat(seen.last(Trade.class).details())
        .hasSize(20)
        .containsEntry("TradeCondition", "B C")
        .containsEntry("MDEntryBuyer", "B1")
        .containsEntry("EncodedText", "e");
  }

  @Test
  void aTradeWithoutADateIsNotNewAgainADayLater() {
    Broker slow = Broker.loggedOn("heartbeat = 1h, silence-probe = off");
    String trade = "2|270=1|271=4|273=15:00:01";
    slow.snapshot("55=ABC", BID);
    slow.rig.advance(Duration.ofSeconds(1));
    slow.snapshot("55=ABC", trade);
    for (int hour = 0; hour < 25; hour++) {
      slow.rig.advance(Duration.ofHours(1));
      slow.snapshot("55=ABC", trade);
    }

    assertThat(slow.rig.seen.isLive("XOFF:ABC")).isTrue();
    assertThat(slow.rig.seen.all(Trade.class)).hasSize(1);
  }

  @Test
  void yesterdaysLastTradeIsHistoryEvenIfItsTimeOfDayIsStillToCome() {
    broker.snapshot("55=ABC", BID);
    broker.snapshot("55=ABC", "2|270=1|271=4|273=21:00:00");

    assertTrades();
  }

  @Test
  void tradesThatAreResentAfterALogonComeOnceAndTheirBooksAreNeverLive() {
    Broker daily = Broker.loggedOn("sequence-numbers = daily");
    daily.snapshot("55=ABC|387=10", BID, "2|270=1|271=4|273=14:00:00");
    long lost = daily.peer.nextSequence;
    daily.peer.nextSequence += 2;
    daily.peer.link().drop();
    daily.peer.logOn();
    daily.peer.resend(lost, "35=W|55=ABC|387=12|268=2|269=" + OFFER + "|269=2|270=2|271=2");
    daily.peer.resend(lost + 1, "35=W|55=ABC|387=15|268=1|269=2|270=3|271=3");
    daily.snapshot("55=ABC|387=15", BID, "2|270=3|271=3");
    daily.idle(5);

    assertThat(daily.rig.seen.all(Trade.class)).extracting(Trade::size).containsExactly(2L, 3L);
    assertThat(daily.rig.seen.all(Gap.class)).isEmpty();
    assertThat(daily.rig.seen.everLive).containsExactly("XOFF:ABC 5@10 |");
  }

  @ParameterizedTest
  @CsvSource({"4, 1", "0, 0"})
  void anInstrumentFirstHeardOfAfterABreakHasAGapIfItHasTraded(int volume, int gaps) {
    broker.snapshot("55=ABC", BID);
    broker.stayAway(Duration.ofSeconds(2));
    broker.snapshot("55=XYZ|387=" + volume, BID);

    assertThat(gaps()).hasSize(gaps);
    assertThat(seen.all(Gap.class)).allMatch(gap -> gap.fromNs() <= Times.of(FeedRig.START));
  }

  @ParameterizedTest
  @CsvSource({
    // The fields and the last entry before and after a break of so many days, and the gaps.
    "'',      0|270=9|271=1, 0, '',      2|270=1|271=4, 1",
    "'',      0|270=9|271=1, 0, |387=4,  7|270=1,       1",
    "'',      0|270=9|271=1, 0, |387=0,  0|270=9|271=1, 0",
    "|387=10, 2|270=1|271=4, 0, |387=10, 2|270=1|271=4, 0",
    "|387=10, 2|270=1|271=4, 1, |387=10, 2|270=1|271=4, 0",
    "|387=10, 2|270=1|271=4, 1, |387=0,  0|270=9|271=1, 0",
    "|387=10, 2|270=1|271=4, 1, |387=3,  2|270=2|271=3, 1",
    "|387=10, 2|270=1|271=4, 1, |387=10, 2|270=2|271=3, 1",
    "'', 2|270=1|271=4|273=14:00:00, 1, '', 2|270=1|271=4|273=14:00:00, 0",
    "'', 2|270=1|271=4|273=14:00:00, 1, '', 2|270=1|271=4|273=14:30:00, 1"
  })
  void tradingDuringABreakIsAGapEvenIfItWasTheFirstOfTheDay(
      String fields, String entry, int days, String laterFields, String laterEntry, int gaps) {
    broker.snapshot("55=ABC" + fields, entry);
    broker.stayAway(Duration.ofDays(days).plusSeconds(2));
    broker.snapshot("55=ABC" + laterFields, laterEntry);

    assertThat(gaps()).hasSize(gaps);
    assertThat(seen.all(Trade.class)).isEmpty();
  }

  @Test
  void anEqualFillIsFoundWhereWholeSnapshotsStateTheVolumeFirst() {
    broker.snapshot("55=ABC|387=10", BID, "2|270=1|271=4");
    broker.idle(2);
    broker.snapshot("55=ABC|387=13", BID, "2|270=1|271=4");
    broker.snapshot("55=ABC|387=13", BID, "2|270=2|271=3");
    broker.snapshot("55=ABC|387=16", BID, "2|270=2|271=3");
    broker.snapshot("55=ABC|387=16", BID, "2|270=2|271=3");

    assertTrades("3@2", "3@2");
  }

  @Test
  void theFirstVolumeMeasuresATradeThatMayHaveBeenNew() {
    broker.snapshot("55=ABC", BID);
    broker.rig.advance(Duration.ofMillis(400));
    broker.snapshot("55=ABC", "2|270=1|271=4");
    broker.snapshot("55=ABC|387=4", "7|270=1");

    assertThat(gaps()).containsExactly(Sizes.NONE, 4L);
    assertThat(seen.all(Trade.class)).isEmpty();
  }

  /** The volume of each gap, once every difference in volume has had the time to last. */
  private List<Long> gaps() {
    broker.idle(5);
    // A gap about News has the volume 0, because no trade was lost with it.
    return seen.all(Gap.class).stream()
        .filter(gap -> gap.instrument() != null || gap.missedVolume() != 0)
        .map(Gap::missedVolume)
        .toList();
  }

  private void assertTrades(String... expected) {
    assertThat(gaps()).isEmpty();
    assertThat(seen.all(Trade.class))
        .map(trade -> trade.size() + "@" + Prices.format(trade.price()))
        .containsExactly(expected);
  }
}
