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
import dev.lonja.internal.schema.InstrumentBodyDecoder;
import dev.lonja.internal.schema.MessageHeaderDecoder;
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
import java.nio.ByteOrder;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.agrona.concurrent.UnsafeBuffer;
import org.agrona.sbe.MessageFlyweight;
import org.jspecify.annotations.Nullable;

/** Makes the event of one record. The schema's groups and texts must be read in their order. */
final class BodyReader {
  private final EventRecord record;
  private final UnsafeBuffer buffer;
  private final MessageHeaderDecoder header = new MessageHeaderDecoder();
  private int offset;

  BodyReader(EventRecord record) {
    this.record = record;
    buffer = new UnsafeBuffer(record.bytes(), 0, record.length());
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
    var in = new BookBodyDecoder().wrapAndApplyHeader(buffer, offset, header);
    Levels bids = levels(in.bids().count(), in);
    Levels asks = levels(in.asks().count(), in);
    List<Composition.Part> parts = new ArrayList<>();
    for (var part : in.parts()) {
      Levels bidShares = levels(part.bids().count(), in);
      Levels askShares = levels(part.asks().count(), in);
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
    var in = new TradeBodyDecoder().wrapAndApplyHeader(buffer, offset, header);
    Map<String, String> details = details(in.details(), in);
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
    var in = new TradeCancelBodyDecoder().wrapAndApplyHeader(buffer, offset, header);
    Map<String, String> details = details(in.details(), in);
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
    var in = new StatisticsBodyDecoder().wrapAndApplyHeader(buffer, offset, header);
    StatisticsBuilder day = Statistics.builder(id(), LocalDate.ofEpochDay(in.tradingDay()));
    for (var figure : in.figures()) {
      day.set(Codes.FIGURES.read(figure.figure()), figure.value());
    }
    details(in.details(), in).forEach(day::detail);
    return day.turnover(amount(in.turnover())).timeNs(in.timeNs()).build();
  }

  private Status status() {
    var in = new StatusBodyDecoder().wrapAndApplyHeader(buffer, offset, header);
    return new Status(
        id(),
        Codes.PHASES.read(in.phase()),
        in.lowLimit(),
        in.highLimit(),
        in.timeNs(),
        details(in.details(), in));
  }

  private Instrument definition() {
    var in = new InstrumentBodyDecoder().wrapAndApplyHeader(buffer, offset, header);
    List<Instrument.Leg> legs = new ArrayList<>();
    for (var leg : in.legs()) {
      legs.add(
          new Instrument.Leg(
              InstrumentId.parse(text(in)),
              Codes.SIDES.read(leg.side()),
              new Amount(leg.ratio().mantissa(), leg.ratio().exponent()),
              leg.price()));
    }
    Map<String, String> details = details(in.details(), in);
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
    var in = new FeedBodyDecoder().wrapAndApplyHeader(buffer, offset, header);
    List<String> warnings = new ArrayList<>();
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
    var in = new SessionBodyDecoder().wrapAndApplyHeader(buffer, offset, header);
    Map<String, String> details = details(in.details(), in);
    return new Session(
        record.market(),
        text(in),
        LocalDate.ofEpochDay(in.tradingDay()),
        Codes.PHASES.read(in.phase()),
        in.timeNs(),
        details);
  }

  private Gap gap() {
    var in = new GapBodyDecoder().wrapAndApplyHeader(buffer, offset, header);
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
    var in = new NewsBodyDecoder().wrapAndApplyHeader(buffer, offset, header);
    return new News(
        record.market(), text(in), text(in), Codes.URGENCIES.read(in.urgency()), in.timeNs());
  }

  private Rfq rfq() {
    var in = new RfqBodyDecoder().wrapAndApplyHeader(buffer, offset, header);
    Levels bids = levels(in.bids().count(), in);
    Levels asks = levels(in.asks().count(), in);
    Map<String, String> details = details(in.details(), in);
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
    var in = new BarBodyDecoder().wrapAndApplyHeader(buffer, offset, header);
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
    var in = new BooksVoidedBodyDecoder().wrapAndApplyHeader(buffer, offset, header);
    return new BooksVoided(new Reason(Codes.REASONS.read(in.reasonCode()), text(in)));
  }

  private TradeRecap recap() {
    var in = new TradeRecapBodyDecoder().wrapAndApplyHeader(buffer, offset, header);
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
    var in = new PublishedEarlierBodyDecoder().wrapAndApplyHeader(buffer, offset, header);
    Set<String> keys = new HashSet<>();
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

  private Levels levels(int depth, MessageFlyweight in) {
    Levels levels = Levels.copyOf(record.bytes(), in.limit(), depth);
    in.limit(in.limit() + depth * BookSide.LEVEL_BYTES);
    return levels;
  }

  private Map<String, String> details(Iterable<?> group, MessageFlyweight in) {
    Map<String, String> details = new HashMap<>();
    group.forEach(unused -> details.put(text(in), text(in)));
    return details;
  }

  /** Reads the next text. A generated reader would allocate any length before it checks it. */
  private String text(MessageFlyweight in) {
    int length = buffer.getInt(in.limit(), ByteOrder.LITTLE_ENDIAN);
    int start = in.limit() + Integer.BYTES;
    buffer.boundsCheck(start, length);
    in.limit(start + length);
    return new String(record.bytes(), start, length, UTF_8);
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
