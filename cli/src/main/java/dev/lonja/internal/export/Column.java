package dev.lonja.internal.export;

import com.google.protobuf.ProtocolMessageEnum;
import dev.lonja.client.Decimals;
import dev.lonja.internal.json.Fields;
import dev.lonja.internal.model.Times;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** One column of a table. A cell with no value is null. */
public record Column(String name, Type type, Function<Row, @Nullable Object> cell) {
  /** The types of cell, each with its class. */
  public enum Type {
    /** {@code String}. */
    TEXT,
    /** {@code Long}. */
    INTEGER,
    /** {@code BigDecimal}. */
    DECIMAL,
    /** {@code Instant}. */
    TIME,
    /** {@code LocalDate}. */
    DATE,
    /** {@code Boolean}. */
    FLAG
  }

  static Column text(String name, Function<Row, String> text) {
    return new Column(name, Type.TEXT, row -> emptyAsNull(text.apply(row)));
  }

  /** A constant of the API without its prefix; nothing for the one that stands for none. */
  static Column constant(String name, Function<Row, ProtocolMessageEnum> of) {
    return text(
        name,
        row -> {
          var constant = of.apply(row);
          boolean known = !constant.toString().equals("UNRECOGNIZED") && constant.getNumber() != 0;
          return known ? Fields.name(constant.getValueDescriptor()) : "";
        });
  }

  static Column time(String name, ToLongFunction<Row> timeNs) {
    return new Column(
        name,
        Type.TIME,
        row -> {
          long value = timeNs.applyAsLong(row);
          return value == Times.NONE ? null : Times.toInstant(value);
        });
  }

  static Column date(String name, Function<Row, String> date) {
    return new Column(
        name,
        Type.DATE,
        row -> date.apply(row).isEmpty() ? null : LocalDate.parse(date.apply(row)));
  }

  static Column flag(String name, Predicate<Row> flag) {
    return new Column(name, Type.FLAG, flag::test);
  }

  static Column integer(String name, Predicate<Row> has, ToLongFunction<Row> value) {
    return new Column(name, Type.INTEGER, row -> has.test(row) ? value.applyAsLong(row) : null);
  }

  static Column price(String name, Predicate<Row> has, ToLongFunction<Row> nanos) {
    return decimal(name, has, row -> Decimals.price(nanos.applyAsLong(row)));
  }

  static Column size(String name, Predicate<Row> has, ToLongFunction<Row> size) {
    return decimal(
        name, has, row -> Decimals.size(size.applyAsLong(row), row.event().getSizeScale()));
  }

  static Column decimal(String name, Predicate<Row> has, Function<Row, BigDecimal> value) {
    return new Column(name, Type.DECIMAL, row -> has.test(row) ? value.apply(row) : null);
  }

  private static @Nullable String emptyAsNull(String text) {
    return text.isEmpty() ? null : text;
  }
}
