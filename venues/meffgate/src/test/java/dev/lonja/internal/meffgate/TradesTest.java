package dev.lonja.internal.meffgate;

import static dev.lonja.internal.meffgate.Gateway.FUTURE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.lonja.internal.connector.Counter;
import dev.lonja.internal.model.Amount;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Side;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Statistics;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.model.TradeCancel;
import dev.lonja.internal.testkit.Recording;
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
        .extracting("last", "lastSize")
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
  void aNumberOnALaterTradeIsANewTradeWhichACountertradeThenUndoes() {
    prices("268=1|269=2|270=9015|271=1|880=T1|768=1|769=20270112-15:00:01.250000|770=1");
    prices("268=1|269=2|270=9015|271=1|880=T1|273=15:00:01");
    prices("268=1|269=2|270=9015|271=4|880=T1|273=15:00:02");
    prices("268=1|269=2|270=9015|271=1|880=T1|273=15:00:01");
    refer("T2", "271=4");

    assertThat(seen.all(Trade.class))
        .extracting(Trade::id)
        .containsExactly(FIRST + "t54001000", FIRST + "t54002000");
    assertThat(seen.last(TradeCancel.class).id()).isEqualTo(FIRST + "t54002000");
  }

  @Test
  void aCountertradeCancelsOnceAndATradeThatThenReplacesItIsNew() {
    gateway.trade("T1", 4, "9015");
    refer("T2", "271=4");
    refer("T2", "271=4");
    refer("T3", "271=4");

    assertThat(seen.all(TradeCancel.class))
        .extracting("id", "size", "details.TrdMatchID", "details.OriginalTradeType")
        .containsExactly(tuple(FIRST, 4L, "T2", "0"));
    assertThat(seen.all(Trade.class))
        .extracting("venueId", "corrects", "parent")
        .containsExactly(tuple("T1", null, null), tuple("T3", null, null));
  }

  @Test
  void aCountertradeOfATradeNeverSeenIsKnownByTheVolumesFall() {
    prices("268=1|269=B|271=10");
    prices("864=3|865=201|868=0|865=204|868=T1|865=205|867=1|268=2|269=2|271=4|880=T2|269=B|271=6");

    assertThat(seen.last(TradeCancel.class).id()).isEqualTo(FIRST);
    assertThat(seen.all(Trade.class)).isEmpty();
  }

  @Test
  void anAmendmentCorrectsItsOriginal() {
    gateway.trade("T1", 4, "9015");
    refer("T2", "271=3");

    assertThat(seen.last(Trade.class)).extracting("corrects", "size").containsExactly(FIRST, 3L);
    assertThat(seen.all(TradeCancel.class)).isEmpty();
  }

  @Test
  void theLastTradeOfASnapshotIsHistoryButOneMadeSinceTheLogonIsNot() {
    Gateway fresh = Gateway.started("");
    String trade = "|268=1|269=2|270=1|271=1|880=T1|768=1|769=%s|770=1";
    fresh.logOn();
    fresh.pass(5);
    fresh.send("W", "55=OLD" + trade.formatted(fresh.ago(60_000)));
    fresh.send("W", "55=UNDATED|268=1|269=2|270=1|271=1|880=T1");
    fresh.send("W", "55=NEW" + trade.formatted(fresh.ago(1)));
    fresh.settle();
    fresh.send("W", "55=OLD" + trade.formatted(fresh.ago(60_300)));

    assertThat(fresh.rig.seen.all(Trade.class))
        .extracting(Trade::id)
        .containsExactly("XMRV:NEW/2027-01-12/T1t54000000");
    assertThat(fresh.rig.seen.all(Statistics.class)).allMatch(day -> day.last() == Prices.ONE);
  }

  private void refer(String matchId, String size) {
    prices(
        "864=3|865=201|868=0|865=204|868=T1|865=205|867=9015|268=1|269=2|"
            + size
            + "|880="
            + matchId);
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
