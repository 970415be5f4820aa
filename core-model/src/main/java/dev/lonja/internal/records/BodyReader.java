package dev.lonja.internal.records;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lonja.internal.model.Amount;
import dev.lonja.internal.model.Bar;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.BookSide;
import dev.lonja.internal.model.BooksVoided;
import dev.lonja.internal.model.Composition;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Figure;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Levels;
import dev.lonja.internal.model.News;
import dev.lonja.internal.model.PublishedEarlier;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Rfq;
import dev.lonja.internal.model.Session;
import dev.lonja.internal.model.Statistics;
import dev.lonja.internal.model.StatisticsBuilder;
import dev.lonja.internal.model.Status;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.model.TradeCancel;
import dev.lonja.internal.model.TradeRecap;
import dev.lonja.internal.schema.BarBodyDecoder;
import dev.lonja.internal.schema.BookBodyDecoder;
import dev.lonja.internal.schema.BooksVoidedBodyDecoder;
import dev.lonja.internal.schema.DecimalDecoder;
import dev.lonja.internal.schema.FeedBodyDecoder;
import dev.lonja.internal.schema.GapBodyDecoder;
import dev.lonja.internal.schema.GroupSizeEncodingDecoder;
import dev.lonja.internal.schema.InstrumentBodyDecoder;
import dev.lonja.internal.schema.NewsBodyDecoder;
import dev.lonja.internal.schema.PublishedEarlierBodyDecoder;
import dev.lonja.internal.schema.ReasonCode;
import dev.lonja.internal.schema.RfqBodyDecoder;
import dev.lonja.internal.schema.SessionBodyDecoder;
import dev.lonja.internal.schema.StatisticsBodyDecoder;
import dev.lonja.internal.schema.StatusBodyDecoder;
import dev.lonja.internal.schema.TradeBodyDecoder;
import dev.lonja.internal.schema.TradeCancelBodyDecoder;
import dev.lonja.internal.schema.TradeRecapBodyDecoder;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.agrona.sbe.MessageFlyweight;
import org.jspecify.annotations.Nullable;

/** Makes the event of one record. The schema's groups and texts must be read in their order. */
final class BodyReader {
  private final EventRecord record;
  private int offset;

  BodyReader(EventRecord record) {
    this.record = record;
    offset = record.bodyOffset();
  }

  Event read() {
    return switch (record.type()) {
      case BOOK -> book();
      case TRADE -> trade(id());
      case TRADE_CANCEL -> cancel();
      case STATISTICS -> statistics();
      case STATUS -> status();
      case INSTRUMENT -> definition();
      case FEED -> feed();
      case SESSION -> session();
      case GAP -> gap();
      case NEWS -> news();
      case RFQ -> rfq();
      case BAR -> bar();
      case BOOKS_VOIDED -> voided();
      case TRADE_RECAP -> recap();
      case PUBLISHED_EARLIER -> earlier();
    };
  }

  private Book book() {
    var in = record.open(new BookBodyDecoder(), offset);
    Levels bids = levels(in);
    Levels asks = levels(in);
    List<Composition.Part> parts = new ArrayList<>();
    record.entriesAt(in.limit(), BookBodyDecoder.PartsDecoder.sbeBlockLength());
    for (var part : in.parts()) {
      Levels bidShares = levels(in);
      Levels askShares = levels(in);
      parts.add(
          new Composition.Part(
              InstrumentId.parse(text(in)),
              Codes.BOOK_STATES.read(part.state()),
              reason(part.reasonCode(), text(in)),
              Codes.PHASES.read(part.phase()),
              bidShares,
              askShares));
    }
    return new Book(
        id(),
        bids,
        asks,
        Codes.BOOK_STATES.read(in.state()),
        reason(in.reasonCode(), text(in)),
        Codes.PHASES.read(in.phase()),
        in.timeNs(),
        in.crossed() != 0,
        in.composed() != 0 ? new Composition(parts) : null);
  }

  private Trade trade(InstrumentId id) {
    var in = record.open(new TradeBodyDecoder(), offset);
    Map<String, String> details = details(in, in::details);
    Trade trade =
        new Trade(
            id,
            text(in),
            optionalText(in),
            LocalDate.ofEpochDay(in.tradingDay()),
            in.price(),
            in.size(),
            in.sessionVolume(),
            Codes.TRADE_KINDS.read(in.kind()),
            in.countsForVolume() != 0,
            in.setsLast() != 0,
            in.derived() != 0,
            optionalText(in),
            optionalText(in),
            Codes.SIDES.readOptional(in.aggressor()),
            amount(in.amount()),
            in.timeNs(),
            in.reportedNs(),
            details);
    offset = in.limit();
    return trade;
  }

  private TradeCancel cancel() {
    var in = record.open(new TradeCancelBodyDecoder(), offset);
    Map<String, String> details = details(in, in::details);
    return new TradeCancel(
        id(),
        text(in),
        optionalText(in),
        LocalDate.ofEpochDay(in.tradingDay()),
        in.price(),
        in.size(),
        in.timeNs(),
        details);
  }

  private Statistics statistics() {
    var in = record.open(new StatisticsBodyDecoder(), offset);
    StatisticsBuilder day = Statistics.builder(id(), LocalDate.ofEpochDay(in.tradingDay()));
    record.entriesAt(in.limit(), StatisticsBodyDecoder.FiguresDecoder.sbeBlockLength());
    for (var entry : in.figures()) {
      // A figure that a later release has added is ignored.
      Figure figure = Codes.FIGURES_BY_NUMBER.get(entry.figureRaw());
      if (figure != null) {
        day.set(figure, entry.value());
      }
    }
    details(in, in::details).forEach(day::detail);
    return day.turnover(amount(in.turnover())).timeNs(in.timeNs()).build();
  }

  private Status status() {
    var in = record.open(new StatusBodyDecoder(), offset);
    return new Status(
        id(),
        Codes.PHASES.read(in.phase()),
        in.lowLimit(),
        in.highLimit(),
        in.timeNs(),
        details(in, in::details));
  }

  private Instrument definition() {
    var in = record.open(new InstrumentBodyDecoder(), offset);
    List<Instrument.Leg> legs = new ArrayList<>();
    record.entriesAt(in.limit(), InstrumentBodyDecoder.LegsDecoder.sbeBlockLength());
    for (var leg : in.legs()) {
      legs.add(
          new Instrument.Leg(
              InstrumentId.parse(text(in)),
              Codes.SIDES.read(leg.side()),
              new Amount(leg.ratio().mantissa(), leg.ratio().exponent()),
              leg.price()));
    }
    Map<String, String> details = details(in, in::details);
    return new Instrument(
        id(),
        Codes.LISTINGS.read(in.listing()),
        Codes.KINDS.read(in.kind()),
        optionalText(in),
        optionalText(in),
        optionalText(in),
        optionalText(in),
        optionalText(in),
        optionalText(in),
        optionalText(in),
        date(in.expiry()),
        date(in.lastTradingDay()),
        Codes.RIGHTS.readOptional(in.right()),
        in.strike(),
        in.tick(),
        amount(in.multiplier()),
        Codes.QUOTATIONS.readOptional(in.quotation()),
        in.sizeScale(),
        legs,
        details);
  }

  private FeedStatus feed() {
    var in = record.open(new FeedBodyDecoder(), offset);
    List<String> warnings = new ArrayList<>();
    record.entriesAt(in.limit(), 0);
    in.warnings().forEach(unused -> warnings.add(text(in)));
    return new FeedStatus(
        text(in),
        text(in),
        record.market(),
        Codes.FEED_STATES.read(in.state()),
        reason(in.reasonCode(), text(in)),
        optionalText(in),
        in.sinceNs(),
        warnings);
  }

  private Session session() {
    var in = record.open(new SessionBodyDecoder(), offset);
    Map<String, String> details = details(in, in::details);
    return new Session(
        record.market(),
        text(in),
        LocalDate.ofEpochDay(in.tradingDay()),
        Codes.PHASES.read(in.phase()),
        in.timeNs(),
        details);
  }

  private Gap gap() {
    var in = record.open(new GapBodyDecoder(), offset);
    return new Gap(
        text(in),
        record.instrument(),
        new Reason(Codes.REASONS.read(in.reasonCode()), text(in)),
        in.fromNs(),
        in.toNs(),
        in.missedVolume(),
        in.missedEvents());
  }

  private News news() {
    var in = record.open(new NewsBodyDecoder(), offset);
    return new News(
        record.market(), text(in), text(in), Codes.URGENCIES.read(in.urgency()), in.timeNs());
  }

  private Rfq rfq() {
    var in = record.open(new RfqBodyDecoder(), offset);
    Levels bids = levels(in);
    Levels asks = levels(in);
    Map<String, String> details = details(in, in::details);
    return new Rfq(
        id(),
        text(in),
        Codes.RFQ_ACTIONS.read(in.action()),
        Codes.SIDES.readOptional(in.side()),
        in.price(),
        in.size(),
        bids,
        asks,
        in.timeNs(),
        details);
  }

  private Bar bar() {
    var in = record.open(new BarBodyDecoder(), offset);
    return new Bar(
        id(),
        in.startNs(),
        in.endNs(),
        LocalDate.ofEpochDay(in.tradingDay()),
        in.open(),
        in.high(),
        in.low(),
        in.close(),
        in.volume(),
        in.vwap(),
        in.trades(),
        in.corrected() != 0,
        in.incomplete() != 0);
  }

  private BooksVoided voided() {
    var in = record.open(new BooksVoidedBodyDecoder(), offset);
    return new BooksVoided(new Reason(Codes.REASONS.read(in.reasonCode()), text(in)));
  }

  private TradeRecap recap() {
    var in = record.open(new TradeRecapBodyDecoder(), offset);
    InstrumentId id = id();
    offset = in.limit();
    List<Trade> trades = new ArrayList<>();
    while (trades.size() < in.trades()) {
      trades.add(trade(id));
    }
    return new TradeRecap(
        id,
        LocalDate.ofEpochDay(in.tradingDay()),
        trades,
        in.sessionVolume(),
        Codes.BASES.read(in.basis()),
        in.messageNumber(),
        in.timeNs());
  }

  private PublishedEarlier earlier() {
    var in = record.open(new PublishedEarlierBodyDecoder(), offset);
    Set<String> keys = new HashSet<>();
    record.entriesAt(in.limit(), 0);
    in.keys().forEach(unused -> keys.add(text(in)));
    return new PublishedEarlier(keys);
  }

  private InstrumentId id() {
    InstrumentId id = record.instrument();
    if (id == null) {
      throw new IllegalArgumentException("a record of " + record.type() + " names no instrument");
    }
    return id;
  }

  private Levels levels(MessageFlyweight in) {
    int depth = record.levelsAt(in.limit());
    int start = in.limit() + GroupSizeEncodingDecoder.ENCODED_LENGTH;
    in.limit(start + depth * BookSide.LEVEL_BYTES);
    return Levels.copyOf(record.bytes(), start, depth);
  }

  private Map<String, String> details(MessageFlyweight in, Supplier<Iterable<?>> group) {
    record.entriesAt(in.limit(), 0);
    Map<String, String> details = new HashMap<>();
    group.get().forEach(unused -> details.put(text(in), text(in)));
    return details;
  }

  /** Reads the next text. A generated reader would allocate any length before it checks it. */
  private String text(MessageFlyweight in) {
    int start = in.limit() + Integer.BYTES;
    in.limit(record.endOfText(in.limit()));
    return new String(record.bytes(), start, in.limit() - start, UTF_8);
  }

  private @Nullable String optionalText(MessageFlyweight in) {
    String text = text(in);
    return text.isEmpty() ? null : text;
  }

  private static @Nullable Reason reason(ReasonCode code, String text) {
    return code == ReasonCode.NULL_VAL ? null : new Reason(Codes.REASONS.read(code), text);
  }

  private static @Nullable LocalDate date(int day) {
    return day == InstrumentBodyDecoder.expiryNullValue() ? null : LocalDate.ofEpochDay(day);
  }

  private static @Nullable Amount amount(DecimalDecoder in) {
    return in.exponent() == DecimalDecoder.exponentNullValue()
        ? null
        : new Amount(in.mantissa(), in.exponent());
  }
}
