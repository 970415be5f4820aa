package dev.lonja.internal.fix42;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.model.Figure;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Statistics;
import dev.lonja.internal.testkit.Recording;
import java.time.Duration;
import java.time.LocalDate;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DayFiguresTest {
  private static final LocalDate TODAY = LocalDate.of(2027, 1, 12);
  private static final String HIGH = "7|270=12";
  private static final String SETTLEMENT = "6|270=11";

  private final Broker broker = Broker.loggedOn("");
  private final Recording seen = broker.rig.seen;

  @ParameterizedTest
  @ValueSource(strings = {"273=20:59:00", "272=20270111", "272=20270111|273=09:00:00"})
  void figuresWhoseLastTradeIsOfYesterdayAreDatedYesterday(String time) {
    broker.snapshot("55=ABC|387=900", "2|270=10|271=4|" + time, HIGH, SETTLEMENT);

    assertThat(seen.last(Statistics.class))
        .extracting(
            Statistics::tradingDay,
            Statistics::volume,
            Statistics::last,
            s -> s.get(Figure.HIGH),
            s -> s.get(Figure.SETTLEMENT))
        .containsExactly(TODAY.minusDays(1), 900L, price(10), price(12), price(11));
  }

  @Test
  void statisticsThatFollowYesterdaysTradeInTheSameAnswerAreOfYesterdayToo() {
    broker.snapshot("55=ABC", "2|270=10|271=4|273=20:59:00");
    broker.snapshot("55=ABC|387=900", HIGH);

    assertThat(seen.all(Statistics.class)).allMatch(each -> each.tradingDay().isBefore(TODAY));
  }

  @Test
  void figuresThatStandOvernightKeepTheirDayUntilTheFirstTrade() {
    String[] figures = {"2|270=10|271=4|273=14:00:00", HIGH, SETTLEMENT};
    broker.snapshot("55=ABC|387=900", figures);
    broker.stayAway(Duration.ofDays(1));
    broker.snapshot("55=ABC|387=900", figures);
    assertThat(seen.last(Statistics.class).tradingDay()).isEqualTo(TODAY);

    broker.snapshot("55=ABC|387=3", "2|270=9|271=3|273=15:00:00", "8|270=9", SETTLEMENT);
    assertThat(seen.last(Statistics.class))
        .extracting(
            Statistics::tradingDay,
            Statistics::volume,
            s -> s.get(Figure.HIGH),
            s -> s.get(Figure.SETTLEMENT),
            s -> s.get(Figure.PREVIOUS_SETTLEMENT))
        .containsExactly(TODAY.plusDays(1), 3L, Prices.NONE, Prices.NONE, price(11));
  }

  @Test
  void aFigureWithAnEarlierDateIsNotTodays() {
    broker.snapshot(
        "55=ABC|387=0",
        "2|270=10|271=4|273=20:59:00",
        SETTLEMENT + "|272=20270111",
        "5|270=10|272=20270111");

    assertThat(seen.last(Statistics.class))
        .extracting(
            Statistics::tradingDay,
            Statistics::last,
            s -> s.get(Figure.CLOSE),
            s -> s.get(Figure.SETTLEMENT),
            s -> s.get(Figure.PREVIOUS_SETTLEMENT),
            Statistics::details)
        .containsExactly(
            TODAY, Prices.NONE, Prices.NONE, Prices.NONE, price(11), Map.of("PreviousClose", "10"));
  }

  @Test
  void theLastPriceIsUnknownWhileNothingShowsWhichEndOfAListIsNewest() {
    broker.snapshot("55=ABC", "2|270=3|271=1", "2|270=2|271=1");
    assertThat(seen.last(Statistics.class).last()).isEqualTo(Prices.NONE);

    broker.snapshot("55=ABC", "2|270=4|271=1", "2|270=3|271=1");
    assertThat(seen.last(Statistics.class).last()).isEqualTo(price(4));
  }

  private static long price(int whole) {
    return whole * Prices.ONE;
  }
}
