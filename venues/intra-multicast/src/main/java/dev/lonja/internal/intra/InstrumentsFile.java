package dev.lonja.internal.intra;

import dev.lonja.internal.connector.Limits;
import dev.lonja.internal.model.Amount;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.InstrumentBuilder;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Text;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/**
 * The user's table of instrument numbers, their symbols, and whatever else overrides the catalog.
 */
final class InstrumentsFile {
  private static final int MAX_SYMBOL = 100;
  private static final Set<String> NO_VALUE =
      Set.of("", "-", "n/a", "#n/a", "na", "null", "nan", "none");

  private enum Column {
    NUMBER("instrumentnumber", "numero"),
    SYMBOL("simbolo"),
    KIND,
    DESCRIPTION,
    ROOT("class"),
    UNDERLYING,
    ISIN,
    CFI,
    CURRENCY,
    MATURITY,
    EXPIRY,
    LAST_TRADING_DAY,
    RIGHT("putcall"),
    STRIKE,
    TICK("ticksize"),
    MULTIPLIER("contractsize"),
    QUOTATION,
    SEGMENT;

    private final String names;

    Column(String... aliases) {
      names = " " + Sheet.plain(name()) + " " + String.join(" ", aliases) + " ";
    }

    boolean isCalled(String heading) {
      return !heading.isEmpty() && names.contains(" " + heading + " ");
    }

    String title() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  private final Sheet sheet;
  private final String market;
  private final Map<Column, Integer> columns = new EnumMap<>(Column.class);
  private final Cells cells;

  private InstrumentsFile(Sheet sheet, String market) {
    this.sheet = sheet;
    this.market = market;
    for (int i = 0; i < sheet.header().size(); i++) {
      for (Column column : Column.values()) {
        if (column.isCalled(sheet.header().get(i)) && columns.put(column, i) != null) {
          throw new IllegalArgumentException("it has two columns for " + column.title());
        }
      }
    }
    cells =
        new Cells(
            sheet.separator(),
            all(Column.STRIKE, Column.TICK, Column.MULTIPLIER),
            all(Column.MATURITY, Column.EXPIRY, Column.LAST_TRADING_DAY));
  }

  /** The definitions by number, or an {@link IllegalArgumentException} that names file and line. */
  static Map<Integer, Instrument> read(Path file, String market) {
    try {
      Sheet sheet =
          Sheet.read(file, InstrumentsFile::isHeader)
              .orElseThrow(
                  () ->
                      new IllegalArgumentException(
                          "no row names the columns: begin with number,symbol"));
      return new InstrumentsFile(sheet, market).rows();
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(file + ": " + e.getMessage(), e);
    }
  }

  private static boolean isHeader(List<String> names) {
    return names.stream().anyMatch(Column.NUMBER::isCalled)
        && names.stream().anyMatch(Column.SYMBOL::isCalled);
  }

  private Map<Integer, Instrument> rows() {
    if (sheet.rows().size() > Limits.INSTRUMENTS) {
      throw new IllegalArgumentException("it has more than " + Limits.INSTRUMENTS + " rows");
    }
    Map<Integer, Instrument> byNumber = new LinkedHashMap<>();
    Map<InstrumentId, Integer> numbers = new HashMap<>();
    for (Sheet.Row row : sheet.rows()) {
      if (isRemark(row)) {
        continue;
      }
      if (row.cells().stream().skip(sheet.header().size()).anyMatch(cell -> !cell.isEmpty())) {
        throw fault(row, "it has more cells than the header: quote any that holds the separator");
      }
      int number = required(row, Column.NUMBER, cells::whole);
      Instrument definition = definition(row);
      Instrument earlier = byNumber.put(number, definition);
      Integer other = numbers.put(definition.instrument(), number);
      if (earlier != null && !earlier.equals(definition)) {
        throw fault(row, "number " + number + " has an earlier row that differs: keep one");
      }
      if (other != null && other != number) {
        throw fault(row, "number " + other + " has this symbol too: give each its own");
      }
    }
    return Collections.unmodifiableMap(byNumber);
  }

  /** A comment, the header again, or a total or a note with no symbol and no number. */
  private boolean isRemark(Sheet.Row row) {
    String number = cell(row, Column.NUMBER);
    return row.cell(0).startsWith("#")
        || Column.NUMBER.isCalled(Sheet.plain(number))
        || Sheet.plain(row.cell(0)).equals("total")
        || (cell(row, Column.SYMBOL).isEmpty()
            && (number.isEmpty() || Character.isLetter(number.charAt(0))));
  }

  private Instrument definition(Sheet.Row row) {
    InstrumentBuilder builder = Instrument.builder(required(row, Column.SYMBOL, this::id));
    optional(row, Column.KIND, text -> choice(text, Instrument.Kind.values()))
        .ifPresent(builder::kind);
    optional(row, Column.DESCRIPTION, text -> text).ifPresent(builder::description);
    optional(row, Column.ROOT, text -> text).ifPresent(builder::root);
    optional(row, Column.UNDERLYING, text -> text).ifPresent(builder::underlying);
    optional(row, Column.ISIN, InstrumentsFile::upper).ifPresent(builder::isin);
    optional(row, Column.CFI, InstrumentsFile::upper).ifPresent(builder::cfi);
    optional(row, Column.CURRENCY, InstrumentsFile::currency).ifPresent(builder::currency);
    optional(row, Column.MATURITY, cells::period).ifPresent(builder::maturity);
    optional(row, Column.EXPIRY, cells::date).ifPresent(builder::expiry);
    optional(row, Column.LAST_TRADING_DAY, cells::date).ifPresent(builder::lastTradingDay);
    optional(row, Column.RIGHT, text -> choice(text, Instrument.Right.values()))
        .ifPresent(builder::right);
    optional(row, Column.STRIKE, this::price).ifPresent(builder::strike);
    optional(row, Column.TICK, text -> price(positive(text))).ifPresent(builder::tick);
    optional(row, Column.MULTIPLIER, text -> Amount.of(cells.decimal(positive(text))))
        .ifPresent(builder::multiplier);
    optional(row, Column.QUOTATION, text -> choice(text, Instrument.Quotation.values()))
        .ifPresent(builder::quotation);
    optional(row, Column.SEGMENT, InstrumentsFile::segment)
        .ifPresent(code -> builder.detail(Segments.DETAIL, code));
    return builder.build();
  }

  private InstrumentId id(String symbol) {
    if (symbol.length() > MAX_SYMBOL || !Text.printable(symbol).equals(symbol)) {
      throw new IllegalArgumentException("is not one line of up to " + MAX_SYMBOL + " characters");
    }
    boolean whole = symbol.startsWith(market + ":") && symbol.length() > market.length() + 1;
    return InstrumentId.of(market, whole ? symbol.substring(market.length() + 1) : symbol);
  }

  private long price(String text) {
    return cells.decimal(text).scaleByPowerOfTen(Prices.SCALE).longValueExact();
  }

  private String positive(String text) {
    if (cells.decimal(text).signum() <= 0) {
      throw new IllegalArgumentException("is not above 0");
    }
    return text;
  }

  private <T> T required(Sheet.Row row, Column column, Function<String, T> parser) {
    if (cell(row, column).isEmpty()) {
      throw fault(row, "it has no " + column.title());
    }
    return parse(row, column, parser);
  }

  private <T> Optional<T> optional(Sheet.Row row, Column column, Function<String, T> parser) {
    return NO_VALUE.contains(cell(row, column).toLowerCase(Locale.ROOT))
        ? Optional.empty()
        : Optional.of(parse(row, column, parser));
  }

  private <T> T parse(Sheet.Row row, Column column, Function<String, T> parser) {
    String text = cell(row, column);
    String shown = Text.printable(text.substring(0, Math.min(text.length(), 40)));
    String subject = column.title() + " '" + shown + "' ";
    try {
      return parser.apply(text);
    } catch (NumberFormatException | ArithmeticException e) {
      throw fault(row, subject + "is too large, or has more than 9 decimals");
    } catch (IllegalArgumentException e) {
      throw fault(row, subject + e.getMessage());
    }
  }

  private String cell(Sheet.Row row, Column column) {
    return row.cell(columns.getOrDefault(column, -1));
  }

  private List<String> all(Column... wanted) {
    return Arrays.stream(wanted)
        .flatMap(column -> sheet.rows().stream().map(row -> cell(row, column)))
        .toList();
  }

  /** A constant by its name, or by a beginning that no other has. */
  private static <E extends Enum<E>> E choice(String text, E[] constants) {
    List<E> matches =
        Arrays.stream(constants).filter(c -> c.name().startsWith(upper(text))).toList();
    if (matches.size() != 1) {
      throw new IllegalArgumentException(
          "is not one of " + Arrays.toString(constants).toLowerCase(Locale.ROOT));
    }
    return matches.get(0);
  }

  private static String currency(String text) {
    if (!text.matches("[A-Za-z]{3}")) {
      throw new IllegalArgumentException("is not a code of three letters, such as MXN");
    }
    return upper(text);
  }

  private static String segment(String text) {
    return switch (upper(text)) {
      case "DV", "V" -> "V";
      case "MA", "M" -> "M";
      case "MX", "X" -> "X";
      default -> throw new IllegalArgumentException("is not one of DV, MA and MX");
    };
  }

  private static String upper(String text) {
    return text.toUpperCase(Locale.ROOT);
  }

  private static IllegalArgumentException fault(Sheet.Row row, String problem) {
    return new IllegalArgumentException("line " + row.line() + ": " + problem);
  }
}
