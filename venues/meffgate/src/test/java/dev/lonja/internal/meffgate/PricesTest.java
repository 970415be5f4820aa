package dev.lonja.internal.meffgate;

import static dev.lonja.internal.meffgate.Gateway.FUTURE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.connector.Counter;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.Figure;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Statistics;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.testkit.Recording;
import java.util.List;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Books and statistics of Market Data Snapshot Full Refresh (6.5.10). */
class PricesTest {
  private final Gateway gateway = Gateway.live();
  private final Recording seen = gateway.rig.seen;

  @Test
  void exampleOneOfSection44() {
    prices("268=3|269=0|270=9014|271=2|269=0|270=9012|271=6|269=1|270=9015|271=10");
    assertLive("2@9014 6@9012 | 10@9015");

    prices("268=1|269=0|270=9014|271=2");
    assertLive("2@9014 | 10@9015");

    prices("268=1|269=0|270=9014|271=0");
    assertLive("| 10@9015");
  }

  @Test
  void anEventsPositionIsThePairOfItsMessage() {
    prices("268=1|269=0|270=9014|271=3");
    assertThat(seen.positions).endsWith("BOOK " + ('S' << 8 | '1') + "/" + gateway.applSeqNum);
    gateway.applId = "20270112";
    prices("268=1|269=0|270=9014|271=4");
    assertThat(seen.positions).contains("BOOK 20270112/" + gateway.applSeqNum);
  }

  @Test
  void aLevelHasItsOrdersAndItsPlaceAndTheBookItsTime() {
    gateway.send(
        "W",
        "262=prices1|1301=BMEX|1300=XMRV|55=FIBXH7|454=1|455=ES0B|456=4|268=2"
            + "|269=0|270=9012|271=6|336=100|346=3|1023=2"
            + "|269=0|270=9014|271=2|273=14:59:59.999001|336=100|346=1|1023=1");

    Book book = seen.last(Book.class);
    assertLive("2@9014 6@9012 | 10@9015");
    assertThat(List.of(book.bids().orders(0), book.bids().orders(1))).containsExactly(1L, 3L);
    assertThat(Times.toInstant(book.timeNs())).hasToString("2027-01-12T14:59:59.999001Z");
  }

  @Test
  void aPriceOfZeroIsMarketOrdersExceptOnAStrategy() {
    gateway.book("FIBXH7", "7@0 2@9014", null);
    assertLive("7@market 2@9014 | 10@9015");

    gateway.book("S", "7@0", "");
    gateway.send("y", "146=1|55=S|555=2|600=FIBXH7|624=1|600=FIBXJ7|624=2");
    assertThat(seen.levels("XMRV:S")).isEqualTo("7@0 |");
  }

  @Test
  void everyEntryTypeHasItsPlaceAndWhatIsLeftOutIsUnchanged() {
    prices(
        "864=2|865=213|867=1.25|865=214|867=1.5|268=11|269=2|270=1|271=20|269=4|270=2"
            + "|269=6|270=3|811=0.5|1188=21.5|269=7|270=4|269=8|270=5|269=9|270=6"
            + "|269=B|271=3000000000|381=27045000000000.5|269=C|271=40"
            + "|269=M|270=7|811=0.4|1188=20|269=N|270=8|269=O|270=9");
    prices("268=2|269=7|270=10|269=Z|270=1");

    Statistics day = seen.last(Statistics.class);
    assertThat(
            LongStream.of(
                    day.last(),
                    day.get(Figure.OPEN),
                    day.get(Figure.SETTLEMENT),
                    day.get(Figure.HIGH),
                    day.get(Figure.LOW),
                    day.get(Figure.VWAP),
                    day.get(Figure.PREVIOUS_SETTLEMENT),
                    day.get(Figure.HIGH_BID),
                    day.get(Figure.LOW_ASK))
                .mapToObj(Prices::format))
        .containsExactly("1", "2", "3", "10", "5", "6", "7", "8", "9");
    assertThat(day)
        .extracting(
            s -> s.get(Figure.LAST_SIZE),
            Statistics::volume,
            s -> s.get(Figure.OPEN_INTEREST),
            Statistics::turnover)
        .hasToString("[20, 3000000000, 40, 27045000000000.5]");
    assertThat(day.details())
        .hasToString(
            "{CurrentForwardPrice=1.25, PreviousForwardPrice=1.5, PriceDelta=0.5,"
                + " PriorPriceDelta=0.4, PriorVolatility=20, Volatility=21.5}");
    assertThat(seen.all(Trade.class)).extracting(Trade::size).containsExactly(20L);
    assertThat(gateway.rig.counter(Counter.UNKNOWN_CODES)).isEqualTo(1);
    assertLive("2@9014 | 10@9015");
  }

  @Test
  void aSettlementWithoutAPriceIsZeroOnlyForAnOption() {
    prices("268=1|269=6");
    assertThat(seen.last(Statistics.class).get(Figure.SETTLEMENT)).isEqualTo(Prices.NONE);
    gateway.send("y", "146=1|55=CALL|201=1");
    gateway.send("W", "55=CALL|268=1|269=6");
    assertThat(seen.last(Statistics.class).get(Figure.SETTLEMENT)).isZero();
  }

  @Test
  void theOpeningPriceOutlastsAVolatilityAuctionWhosePriceEndsWithIt() {
    gateway.send("f", "55=FIBXH7|326=17");
    prices("268=2|269=2|270=9000|271=1|880=T1|269=4|270=9000");
    gateway.send("f", "55=FIBXH7|326=21");
    prices("268=1|269=4|270=9100");
    assertOpenAndAuction("9000", "9100");
    gateway.send("f", "55=FIBXH7|326=17");
    assertOpenAndAuction("9000", "none");
    prices("268=2|269=2|270=9101|271=1|880=T2|269=4|270=9101");
    assertOpenAndAuction("9000", "none");
  }

  @Test
  void theOpeningAuctionGivesTheOpenOnlyOnceItHasTraded() {
    gateway.send("h", "336=100|340=2|625=2");
    prices("268=1|269=4|270=9005");
    prices("268=1|269=4|270=9010");
    assertOpenAndAuction("none", "9010");
    prices("268=1|269=2|270=9010|271=7|880=T1");
    gateway.send("h", "336=100|340=2|625=3");
    assertOpenAndAuction("9010", "none");
  }

  @ParameterizedTest
  @CsvSource({"21 17, 9100", "21 17 21 17, none"})
  void aSnapshotAfterAVolatilityAuctionLeavesTheOpenUnknown(String statuses, String open) {
    Gateway fresh = Gateway.started("");
    fresh.logOn();
    Stream.of(statuses.split(" ")).forEach(status -> fresh.send("f", "55=A|326=" + status));
    fresh.send("W", "55=A|268=2|269=2|270=9100|271=1|269=4|270=9100");
    assertThat(text(fresh.rig.seen.last(Statistics.class).get(Figure.OPEN))).isEqualTo(open);
  }

  @Test
  void onAStrategyZeroIsMarketOrdersIfABetterPriceFollows() {
    gateway.send("y", "146=1|55=S|167=R");
    gateway.book("S", "7@0 2@5", "7@0 2@6");
    assertThat(seen.levels("XMRV:S")).isEqualTo("7@market 2@5 | 7@0 2@6");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "268=1|269=0|270=9013",
        "268=2|269=0|270=9014|271=2|269=0|271=6",
        "268=1|269=0|270=9012|271=6|1023=2",
        "268=1|269=0|270=9013|271=-1",
        "268=1|269=0|270=9013|271=1|270=9012|271=1",
        "268=1|269=0|270=9013|271=1|273=25:00:00",
        "269=0|270=9013|271=1"
      })
  void aSideThatCannotBeWholeIsRefused(String entries) {
    prices(entries);

    assertThat(gateway.rig.counter(Counter.BAD_MESSAGES)).isEqualTo(1);
    assertThat(seen.levels(FUTURE)).isEqualTo("2@9014 | 10@9015");
    assertThat(seen.isLive(FUTURE)).isFalse();
  }

  @Test
  void aSideMayHaveAThousandLevelsAndNoMore() {
    prices("268=1000" + "|269=0|270=1|271=1".repeat(1000));
    assertThat(seen.last(Book.class).bids().depth()).isEqualTo(1000);

    prices("268=1001" + "|269=0|270=1|271=1".repeat(1001));
    assertThat(gateway.rig.counter(Counter.BAD_MESSAGES)).isEqualTo(1);
  }

  @Test
  void aMessageThatIsNotReadEndsLivenessUnlessItCannotChangeABook() {
    gateway.send("AE", "55=FIBXH7");
    assertLive("2@9014 | 10@9015");
    gateway.send("X", "268=1|279=2|269=0|55=FIBXH7|270=9014");
    assertThat(gateway.rig.counter(Counter.UNKNOWN_MESSAGES)).isEqualTo(2);
    gateway.resume();
    gateway.settle();
    assertThat(seen.isLive(FUTURE)).isFalse();
    gateway.idleUntilLeft();
    assertThat(gateway.logOn()).isEqualTo("none");
  }

  @Test
  void anEmptyBookOfACrossModeIsNotTheOrderBook() {
    prices("268=2|269=0|271=0|336=102|269=1|271=0|336=102");
    assertLive("2@9014 | 10@9015");
  }

  @Test
  void aPriceOfZeroIsNoFigureExceptOnAStrategy() {
    String zeros =
        "268=7|269=2|270=0|271=0|269=4|270=0|269=7|270=0|269=8|270=0|269=9|270=0"
            + "|269=N|270=0|269=O|270=0";
    List<Figure> figures =
        List.of(
            Figure.LAST,
            Figure.OPEN,
            Figure.HIGH,
            Figure.LOW,
            Figure.VWAP,
            Figure.HIGH_BID,
            Figure.LOW_ASK);
    prices("268=1|269=7|270=9015");
    prices(zeros);
    assertThat(figures).map(seen.last(Statistics.class)::get).containsOnly(Prices.NONE);

    gateway.send("y", "146=1|55=S|167=R");
    gateway.send("W", "55=S|" + zeros.replace("271=0", "271=1"));
    assertThat(figures).map(seen.last(Statistics.class)::get).containsOnly(0L);
  }

  private void prices(String fields) {
    gateway.send("W", "55=FIBXH7|" + fields);
  }

  private void assertLive(String levels) {
    assertThat(seen.levels(FUTURE)).isEqualTo(levels);
    assertThat(seen.isLive(FUTURE)).isTrue();
  }

  private void assertOpenAndAuction(String open, String auction) {
    Statistics day = seen.last(Statistics.class);
    assertThat(List.of(text(day.get(Figure.OPEN)), text(day.get(Figure.AUCTION_PRICE))))
        .containsExactly(open, auction);
  }

  private static String text(long price) {
    return price == Prices.NONE ? "none" : Prices.format(price);
  }
}
