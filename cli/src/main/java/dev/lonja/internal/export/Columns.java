package dev.lonja.internal.export;

import static dev.lonja.internal.export.Column.constant;
import static dev.lonja.internal.export.Column.date;
import static dev.lonja.internal.export.Column.decimal;
import static dev.lonja.internal.export.Column.flag;
import static dev.lonja.internal.export.Column.integer;
import static dev.lonja.internal.export.Column.price;
import static dev.lonja.internal.export.Column.size;
import static dev.lonja.internal.export.Column.text;
import static dev.lonja.internal.export.Column.time;

import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor.JavaType;
import dev.lonja.client.Decimals;
import dev.lonja.internal.json.Fields;
import dev.lonja.v1.Level;
import dev.lonja.v1.Statistics;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The columns of each table. Later releases may add to them, at the end. */
final class Columns {
  private static final Column TIME = time("time", Row::timeNs);
  private static final Column INSTRUMENT = text("instrument", r -> r.event().getInstrument());
  private static final Column GAP = flag("gap", Row::afterGap);
  private static final List<Column> ORIGIN =
      List.of(
          text("source", r -> r.event().getSource()),
          time("venue_time", r -> r.event().getVenueTimeNs()),
          time("receive_time", r -> r.event().getReceiveTimeNs()));
  private static final List<Column> TRUST =
      List.of(
          constant("state", r -> r.book().getState()),
          constant("reason_code", r -> r.book().getReason().getCode()),
          constant("phase", r -> r.book().getPhase()),
          GAP);

  private Columns() {}

  static List<Column> of(Dataset dataset) {
    List<List<Column>> own =
        switch (dataset) {
          case INSTRUMENTS -> List.of(instruments());
          case TRADES -> List.of(trades());
          case TOP ->
              List.of(level("bid_", Columns::bestBid), level("ask_", Columns::bestAsk), TRUST);
          case DEPTH -> List.of(place(), level("", Row::level), TRUST);
          case STATISTICS -> List.of(statistics());
          case BARS -> List.of(bars());
        };
    List<Column> all = new ArrayList<>(List.of(TIME, INSTRUMENT));
    own.forEach(all::addAll);
    all.addAll(dataset == Dataset.BARS ? List.of() : ORIGIN);
    // These come last, so that programs that read the other columns by position keep working.
    if (dataset == Dataset.TOP || dataset == Dataset.DEPTH) {
      all.add(flag("crossed", r -> r.book().getCrossed()));
    } else if (dataset == Dataset.STATISTICS) {
      all.addAll(figures(number -> number > Statistics.TURNOVER_FIELD_NUMBER));
    }
    return all;
  }

  private static List<Column> instruments() {
    return List.of(
        text("market", r -> r.definition().getMarket()),
        text("symbol", r -> r.definition().getSymbol()),
        constant("listing", r -> r.definition().getListing()),
        constant("kind", r -> r.definition().getKind()),
        text("description", r -> r.definition().getDescription()),
        text("root", r -> r.definition().getRoot()),
        text("underlying", r -> r.definition().getUnderlying()),
        text("isin", r -> r.definition().getIsin()),
        text("cfi", r -> r.definition().getCfi()),
        text("currency", r -> r.definition().getCurrency()),
        text("maturity", r -> r.definition().getMaturity()),
        date("expiry", r -> r.definition().getExpiry()),
        date("last_trading_day", r -> r.definition().getLastTradingDay()),
        constant("right", r -> r.definition().getRight()),
        price("strike", r -> r.definition().hasStrikeNanos(), r -> r.definition().getStrikeNanos()),
        price("tick", r -> r.definition().hasTickNanos(), r -> r.definition().getTickNanos()),
        decimal(
            "multiplier",
            r -> r.definition().hasMultiplier(),
            r -> Decimals.of(r.definition().getMultiplier())),
        constant("quotation", r -> r.definition().getQuotation()),
        text("legs", Columns::legs));
  }

  private static List<Column> trades() {
    return List.of(
        price("price", r -> r.trade().hasPriceNanos(), r -> r.trade().getPriceNanos()),
        size("size", r -> r.trade().hasSize(), r -> r.trade().getSize()),
        text("id", r -> r.trade().getId()),
        text("venue_id", r -> r.trade().getVenueId()),
        date("trading_day", r -> r.trade().getTradingDay()),
        constant("kind", r -> r.trade().getKind()),
        constant("aggressor", r -> r.trade().getAggressor()),
        flag("counts_for_volume", r -> r.trade().getCountsForVolume()),
        flag("sets_last", r -> r.trade().getSetsLast()),
        flag("derived", r -> r.trade().getDerived()),
        decimal("amount", r -> r.trade().hasAmount(), r -> Decimals.of(r.trade().getAmount())),
        text("parent_venue_id", r -> r.trade().getParentVenueId()),
        text("corrects", r -> r.trade().getCorrects()),
        time("cancel_time", Row::cancelledNs),
        GAP);
  }

  private static List<Column> place() {
    return List.of(
        integer("seq", r -> true, r -> r.event().getSeq()),
        text("side", r -> r.level() == null ? "" : r.isBid() ? "BID" : "ASK"),
        integer(
            "level",
            r -> r.level() != null,
            r -> 1L + r.place() - (r.isBid() ? 0 : r.book().getBidsCount())));
  }

  private static List<Column> level(String prefix, Function<Row, @Nullable Level> choice) {
    Function<Row, Level> level =
        r -> Objects.requireNonNullElse(choice.apply(r), Level.getDefaultInstance());
    return List.of(
        price(
            prefix + "price",
            r -> level.apply(r).hasPriceNanos(),
            r -> level.apply(r).getPriceNanos()),
        size(prefix + "size", r -> level.apply(r).getSize() > 0, r -> level.apply(r).getSize()),
        integer(
            prefix + "orders", r -> level.apply(r).hasOrders(), r -> level.apply(r).getOrders()));
  }

  private static List<Column> statistics() {
    List<Column> all = new ArrayList<>(List.of(date("trading_day", r -> r.day().getTradingDay())));
    all.addAll(figures(number -> number < Statistics.TURNOVER_FIELD_NUMBER));
    all.add(
        decimal("turnover", r -> r.day().hasTurnover(), r -> Decimals.of(r.day().getTurnover())));
    all.add(GAP);
    return all;
  }

  /** A column for each price and size of the API's statistics whose field number is wanted. */
  private static List<Column> figures(IntPredicate wanted) {
    List<Column> columns = new ArrayList<>();
    for (FieldDescriptor field : Statistics.getDescriptor().getFields()) {
      if (field.getJavaType() == JavaType.LONG && wanted.test(field.getNumber())) {
        String name = field.getName().replaceFirst("_nanos$", "");
        Predicate<Row> has = r -> r.day().hasField(field);
        ToLongFunction<Row> value = r -> (Long) r.day().getField(field);
        columns.add(
            name.equals(field.getName()) ? size(name, has, value) : price(name, has, value));
      }
    }
    return columns;
  }

  private static List<Column> bars() {
    return List.of(
        time("start_time", r -> r.bar().getStartNs()),
        time("end_time", r -> r.bar().getEndNs()),
        date("trading_day", r -> r.bar().getTradingDay()),
        price("open", r -> r.bar().hasOpenNanos(), r -> r.bar().getOpenNanos()),
        price("high", r -> r.bar().hasHighNanos(), r -> r.bar().getHighNanos()),
        price("low", r -> r.bar().hasLowNanos(), r -> r.bar().getLowNanos()),
        price("close", r -> r.bar().hasCloseNanos(), r -> r.bar().getCloseNanos()),
        size("volume", r -> true, r -> r.bar().getVolume()),
        price("vwap", r -> r.bar().hasVwapNanos(), r -> r.bar().getVwapNanos()),
        integer("trades", r -> true, r -> r.bar().getTrades()),
        flag("corrected", r -> r.bar().getCorrected()),
        flag("gap", r -> r.bar().getIncomplete()));
  }

  private static @Nullable Level bestBid(Row row) {
    return row.book().getBidsCount() == 0 ? null : row.book().getBids(0);
  }

  private static @Nullable Level bestAsk(Row row) {
    return row.book().getAsksCount() == 0 ? null : row.book().getAsks(0);
  }

  /** As {@code BUY 1 XMRV:A; SELL 1 XMRV:B}. */
  private static String legs(Row row) {
    return row.definition().getLegsList().stream()
        .map(
            leg ->
                String.join(
                    " ",
                    Fields.name(leg.getSide().getValueDescriptor()),
                    Decimals.of(leg.getRatio()).toPlainString(),
                    leg.getInstrument()))
        .collect(Collectors.joining("; "));
  }
}
