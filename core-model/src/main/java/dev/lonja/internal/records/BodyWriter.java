package dev.lonja.internal.records;

import dev.lonja.internal.model.Amount;
import dev.lonja.internal.model.Bar;
import dev.lonja.internal.model.BookSide;
import dev.lonja.internal.model.BooksVoided;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Figure;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.News;
import dev.lonja.internal.model.PublishedEarlier;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Rfq;
import dev.lonja.internal.model.Session;
import dev.lonja.internal.model.Statistics;
import dev.lonja.internal.model.Status;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.model.TradeCancel;
import dev.lonja.internal.model.TradeRecap;
import dev.lonja.internal.schema.BarBodyEncoder;
import dev.lonja.internal.schema.BooksVoidedBodyEncoder;
import dev.lonja.internal.schema.DecimalEncoder;
import dev.lonja.internal.schema.FeedBodyEncoder;
import dev.lonja.internal.schema.GapBodyEncoder;
import dev.lonja.internal.schema.InstrumentBodyEncoder;
import dev.lonja.internal.schema.MessageHeaderEncoder;
import dev.lonja.internal.schema.NewsBodyEncoder;
import dev.lonja.internal.schema.PublishedEarlierBodyEncoder;
import dev.lonja.internal.schema.ReasonCode;
import dev.lonja.internal.schema.RfqBodyEncoder;
import dev.lonja.internal.schema.SessionBodyEncoder;
import dev.lonja.internal.schema.StatisticsBodyEncoder;
import dev.lonja.internal.schema.StatusBodyEncoder;
import dev.lonja.internal.schema.TradeBodyEncoder;
import dev.lonja.internal.schema.TradeCancelBodyEncoder;
import dev.lonja.internal.schema.TradeRecapBodyEncoder;
import java.time.LocalDate;
import java.util.Set;
import org.agrona.ExpandableArrayBuffer;
import org.jspecify.annotations.Nullable;

/** Writes the body of each kind of event but books. Each method returns the end of the body. */
final class BodyWriter {
  private final ExpandableArrayBuffer buffer;
  private final MessageHeaderEncoder header = new MessageHeaderEncoder();
  private final TradeBodyEncoder tradeBody = new TradeBodyEncoder();
  private final StatisticsBodyEncoder statisticsBody = new StatisticsBodyEncoder();

  BodyWriter(ExpandableArrayBuffer buffer) {
    this.buffer = buffer;
  }

  int write(Event event, int offset) {
    return switch (event.type()) {
      case BOOK -> throw new IllegalArgumentException("RecordWriter writes books itself");
      case TRADE -> trade((Trade) event, offset);
      case TRADE_CANCEL -> cancel((TradeCancel) event, offset);
      case STATISTICS -> statistics((Statistics) event, offset);
      case STATUS -> status((Status) event, offset);
      case INSTRUMENT -> definition((Instrument) event, offset);
      case FEED -> feed((FeedStatus) event, offset);
      case SESSION -> session((Session) event, offset);
      case GAP -> gap((Gap) event, offset);
      case NEWS -> news((News) event, offset);
      case RFQ -> rfq((Rfq) event, offset);
      case BAR -> bar((Bar) event, offset);
      case BOOKS_VOIDED -> voided(((BooksVoided) event).reason(), offset);
      case TRADE_RECAP -> recap((TradeRecap) event, offset);
      case PUBLISHED_EARLIER -> earlier(((PublishedEarlier) event).keys(), offset);
    };
  }

  /** Writes the entries of a group of levels in one copy. */
  int putLevels(BookSide side, int offset) {
    int end = offset + side.depth() * BookSide.LEVEL_BYTES;
    buffer.checkLimit(end);
    side.copyTo(buffer.byteArray(), offset);
    return end;
  }

  static ReasonCode code(@Nullable Reason reason) {
    return Codes.REASONS.write(reason == null ? null : reason.code());
  }

  static String text(@Nullable Reason reason) {
    return reason == null ? "" : reason.text();
  }

  static short flag(boolean value) {
    return (short) (value ? 1 : 0);
  }

  private int trade(Trade trade, int offset) {
    var out = tradeBody.wrapAndApplyHeader(buffer, offset, header);
    out.timeNs(trade.timeNs())
        .reportedNs(trade.reportedNs())
        .tradingDay(date(trade.tradingDay()))
        .price(trade.price())
        .size(trade.size())
        .sessionVolume(trade.sessionVolume())
        .kind(Codes.TRADE_KINDS.write(trade.kind()))
        .aggressor(Codes.SIDES.write(trade.aggressor()))
        .countsForVolume(flag(trade.countsForVolume()))
        .setsLast(flag(trade.setsLast()))
        .derived(flag(trade.derived()));
    put(out.amount(), trade.amount());
    var details = out.detailsCount(trade.details().size());
    trade.details().forEach((name, text) -> details.next().name(name).text(text));
    return out.id(trade.id())
        .venueId(trade.venueId())
        .corrects(trade.corrects())
        .parent(trade.parent())
        .limit();
  }

  private int cancel(TradeCancel cancel, int offset) {
    var out = new TradeCancelBodyEncoder().wrapAndApplyHeader(buffer, offset, header);
    out.timeNs(cancel.timeNs())
        .tradingDay(date(cancel.tradingDay()))
        .price(cancel.price())
        .size(cancel.size());
    var details = out.detailsCount(cancel.details().size());
    cancel.details().forEach((name, text) -> details.next().name(name).text(text));
    return out.id(cancel.id()).venueId(cancel.venueId()).limit();
  }

  private int statistics(Statistics day, int offset) {
    var out = statisticsBody.wrapAndApplyHeader(buffer, offset, header);
    put(out.timeNs(day.timeNs()).tradingDay(date(day.tradingDay())).turnover(), day.turnover());
    var figures = out.figuresCount(Figure.ALL.size());
    for (Figure figure : Figure.ALL) {
      if (day.get(figure) != figure.unknown()) {
        figures.next().figure(Codes.FIGURES.write(figure)).value(day.get(figure));
      }
    }
    figures.resetCountToIndex();
    var details = out.detailsCount(day.details().size());
    day.details().forEach((name, text) -> details.next().name(name).text(text));
    return out.limit();
  }

  private int status(Status status, int offset) {
    var out = new StatusBodyEncoder().wrapAndApplyHeader(buffer, offset, header);
    out.timeNs(status.timeNs())
        .phase(Codes.PHASES.write(status.phase()))
        .lowLimit(status.lowLimit())
        .highLimit(status.highLimit());
    var details = out.detailsCount(status.details().size());
    status.details().forEach((name, text) -> details.next().name(name).text(text));
    return out.limit();
  }

  private int definition(Instrument contract, int offset) {
    var out = new InstrumentBodyEncoder().wrapAndApplyHeader(buffer, offset, header);
    out.listing(Codes.LISTINGS.write(contract.listing()))
        .kind(Codes.KINDS.write(contract.kind()))
        .expiry(date(contract.expiry()))
        .lastTradingDay(date(contract.lastTradingDay()))
        .right(Codes.RIGHTS.write(contract.right()))
        .strike(contract.strike())
        .tick(contract.tick())
        .quotation(Codes.QUOTATIONS.write(contract.quotation()))
        .sizeScale((short) contract.sizeScale());
    put(out.multiplier(), contract.multiplier());
    var legs = out.legsCount(contract.legs().size());
    for (Instrument.Leg leg : contract.legs()) {
      put(legs.next().side(Codes.SIDES.write(leg.side())).price(leg.price()).ratio(), leg.ratio());
      legs.instrument(leg.instrument().toString());
    }
    var details = out.detailsCount(contract.details().size());
    contract.details().forEach((name, text) -> details.next().name(name).text(text));
    return out.description(contract.description())
        .root(contract.root())
        .underlying(contract.underlying())
        .isin(contract.isin())
        .cfi(contract.cfi())
        .currency(contract.currency())
        .maturity(contract.maturity())
        .limit();
  }

  private int feed(FeedStatus feed, int offset) {
    var out = new FeedBodyEncoder().wrapAndApplyHeader(buffer, offset, header);
    out.sinceNs(feed.sinceNs())
        .state(Codes.FEED_STATES.write(feed.state()))
        .reasonCode(code(feed.reason()));
    var warnings = out.warningsCount(feed.warnings().size());
    feed.warnings().forEach(warning -> warnings.next().text(warning));
    return out.feed(feed.feed())
        .venueType(feed.venueType())
        .reasonText(text(feed.reason()))
        .endpoint(feed.endpoint())
        .limit();
  }

  private int session(Session session, int offset) {
    var out = new SessionBodyEncoder().wrapAndApplyHeader(buffer, offset, header);
    out.timeNs(session.timeNs())
        .tradingDay(date(session.tradingDay()))
        .phase(Codes.PHASES.write(session.phase()));
    var details = out.detailsCount(session.details().size());
    session.details().forEach((name, text) -> details.next().name(name).text(text));
    return out.segment(session.segment()).limit();
  }

  private int gap(Gap gap, int offset) {
    return new GapBodyEncoder()
        .wrapAndApplyHeader(buffer, offset, header)
        .fromNs(gap.fromNs())
        .toNs(gap.toNs())
        .missedVolume(gap.missedVolume())
        .missedEvents(gap.missedEvents())
        .reasonCode(code(gap.reason()))
        .market(gap.market())
        .reasonText(text(gap.reason()))
        .limit();
  }

  private int news(News news, int offset) {
    return new NewsBodyEncoder()
        .wrapAndApplyHeader(buffer, offset, header)
        .timeNs(news.timeNs())
        .urgency(Codes.URGENCIES.write(news.urgency()))
        .headline(news.headline())
        .text(news.text())
        .limit();
  }

  private int rfq(Rfq rfq, int offset) {
    var out = new RfqBodyEncoder().wrapAndApplyHeader(buffer, offset, header);
    out.timeNs(rfq.timeNs())
        .action(Codes.RFQ_ACTIONS.write(rfq.action()))
        .side(Codes.SIDES.write(rfq.side()))
        .price(rfq.price())
        .size(rfq.size());
    out.bidsCount(rfq.bids().depth());
    out.limit(putLevels(rfq.bids(), out.limit()));
    out.asksCount(rfq.asks().depth());
    out.limit(putLevels(rfq.asks(), out.limit()));
    var details = out.detailsCount(rfq.details().size());
    rfq.details().forEach((name, text) -> details.next().name(name).text(text));
    return out.id(rfq.id()).limit();
  }

  private int bar(Bar bar, int offset) {
    return new BarBodyEncoder()
        .wrapAndApplyHeader(buffer, offset, header)
        .startNs(bar.startNs())
        .endNs(bar.endNs())
        .tradingDay(date(bar.tradingDay()))
        .open(bar.open())
        .high(bar.high())
        .low(bar.low())
        .close(bar.close())
        .volume(bar.volume())
        .vwap(bar.vwap())
        .trades(bar.trades())
        .corrected(flag(bar.corrected()))
        .incomplete(flag(bar.incomplete()))
        .limit();
  }

  private int voided(Reason reason, int offset) {
    return new BooksVoidedBodyEncoder()
        .wrapAndApplyHeader(buffer, offset, header)
        .reasonCode(code(reason))
        .reasonText(reason.text())
        .limit();
  }

  private int recap(TradeRecap recap, int offset) {
    int end =
        new TradeRecapBodyEncoder()
            .wrapAndApplyHeader(buffer, offset, header)
            .timeNs(recap.timeNs())
            .tradingDay(date(recap.tradingDay()))
            .sessionVolume(recap.sessionVolume())
            .basis(Codes.BASES.write(recap.basis()))
            .messageNumber(recap.messageNumber())
            .trades(recap.trades().size())
            .limit();
    for (Trade trade : recap.trades()) {
      end = trade(trade, end);
    }
    return end;
  }

  private int earlier(Set<String> keys, int offset) {
    var out = new PublishedEarlierBodyEncoder().wrapAndApplyHeader(buffer, offset, header);
    var group = out.keysCount(keys.size());
    keys.forEach(key -> group.next().key(key));
    return out.limit();
  }

  private static int date(@Nullable LocalDate day) {
    return day == null
        ? InstrumentBodyEncoder.expiryNullValue()
        : Math.toIntExact(day.toEpochDay());
  }

  private static void put(DecimalEncoder out, @Nullable Amount amount) {
    out.mantissa(amount == null ? 0 : amount.mantissa())
        .exponent(amount == null ? DecimalEncoder.exponentNullValue() : amount.exponent());
  }
}
