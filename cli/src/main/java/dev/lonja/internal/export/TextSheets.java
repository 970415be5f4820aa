package dev.lonja.internal.export;

import dev.lonja.internal.json.Fields;
import dev.lonja.internal.json.Json;
import java.io.IOException;
import java.io.Writer;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVPrinter;
import org.jspecify.annotations.Nullable;

/** Tables as lines of text. */
public final class TextSheets {
  private static final CSVFormat CSV = CSVFormat.RFC4180.builder().setRecordSeparator('\n').get();

  /** What a spreadsheet would work out, also after a separator that some regions split cells at. */
  private static final Pattern FORMULA = Pattern.compile("(^|[;\\t\\r\\n])(?=[\\s\"]*[=+\\-@])");

  /** Every time has the same form, which is what readers that guess a column's type need. */
  private static final DateTimeFormatter TIME =
      DateTimeFormatter.ofPattern("uuuu-MM-dd'T'HH:mm:ss.SSSSSSSSS'Z'", Locale.ROOT)
          .withZone(ZoneOffset.UTC);

  private TextSheets() {}

  /** With a line of headings. Text that could be taken for a formula gets a {@code '} before it. */
  public static Sheet csv(List<Column> columns, Writer out) throws IOException {
    CSVPrinter printer = new CSVPrinter(out, CSV);
    printer.printRecord(columns.stream().map(Column::name).toList());
    return new Sheet() {
      @Override
      public void add(Row row) throws IOException {
        for (Column column : columns) {
          printer.print(csvCell(column.cell().apply(row)));
        }
        printer.println();
      }

      @Override
      public void close() throws IOException {
        printer.close(true);
      }
    };
  }

  /** As {@code --json} has it: sizes are numbers, other decimals text, and no value no field. */
  public static Sheet jsonLines(List<Column> columns, Writer out) {
    return new Sheet() {
      @Override
      public void add(Row row) throws IOException {
        Map<String, Object> fields = new LinkedHashMap<>();
        for (Column column : columns) {
          Object cell = column.cell().apply(row);
          if (cell != null) {
            boolean priced = cell instanceof BigDecimal && !Fields.isSize(column.name());
            fields.put(column.name(), priced || cell instanceof Instant ? plain(cell) : cell);
          }
        }
        out.write(Json.line(fields));
        out.write('\n');
      }

      @Override
      public void close() throws IOException {
        out.close();
      }
    };
  }

  private static @Nullable String csvCell(@Nullable Object cell) {
    if (cell instanceof String text) {
      return FORMULA.matcher(text).replaceAll("$1'");
    }
    return cell == null ? null : plain(cell);
  }

  private static String plain(Object cell) {
    if (cell instanceof Instant time) {
      return TIME.format(time);
    }
    return cell instanceof BigDecimal decimal ? decimal.toPlainString() : cell.toString();
  }
}
