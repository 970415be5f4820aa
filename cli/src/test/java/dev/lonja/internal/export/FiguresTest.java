package dev.lonja.internal.export;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.grpc.ApiEvents;
import dev.lonja.internal.json.Json;
import dev.lonja.internal.log.Entry;
import dev.lonja.internal.model.Figure;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Statistics;
import dev.lonja.internal.output.Lines;
import dev.lonja.internal.records.RecordWriter;
import dev.lonja.v1.Event;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class FiguresTest {
  /** It fails for a figure that lacks its constant in the schema, or its field in the API. */
  @ParameterizedTest
  @EnumSource
  void aFigureTravelsFromARecordToEveryOutput(Figure figure) {
    Statistics day =
        Statistics.builder(InstrumentId.parse("X:A"), LocalDate.EPOCH)
            .set(figure, 1_500_000_000)
            .build();
    var read = new RecordWriter().write(day, "feed", 1).event();
    Event event = ApiEvents.of(new Entry(read, "feed", 1, 1, 2), 1);
    String value = figure.isPrice() ? "1.5" : "15000000";

    assertThat(Json.line(event))
        .contains('"' + figure.label() + "\":" + (figure.isPrice() ? '"' + value + '"' : value));
    assertThat(Lines.line(event)).contains(" " + figure.label() + "=" + value);
    Map<String, BigDecimal> numbers = new HashMap<>();
    for (Column column : Columns.of(Dataset.STATISTICS)) {
      if (column.cell().apply(new Row(event, 1, false, 0, 0)) instanceof BigDecimal number) {
        numbers.put(column.name(), number);
      }
    }
    assertThat(numbers).containsOnlyKeys(figure.label());
    assertThat(numbers.get(figure.label())).isEqualByComparingTo(value);
  }

  @Test
  void theReleasedColumnsKeepTheirPlaces() {
    assertThat(Columns.of(Dataset.STATISTICS))
        .map(Column::name)
        .startsWith(
            """
            time instrument trading_day open high low last last_size vwap auction_price close
            settlement previous_settlement high_bid low_ask volume open_interest turnover gap
            source venue_time receive_time"""
                .split("\\s+"));
  }
}
