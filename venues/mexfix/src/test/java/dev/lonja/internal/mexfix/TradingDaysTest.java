package dev.lonja.internal.mexfix;

import static dev.lonja.internal.mexfix.Gateway.trade;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.model.Figure;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Session;
import dev.lonja.internal.model.Statistics;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.testkit.Recording;
import java.time.Duration;
import java.time.LocalDate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Which day statistics belong to. The feed starts on a Tuesday, at 09:00 in Mexico City. */
class TradingDaysTest {
  private static final LocalDate TUESDAY = LocalDate.of(2027, 1, 12);
  private static final String STATISTICS = "35=W|262=1|55=IPC MR27|268=";
  private static final String CLEARED = STATISTICS + "2|269=6|270=101|286=4|269=B|271=0";

  private final Gateway gateway = Gateway.loggedOn("mexfix", "");
  private final Recording seen = gateway.rig.seen;

  private void send(String message) {
    gateway.peer.send(message);
  }

  private LocalDate day() {
    return seen.last(Statistics.class).tradingDay();
  }

  private void nextDay() {
    gateway.comeBackAfter(Duration.ofDays(1));
  }

  @ParameterizedTest
  @CsvSource({
    "4, 3|269=6|270=101|286=1|269=7|270=105|269=B|271=500",
    "3, 3|269=6|270=101|286=1|269=7|270=105|269=B|271=500",
    "4, 2|269=2|270=101|271=4|273=14:00:00|269=B|271=500",
    "3, 2|269=2|270=101|271=4|273=20:59:00|269=B|271=500",
    "2, 2|269=2|270=101|271=4|273=20:59:00|269=B|271=500",
    "2, 3|269=2|270=101|271=4|273=20:59:00|269=6|270=101|286=1|269=B|271=500"
  })
  void yesterdaysFiguresAtAStartAreDatedYesterdayAndTheirEndIsNoGap(int status, String entries) {
    send("35=h|336=MexDer|340=" + status);
    send(STATISTICS + entries);
    assertThat(day()).isEqualTo(TUESDAY.minusDays(1));
    assertThat(seen.last(Statistics.class).volume()).isEqualTo(500);

    send("35=h|336=MexDer|340=2");
    send(STATISTICS + entries);
    assertThat(day()).isEqualTo(TUESDAY.minusDays(1));
    send(CLEARED);
    assertThat(day()).isEqualTo(TUESDAY);
    assertThat(seen.last(Statistics.class))
        .extracting(
            Statistics::last, day -> day.get(Figure.HIGH), day -> day.get(Figure.SETTLEMENT))
        .containsOnly(Prices.NONE);
    send(trade("2@102", "15:00:00", 2));
    assertThat(gateway.facts()).containsExactly("2@102");
  }

  @Test
  void yesterdaysVolumeWithoutYesterdaysLastTradeIsTodays() {
    send("35=h|336=MexDer|340=4");
    send(trade("4@101", "20:59:00", 500));
    send("35=h|336=MexDer|340=2");
    send(STATISTICS + "1|269=B|271=500");
    assertThat(day()).isEqualTo(TUESDAY);
    assertThat(gateway.facts()).containsExactly("UNEXPLAINED_VOLUME 500");
  }

  @Test
  void theDaysFirstTradeMayReplaceThemWithoutAWord() {
    send("35=h|336=MexDer|340=4");
    send(trade("4@101", "20:59:00", 500));
    send("35=h|336=MexDer|340=2");
    send(trade("2@102", "15:00:00", 2));
    assertThat(gateway.facts()).containsExactly("2@102");
    assertThat(day()).isEqualTo(TUESDAY);
  }

  @Test
  void onAMondayTheyAreFridays() {
    gateway.comeBackAfter(Duration.ofDays(6));
    send("35=h|336=MexDer|340=4");
    send(trade("4@101", "20:59:00", 500));
    assertThat(day()).isEqualTo(LocalDate.of(2027, 1, 15));
  }

  @Test
  void figuresAfterTodaysCloseAreTodays() {
    gateway.comeBackAfter(Duration.ofHours(7));
    send("35=h|336=MexDer|340=3");
    send(STATISTICS + "3|269=2|270=101|271=4|273=20:59:00|269=6|270=101|286=1|269=B|271=500");
    assertThat(day()).isEqualTo(TUESDAY);
  }

  @Test
  void tradeTimesThatRunHoursAheadMakeNoFalseSession() {
    send("35=h|336=MexDer|340=2");
    send(trade("4@101", "20:59:00", 500));
    send(trade("2@102", "21:00:00", 502));
    assertThat(gateway.facts()).containsExactly("2@102");
    assertThat(day()).isEqualTo(TUESDAY);
    assertThat(seen.last(Trade.class).timeNs()).isLessThan(gateway.rig.nowNs());
  }

  @Test
  void aSettlementThatBecomesThePreviousOneBeginsASessionWhateverTheDate() {
    send(trade("4@101", "14:00:00", 500));
    send(STATISTICS + "2|269=6|270=101|286=1|269=B|271=500");
    send(CLEARED);
    send(trade("2@102", "15:00:00", 2));
    assertThat(gateway.facts()).containsExactly("2@102");
  }

  @Test
  void aNewDayIsAnnouncedAndCountsFromZero() {
    send(trade("4@101", 500));
    nextDay();
    send(trade("2@102", 30));
    send(trade("1@103", 31));
    assertThat(seen.last(Session.class).tradingDay()).isEqualTo(TUESDAY.plusDays(1));
    assertThat(gateway.facts()).containsExactlyInAnyOrder("DISCONNECTED 30", "1@103");
    assertThat(seen.last(Trade.class).id()).contains("2027-01-13");
  }

  @Test
  void figuresThatAreUnchangedAfterMidnightKeepTheirDay() {
    send(trade("5@101", 5));
    nextDay();
    send(trade("5@101", 5));
    assertThat(day()).isEqualTo(TUESDAY);
    send(trade("5@102", 5));
    assertThat(gateway.facts()).containsExactly("5@102");
    assertThat(day()).isEqualTo(TUESDAY.plusDays(1));
  }

  @Test
  void whatYesterdayAddedAfterTheFeedStoppedIsAGap() {
    send(trade("4@101", "14:00:00", 10));
    nextDay();
    send("35=h|336=MexDer|340=4");
    send(trade("2@102", "20:59:00", 30));
    assertThat(day()).isEqualTo(TUESDAY);
    assertThat(gateway.facts()).containsExactly("DISCONNECTED 20");
  }

  @Test
  void aVolumeThatHappensToEqualYesterdaysIsStillAGap() {
    send(trade("4@101", 10));
    nextDay();
    send(trade("2@102", 10));
    assertThat(gateway.facts()).containsExactly("DISCONNECTED 10");
  }

  @Test
  void contractsEndAfterTheirExpiryOrOnceTheVenueStopsListingThem() {
    send("35=y|146=2|55=DUE|541=20270112|55=DROPPED");
    for (int day = 0; day < 4; day++) {
      nextDay();
      send("35=y|146=1|55=KEPT");
    }
    assertThat(seen.all(Instrument.class))
        .filteredOn(instrument -> instrument.listing() != Instrument.Listing.LISTED)
        .map(instrument -> instrument.instrument() + " " + instrument.listing())
        .containsExactly("XEMD:DUE EXPIRED", "XEMD:DROPPED DELETED");
  }
}
