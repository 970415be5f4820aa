package dev.lonja.internal.meffgate;

import static dev.lonja.internal.meffgate.Gateway.FUTURE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.lonja.internal.connector.Counter;
import dev.lonja.internal.model.Amount;
import dev.lonja.internal.model.Figure;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Side;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Statistics;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.model.TradeCancel;
import dev.lonja.internal.testkit.Recording;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Trades of Market Data Snapshot Full Refresh (6.5.10), with the MMT flags of section 4.7. */
class TradesTest {
  private static final String FIRST = FUTURE + "/2027-01-12/T1";

  private final Gateway gateway = Gateway.live();
  private final Recording seen = gateway.rig.seen;

  @Test
  void everyFieldOfATradeIsKept() {
    prices(
        "864=3|865=206|868=1|865=211|868=Z|865=212|868=\"TPAC\",\"LRGS\"|268=2"
            + "|269=2|270=9015|271=4|336=100|277=6|1838=1|1839=15|1024=0|828=1|829=2|1934=11|1390=2"
            + "|2668=2|2669=0|2670=6|2669=1|2670=7|381=360600|880=T1"
            + "|768=2|769=20270112-14:45:00.000001|770=1|769=20270112-15:00:00.000002|770=11"
            + "|269=B|271=4");

    Trade trade = seen.last(Trade.class);
    assertThat(trade)
        .extracting("id", "venueId", "price", "size", "sessionVolume", "amount")
        .containsExactly(
            FIRST + "t53100000", "T1", 9015 * Prices.ONE, 4L, 4L, new Amount(360600, 0));
    assertThat(trade)
        .extracting("kind", "countsForVolume", "setsLast", "derived", "aggressor")
        .containsExactly(Trade.Kind.BOOK, true, false, false, null);
    assertThat(Times.toInstant(trade.timeNs())).hasToString("2027-01-12T14:45:00.000001Z");
    assertThat(Times.toInstant(trade.reportedNs())).hasToString("2027-01-12T15:00:00.000002Z");
    assertThat(trade.details())
        .hasToString(
            "{MDOriginType=0, PostTransparencyFlags=\"TPAC\",\"LRGS\", RegulatoryReportType=11,"
                + " TradeCondition=6, TradeOrigin=1, TradePriceCondition=15,"
                + " TradePublishIndicator=2, TradingSessionID=100, TransactionCategory=Z,"
                + " TrdRegPublicationReason=6 7, TrdRegPublicationType=0 1, TrdSubType=2, TrdType=1}");
  }

  @ParameterizedTest
  @CsvSource({
    "864=0, 336=105, BOOK", "864=1|865=206|868=2, 336=100, AUCTION", "864=0, 1024=5, AUCTION",
    "864=0, 336=108, BLOCK", "864=0, 1024=6, BLOCK", "864=1|865=204|868=T0, 336=100, LEG",
    "864=0, 828=0, UNKNOWN"
  })
  void theKindComesFromTheOriginAndTheMode(String events, String fields, Trade.Kind kind) {
    prices(events + "|268=1|269=2|270=1|271=1|880=T1|" + fields);

    assertThat(seen.last(Trade.class).kind()).isEqualTo(kind);
    assertThat(seen.last(Trade.class).parent()).isEqualTo(kind == Trade.Kind.LEG ? "T0" : null);
  }

  @Test
  void aStrategysTradeAndItsLegsMayShareAnId() {
    gateway.send("y", "146=1|55=S|167=R");
    gateway.send("W", "55=S|268=1|269=2|270=-5|271=1|880=T1");
    prices("864=1|865=204|868=T1|268=1|269=2|270=9015|271=1|880=T1");

    assertThat(seen.all(Trade.class))
        .extracting(Trade::kind)
        .containsExactly(Trade.Kind.STRATEGY, Trade.Kind.LEG);
  }

  @Test
  void onlyAnUnseenIdIsATrade() {
    gateway.trade("T1", 4, "9015");
    gateway.trade("T1", 4, "9015");
    prices("268=1|269=2|270=9020|271=1");

    assertThat(seen.all(Trade.class)).extracting(Trade::id).containsExactly(FIRST);
    assertThat(seen.last(Statistics.class).last()).isEqualTo(9020 * Prices.ONE);
  }

  @Test
  void aPriceInEvent205DoesNotMoveTheLastPriceAndAnUnmovedVolumeDoesNotCount() {
    prices("268=2|269=2|270=9015|271=4|880=T1|269=B|271=4");
    prices("864=1|865=205|867=8990|268=2|269=2|271=50|880=T2|269=B|271=4");

    assertThat(seen.last(Trade.class))
        .extracting("price", "setsLast", "countsForVolume")
        .containsExactly(8990 * Prices.ONE, false, false);
    assertThat(seen.last(Statistics.class))
        .extracting(Statistics::last, s -> s.get(Figure.LAST_SIZE))
        .containsExactly(9015 * Prices.ONE, 4L);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "|271=0"})
  void aWithheldVolumeIsNoSize(String size) {
    prices("268=1|269=2|270=9015" + size + "|1934=13|880=T1");

    assertThat(seen.last(Trade.class).size()).isEqualTo(Sizes.NONE);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"", "|270=1|1838=2|1839=15", "|270=1|2668=1", "|270=1|768=1|769=yesterday|770=1"})
  void aTradeWithoutAPriceOrWithABadGroupIsRefused(String fields) {
    prices("268=1|269=2|271=4|880=T1" + fields);

    assertThat(seen.all(Trade.class)).isEmpty();
    assertThat(gateway.rig.counter(Counter.BAD_MESSAGES)).isEqualTo(1);
  }

  @Test
  void theLastTradeOfASnapshotIsHistoryButOneMadeSinceItBeganIsNot() {
    Gateway fresh = Gateway.started("");
    String trade = "|268=1|269=2|270=1|271=1|880=T1|768=1|769=%s|770=1";
    fresh.logOn();
    fresh.pass(5);
    fresh.send("W", "55=OLD" + trade.formatted(fresh.ago(60_000)));
    fresh.send("W", "55=UNDATED|268=1|269=2|270=1|271=1|880=T1");
    fresh.pass(5);
    fresh.send("W", "55=NEW" + trade.formatted(fresh.ago(1)));
    fresh.settle();
    fresh.send("W", "55=OLD" + trade.formatted(fresh.ago(60_300)));

    assertThat(fresh.rig.seen.all(Trade.class))
        .extracting(Trade::id)
        .containsExactly("XMRV:NEW/2027-01-12/T1t54000000");
    assertThat(fresh.rig.seen.all(Statistics.class)).allMatch(day -> day.last() == Prices.ONE);
  }

  @Test
  void aTradeWithoutAnIdIsATradeOrAGapOfItsVolume() {
    prices("268=2|269=2|270=9015|271=40|269=B|271=40");
    prices("268=2|269=2|270=9016|271=2|880=T1|269=B|271=42");
    prices("268=1|269=2|270=9016|271=2");
    prices("268=2|269=2|270=9017|271=5|269=B|271=82");
    gateway.answerFor(1500);
    assertThat(seen.all(Trade.class)).extracting(Trade::size).containsExactly(40L, 2L);
    assertThat(seen.all(Gap.class)).extracting(Gap::missedVolume).containsExactly(40L);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void theVolumeMayComeInAMessageOfItsOwn(boolean before) {
    List<String> messages = List.of("268=1|269=B|271=4", "268=1|269=2|270=9015|271=4|880=T1");
    prices(messages.get(before ? 0 : 1));
    prices(messages.get(before ? 1 : 0));
    gateway.answerFor(1500);
    assertThat(seen.all(Trade.class)).extracting(Trade::countsForVolume).containsExactly(true);
    assertThat(seen.all(Gap.class)).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"T1", "T2"})
  void fullDetailsGiveAWithheldTradeItsSize(String matchId) {
    String executed = "|768=1|769=" + gateway.ago(0) + "|770=1";
    prices("864=1|865=205|867=9000|268=2|269=2|1934=13|880=T1" + executed + "|269=B|271=500");
    gateway.answerFor(5000);
    prices("864=1|865=205|867=9000|268=1|269=2|271=500|1934=19|1390=2|880=" + matchId + executed);
    gateway.answerFor(1500);
    List<Trade> trades = seen.all(Trade.class);
    assertThat(trades)
        .extracting(Trade::size, Trade::corrects)
        .containsExactly(tuple(Sizes.NONE, null), tuple(500L, trades.get(0).id()));
    assertThat(seen.all(Gap.class)).isEmpty();
    assertThat(seen.last(Statistics.class).volume()).isEqualTo(500);
  }

  @Test
  void aDeferredTradeOfAnEarlierDayMayHaveOneOfTodaysNumbers() {
    prices("268=2|269=2|270=9015|271=4|880=T1|768=1|769=20270112-14:59:00|770=1|269=B|271=4");
    prices("268=1|269=2|270=9000|271=4|1390=2|880=T1|768=1|769=20270108-14:59:00|770=1");
    gateway.answerFor(1500);
    assertThat(seen.all(Trade.class))
        .extracting(trade -> trade.tradingDay() + " " + trade.setsLast())
        .containsExactly("2027-01-12 true", "2027-01-08 false");
    assertThat(seen.last(Statistics.class))
        .extracting("last", "volume")
        .containsExactly(9015 * Prices.ONE, 4L);
    assertThat(seen.all(Gap.class)).isEmpty();
  }

  @Test
  void theDetailsOfAnAggregateDoNotCountTwice() {
    prices("268=2|269=2|270=9015|271=9|1934=12|880=T1|269=B|271=9");
    prices("268=1|269=2|270=9015|271=4|1934=18|880=T2");
    assertThat(seen.all(Trade.class))
        .extracting(Trade::countsForVolume)
        .containsExactly(true, false);
  }

  @Test
  void aWholeDayBringsNoTradeFromBeforeTheSnapshot() {
    Gateway late = Gateway.started("");
    String trade = "55=FIBXH7|268=2|269=2|270=1|271=4|880=T%d|269=B|271=%d";
    late.withhold("W", trade.formatted(1, 4));
    late.withhold("W", trade.formatted(2, 8));
    late.logOn();
    late.book("FIBXH7", "1@1", "");
    late.send("W", "55=FIBXH7|268=2|269=B|271=8|269=C|271=5");
    late.settle();
    late.withhold("W", trade.formatted(3, 12));
    late.drop();
    late.refuseLogon("Invalid ApplID");
    late.refuseLogon("Invalid ApplID");
    assertThat(late.resume()).isEqualTo("0/0");
    late.settle();
    late.answerFor(1500);
    assertThat(late.rig.seen.all(Trade.class)).extracting(Trade::venueId).containsExactly("T3");
    assertThat(late.rig.seen.all(Gap.class)).isEmpty();
    assertThat(late.rig.seen.all(Statistics.class))
        .extracting(Statistics::volume)
        .isSorted()
        .endsWith(12L);
  }

  @Test
  void theGapForATradeWithoutAnIdCoversItAlthoughLaterTradesPrecedeTheirVolume() {
    long madeNs = gateway.rig.nowNs();
    prices("268=2|269=2|270=9015|271=3|880=T0|269=B|271=3");
    prices("268=1|269=2|270=9016|271=3");
    prices("268=1|269=B|271=6");
    for (int trade = 1; trade <= 8; trade++) {
      gateway.answerFor(600);
      prices("268=1|269=2|270=9015|271=3|880=T" + trade);
      prices("268=1|269=B|271=" + (6 + 3 * trade));
    }
    gateway.answerFor(1500);
    assertThat(seen.all(Gap.class)).extracting(Gap::missedVolume).containsExactly(3L);
    assertThat(seen.last(Gap.class).fromNs()).isLessThanOrEqualTo(madeNs);
  }

  @Test
  void aFirstTradeCountsOnceAlthoughItsVolumeLookedLikeTheSnapshots() {
    Gateway early = Gateway.started("");
    early.logOn();
    early.send("y", "320=list|560=0|146=1|55=FIBXH7|48=FIE|22=8|461=FFICSX");
    early.book("FIBXH7", "2@9014", "10@9015");
    early.send("W", "55=FIBXH7|268=1|269=B|271=4");
    early.trade("T1", 4, "9015");
    early.settle();
    early.answerFor(1500);
    assertThat(early.rig.seen.all(Trade.class))
        .extracting(Trade::sessionVolume)
        .containsExactly(4L);
    assertThat(early.rig.seen.all(Statistics.class))
        .extracting(Statistics::volume)
        .containsOnly(4L);
    assertThat(early.rig.seen.all(Gap.class)).isEmpty();
  }

  @Test
  void aLaterTradeWithTheSizeOfTheSnapshotsVolumeAddsToThatVolume() {
    Gateway late = Gateway.started("");
    late.logOn();
    late.send("y", "320=list|560=0|146=1|55=FIBXH7|48=FIE|22=8|461=FFICSX");
    late.book("FIBXH7", "2@9014", "10@9015");
    late.send("W", "55=FIBXH7|268=1|269=B|271=4");
    late.settle();
    late.answerFor(1500);
    late.send(
        "W", "55=FIBXH7|268=1|269=2|270=9015|271=4|880=T1|768=1|769=" + late.ago(0) + "|770=1");
    late.send("W", "55=FIBXH7|268=1|269=B|271=8");
    late.answerFor(1500);
    assertThat(late.rig.seen.all(Trade.class)).hasSize(1);
    assertThat(late.rig.seen.last(Statistics.class).volume()).isEqualTo(8);
    assertThat(late.rig.seen.all(Gap.class)).isEmpty();
  }

  @Test
  void aReportThatWaitedForItsVolumeDoesNotPutOffDataSilence() {
    Gateway quiet = Gateway.started("data-silence = 4s");
    quiet.logOn();
    quiet.snapshot();
    quiet.send("W", "55=FIBXH7|864=1|865=205|867=8990|268=1|269=2|271=50|880=T2");
    quiet.answerFor(3900);
    assertThat(quiet.rig.seen.all(Trade.class)).hasSize(1);
    assertThat(quiet.rig.seen.isLive(FUTURE)).isTrue();
    quiet.answerFor(200);
    assertThat(quiet.rig.seen.isLive(FUTURE)).isFalse();
  }

  @Test
  void aReplayedCountertradeHidesNoTradeWithoutAnId() {
    prices("268=2|269=2|270=9015|271=3|880=T1|269=B|271=3");
    gateway.drop();
    gateway.resume();
    prices("268=1|269=B|271=6");
    prices("268=1|269=B|271=3");
    prices("864=2|865=201|868=0|865=204|868=T1|268=1|269=2|270=9015|271=3|880=T2");
    gateway.settle();
    gateway.answerFor(1500);
    assertThat(seen.all(TradeCancel.class)).hasSize(1);
    assertThat(seen.all(Gap.class)).extracting(Gap::missedVolume).containsExactly(3L);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aContractsFirstStatisticsAfterTheSnapshotMayHoldATradeAndTheDailyFigures(boolean dated) {
    gateway.answerFor(5000);
    gateway.send("BK", "980=A|146=1|55=NEW");
    String time = dated ? "|768=1|769=" + gateway.ago(0) + "|770=1" : "";
    gateway.send("W", "55=NEW|268=3|269=2|270=7|271=4|880=T1" + time + "|269=B|271=4|269=C|271=0");
    gateway.answerFor(1500);
    assertThat(seen.all(Trade.class)).extracting(Trade::size).containsExactly(4L);
    assertThat(seen.all(Gap.class)).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"0, 0", "0, 3000", "50, 0"})
  void aTradeOffTheBookThatStatesNoVolumeCountsOnlyIfTheVolumeFollows(int rise, int pauseMs) {
    prices("268=2|269=2|270=9015|271=4|880=T1|269=B|271=4");
    prices("864=1|865=205|867=8990|268=1|269=2|271=50|880=T2");
    gateway.answerFor(pauseMs);
    if (rise > 0) {
      prices("268=1|269=B|271=" + (4 + rise));
    }
    prices("268=2|269=2|270=9015|271=2|880=T3|269=B|271=" + (6 + rise));
    gateway.answerFor(1500);
    assertThat(seen.all(Trade.class))
        .extracting(Trade::venueId, Trade::countsForVolume)
        .containsExactly(tuple("T1", true), tuple("T2", rise > 0), tuple("T3", true));
    assertThat(seen.all(Statistics.class)).extracting(Statistics::volume).isSorted();
    assertThat(seen.all(Gap.class)).isEmpty();
  }

  @Test
  void aWithheldTradeWhoseDetailsHaveComeExplainsNoLaterShortfall() {
    prices("268=1|269=B|271=500");
    prices("864=1|865=205|867=9000|268=1|269=2|1934=13|880=T1");
    prices("864=2|865=204|868=T1|865=205|867=9000|268=1|269=2|271=500|1934=19|880=T2");
    prices("268=1|269=B|271=509");
    gateway.answerFor(1500);
    assertThat(seen.all(Gap.class)).extracting(Gap::missedVolume).containsExactly(9L);
  }

  private void prices(String fields) {
    gateway.send("W", "55=FIBXH7|" + fields);
  }

  @Test
  void theAggressorIsKeptIfTheGatewayEverStatesIt() {
    prices("268=1|269=2|270=9015|271=1|2446=2|880=T1");
    assertThat(seen.last(Trade.class).aggressor()).isEqualTo(Side.SELL);
  }
}
