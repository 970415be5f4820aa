package dev.lonja.internal.records;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toUnmodifiableMap;

import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.EventType;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Figure;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.News;
import dev.lonja.internal.model.Phase;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Rfq;
import dev.lonja.internal.model.Side;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.model.TradeRecap;
import dev.lonja.internal.schema.BookStateCode;
import dev.lonja.internal.schema.FeedStateCode;
import dev.lonja.internal.schema.FigureCode;
import dev.lonja.internal.schema.InstrumentKindCode;
import dev.lonja.internal.schema.ListingCode;
import dev.lonja.internal.schema.PhaseCode;
import dev.lonja.internal.schema.QuotationCode;
import dev.lonja.internal.schema.ReasonCode;
import dev.lonja.internal.schema.RecapBasisCode;
import dev.lonja.internal.schema.RecordType;
import dev.lonja.internal.schema.RfqActionCode;
import dev.lonja.internal.schema.RightCode;
import dev.lonja.internal.schema.SideCode;
import dev.lonja.internal.schema.TradeKindCode;
import dev.lonja.internal.schema.UrgencyCode;
import java.util.EnumMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Pairs the constants of an enumeration of the model with those of the schema, by their names. */
final class Codes<M extends Enum<M>, S extends Enum<S>> {
  static final Codes<EventType, RecordType> TYPES =
      new Codes<>(EventType.class, RecordType.NULL_VAL);
  static final Codes<Book.State, BookStateCode> BOOK_STATES =
      new Codes<>(Book.State.class, BookStateCode.NULL_VAL);
  static final Codes<Phase, PhaseCode> PHASES = new Codes<>(Phase.class, PhaseCode.NULL_VAL);
  static final Codes<Reason.Code, ReasonCode> REASONS =
      new Codes<>(Reason.Code.class, ReasonCode.NULL_VAL);
  static final Codes<Figure, FigureCode> FIGURES = new Codes<>(Figure.class, FigureCode.NULL_VAL);
  static final Codes<FeedStatus.State, FeedStateCode> FEED_STATES =
      new Codes<>(FeedStatus.State.class, FeedStateCode.NULL_VAL);
  static final Codes<Side, SideCode> SIDES = new Codes<>(Side.class, SideCode.NULL_VAL);
  static final Codes<Trade.Kind, TradeKindCode> TRADE_KINDS =
      new Codes<>(Trade.Kind.class, TradeKindCode.NULL_VAL);
  static final Codes<Instrument.Listing, ListingCode> LISTINGS =
      new Codes<>(Instrument.Listing.class, ListingCode.NULL_VAL);
  static final Codes<Instrument.Kind, InstrumentKindCode> KINDS =
      new Codes<>(Instrument.Kind.class, InstrumentKindCode.NULL_VAL);
  static final Codes<Instrument.Right, RightCode> RIGHTS =
      new Codes<>(Instrument.Right.class, RightCode.NULL_VAL);
  static final Codes<Instrument.Quotation, QuotationCode> QUOTATIONS =
      new Codes<>(Instrument.Quotation.class, QuotationCode.NULL_VAL);
  static final Codes<News.Urgency, UrgencyCode> URGENCIES =
      new Codes<>(News.Urgency.class, UrgencyCode.NULL_VAL);
  static final Codes<Rfq.Action, RfqActionCode> RFQ_ACTIONS =
      new Codes<>(Rfq.Action.class, RfqActionCode.NULL_VAL);
  static final Codes<TradeRecap.Basis, RecapBasisCode> BASES =
      new Codes<>(TradeRecap.Basis.class, RecapBasisCode.NULL_VAL);

  static final Map<Short, Figure> FIGURES_BY_NUMBER =
      Figure.ALL.stream()
          .collect(toUnmodifiableMap(figure -> FIGURES.write(figure).value(), figure -> figure));

  private final Map<M, S> toSchema;
  private final Map<S, M> toModel;
  private final S none;

  private Codes(Class<M> model, S none) {
    this.none = none;
    toSchema = new EnumMap<>(model);
    toModel = new EnumMap<>(none.getDeclaringClass());
    for (M constant : model.getEnumConstants()) {
      S code = Enum.valueOf(none.getDeclaringClass(), constant.name());
      toSchema.put(constant, code);
      toModel.put(code, constant);
    }
  }

  S write(@Nullable M constant) {
    return constant == null ? none : requireNonNull(toSchema.get(constant));
  }

  M read(S code) {
    M constant = toModel.get(code);
    if (constant == null) {
      throw new IllegalArgumentException(
          "a record lacks its " + none.getDeclaringClass().getSimpleName());
    }
    return constant;
  }

  @Nullable M readOptional(S code) {
    return toModel.get(code);
  }
}
