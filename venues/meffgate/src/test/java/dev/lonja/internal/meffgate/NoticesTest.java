package dev.lonja.internal.meffgate;

import static dev.lonja.internal.meffgate.Gateway.FUTURE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.connector.Counter;
import dev.lonja.internal.model.News;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Rfq;
import dev.lonja.internal.model.Side;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.testkit.Recording;
import java.time.Instant;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Requests for quote (chapter 7) and news (chapter 8). */
class NoticesTest {
  private final Gateway gateway = Gateway.live();
  private final Recording seen = gateway.rig.seen;

  @Test
  void theFlowOfSection73NeverTouchesTheBook() {
    gateway.send("6", "23=AA|28=N|55=FIBXH7|54=1|27=15000");
    answer("268=2|269=0|270=9000|271=50|269=1|270=9030|271=60");
    gateway.send("6", "23=AA|28=R|55=FIBXH7|54=1|27=13000");
    answer("268=1|269=1|270=9025|271=60");
    gateway.send("6", "23=AA|28=C|55=FIBXH7|54=1|27=0");
    answer("268=1|269=1|271=0");

    assertThat(seen.all(Rfq.class))
        .allMatch(rfq -> rfq.id().equals("AA"))
        .extracting(rfq -> rfq.action() + " " + rfq.size() + " " + rfq.bids() + "|" + rfq.asks())
        .containsExactly(
            "NEW 15000 |",
            "QUOTES -1 50@9000|60@9030",
            "REPLACE 13000 |",
            "QUOTES -1 50@9000|60@9025",
            "CANCEL 0 |",
            "QUOTES -1 |");
    assertThat(seen.everLive).containsExactly(FUTURE + " 2@9014 | 10@9015");
  }

  @ParameterizedTest
  @CsvSource({"1, BUY", "2, SELL", "7,"})
  void everyFieldOfAnIndicationIsKept(String code, Side side) {
    gateway.send(
        "6",
        "23=AA|28=N|55=FIBXH7|454=1|455=ES0B|456=4|54=%s|27=5|44=9014.5|25=H".formatted(code)
            + "|60=20270112-14:59:00|336=115");

    Rfq rfq = seen.last(Rfq.class);
    assertThat(rfq).extracting("side", "price").containsExactly(side, Prices.parse("9014.5"));
    assertThat(rfq.details()).hasToString("{IOIQltyInd=H, TradingSessionID=115}");
    assertThat(Times.toInstant(rfq.timeNs())).hasToString("2027-01-12T14:59:00Z");
  }

  @Test
  void estimatedPricesAreDetails() {
    answer("268=2|269=E|270=9020|271=5|273=15:00:00|336=115|269=F|270=9010|271=6|336=115");

    assertThat(seen.last(Rfq.class).details())
        .hasToString(
            "{EstimatedBuyMidPrice=9010, EstimatedBuyMidSize=6, EstimatedSellMidPrice=9020,"
                + " EstimatedSellMidSize=5, TradingSessionID=115}");
  }

  @Test
  void quotesOfAnRfqModeStayOutOfTheBookEvenWithoutAStreamId() {
    gateway.send("W", "55=FIBXH7|268=1|269=0|270=1|271=1|336=115");

    assertThat(seen.last(Rfq.class).bids()).hasToString("1@1");
    assertThat(seen.levels(FUTURE)).isEqualTo("2@9014 | 10@9015");
  }

  @Test
  void aTradeIsNotLostForSharingAMessageWithAnRfq() {
    answer("268=1|269=2|270=9020|271=50|336=115|880=T1");
    gateway.send("W", "55=FIBXH7|268=2|269=2|270=9021|271=1|880=T2|269=E|270=9020|271=5");

    assertThat(seen.all(Trade.class)).extracting(Trade::venueId).containsExactly("T1", "T2");
    assertThat(gateway.rig.counter(Counter.UNKNOWN_CODES)).isZero();
  }

  @ParameterizedTest
  @CsvSource({"61=0, NORMAL", "61=1, FLASH", "61=2, BACKGROUND", "9999=x, NORMAL"})
  void newsHasItsHeadlineTextUrgencyAndTime(String field, News.Urgency urgency) {
    gateway.send("B", "42=20270112-14:00:00|" + field + "|148=Aviso|33=1|58=Subasta en España");

    long timeNs = Times.of(Instant.parse("2027-01-12T14:00:00Z"));
    assertThat(seen.all(News.class))
        .containsExactly(new News("XMRV", "Aviso", "Subasta en España", urgency, timeNs));
  }

  private void answer(String entries) {
    gateway.send("W", "1500=AA|55=FIBXH7|" + entries);
  }
}
