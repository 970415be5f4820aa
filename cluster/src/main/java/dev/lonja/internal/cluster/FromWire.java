package dev.lonja.internal.cluster;

import dev.lonja.internal.cluster.wire.WireEvents;
import dev.lonja.internal.model.Amount;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.BooksVoided;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Figure;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Levels;
import dev.lonja.internal.model.News;
import dev.lonja.internal.model.Phase;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Rfq;
import dev.lonja.internal.model.Session;
import dev.lonja.internal.model.Side;
import dev.lonja.internal.model.Statistics;
import dev.lonja.internal.model.StatisticsBuilder;
import dev.lonja.internal.model.Status;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.model.TradeCancel;
import dev.lonja.internal.model.TradeRecap;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.IntToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * Events as another node sent them. That node may be of a later release: an event of an unknown
 * type is passed over, and an unknown name is read as the value that promises least.
 */
final class FromWire {
  private FromWire() {}

  static List<Event> events(List<WireEvents.Event> from) {
    List<Event> events = new ArrayList<>(from.size());
    for (WireEvents.Event each : from) {
      Event event = event(each);
      if (event != null) {
        events.add(event);
      }
    }
    return events;
  }

  private static @Nullable Event event(WireEvents.Event from) {
    return switch (from.getBodyCase()) {
      case BOOK -> book(from, from.getBook());
      case TRADE -> trade(from, from.getTrade());
      case TRADE_RECAP -> recap(from, from.getTradeRecap());
      case STATISTICS -> statistics(from, from.getStatistics());
      case STATUS -> status(from, from.getStatus());
      case DEFINITION -> definition(from, from.getDefinition());
      case TRADE_CANCEL -> cancel(from, from.getTradeCancel());
      case FEED -> feed(from.getFeed());
      case SESSION -> session(from, from.getSession());
      case NEWS -> news(from, from.getNews());
      case RFQ -> rfq(from, from.getRfq());
      case GAP -> gap(from, from.getGap());
      case BOOKS_VOIDED -> new BooksVoided(reason(from.getBooksVoided()));
      case BODY_NOT_SET -> null;
    };
  }

  private static Book book(WireEvents.Event event, WireEvents.Book from) {
    return new Book(
        id(event),
        levels(from.getBidsCount(), from::getBids),
        levels(from.getAsksCount(), from::getAsks),
        named(from.getState(), Book.State.STALE),
        from.hasReason() ? reason(from.getReason()) : null,
        named(from.getPhase(), Phase.UNKNOWN),
        event.getTimeNs(),
        from.getCrossed(),
        null);
  }

  private static TradeRecap recap(WireEvents.Event event, WireEvents.TradeRecap from) {
    return new TradeRecap(
        id(event),
        LocalDate.ofEpochDay(from.getTradingDay()),
        from.getTradesList().stream().map(each -> trade(each, each.getTrade())).toList(),
        from.getSessionVolume(),
        named(from.getBasis(), TradeRecap.Basis.SNAPSHOT),
        from.getMessageNumber(),
        event.getTimeNs());
  }

  private static Trade trade(WireEvents.Event event, WireEvents.Trade from) {
    return new Trade(
        id(event),
        from.getId(),
        from.hasVenueId() ? from.getVenueId() : null,
        LocalDate.ofEpochDay(from.getTradingDay()),
        from.getPrice(),
        from.getSize(),
        from.getSessionVolume(),
        named(from.getKind(), Trade.Kind.UNKNOWN),
        from.getCountsForVolume(),
        from.getSetsLast(),
        from.getDerived(),
        from.hasCorrects() ? from.getCorrects() : null,
        from.hasParent() ? from.getParent() : null,
        ifKnown(Side.class, from.getAggressor()),
        from.hasAmount() ? amount(from.getAmount()) : null,
        event.getTimeNs(),
        from.getReportedNs(),
        event.getDetailsMap());
  }

  private static TradeCancel cancel(WireEvents.Event event, WireEvents.TradeCancel from) {
    return new TradeCancel(
        id(event),
        from.getId(),
        from.hasVenueId() ? from.getVenueId() : null,
        LocalDate.ofEpochDay(from.getTradingDay()),
        from.getPrice(),
        from.getSize(),
        event.getTimeNs(),
        event.getDetailsMap());
  }

  private static Statistics statistics(WireEvents.Event event, WireEvents.Statistics from) {
    StatisticsBuilder figures =
        Statistics.builder(id(event), LocalDate.ofEpochDay(from.getTradingDay()))
            .set(Figure.OPEN, from.getOpen())
            .set(Figure.HIGH, from.getHigh())
            .set(Figure.LOW, from.getLow())
            .last(from.getLast())
            .set(Figure.LAST_SIZE, from.getLastSize())
            .set(Figure.VWAP, from.getVwap())
            .set(Figure.AUCTION_PRICE, from.getAuctionPrice())
            .set(Figure.CLOSE, from.getClose())
            .set(Figure.SETTLEMENT, from.getSettlement())
            .set(Figure.PREVIOUS_SETTLEMENT, from.getPreviousSettlement())
            .set(Figure.HIGH_BID, from.getHighBid())
            .set(Figure.LOW_ASK, from.getLowAsk())
            .volume(from.getVolume())
            .set(Figure.OPEN_INTEREST, from.getOpenInterest())
            .turnover(from.hasTurnover() ? amount(from.getTurnover()) : null)
            .timeNs(event.getTimeNs());
    event.getDetailsMap().forEach(figures::detail);
    return figures.build();
  }

  private static Status status(WireEvents.Event event, WireEvents.Status from) {
    return new Status(
        id(event),
        named(from.getPhase(), Phase.UNKNOWN),
        from.getLowLimit(),
        from.getHighLimit(),
        event.getTimeNs(),
        event.getDetailsMap());
  }

  private static Instrument definition(WireEvents.Event event, WireEvents.Definition from) {
    return new Instrument(
        id(event),
        named(from.getListing(), Instrument.Listing.DELETED),
        named(from.getKind(), Instrument.Kind.OTHER),
        from.hasDescription() ? from.getDescription() : null,
        from.hasRoot() ? from.getRoot() : null,
        from.hasUnderlying() ? from.getUnderlying() : null,
        from.hasIsin() ? from.getIsin() : null,
        from.hasCfi() ? from.getCfi() : null,
        from.hasCurrency() ? from.getCurrency() : null,
        from.hasMaturity() ? from.getMaturity() : null,
        from.hasExpiry() ? LocalDate.ofEpochDay(from.getExpiry()) : null,
        from.hasLastTradingDay() ? LocalDate.ofEpochDay(from.getLastTradingDay()) : null,
        ifKnown(Instrument.Right.class, from.getRight()),
        from.getStrike(),
        from.getTick(),
        from.hasMultiplier() ? amount(from.getMultiplier()) : null,
        ifKnown(Instrument.Quotation.class, from.getQuotation()),
        from.getSizeScale(),
        from.getLegsList().stream().map(FromWire::leg).toList(),
        event.getDetailsMap());
  }

  private static Instrument.Leg leg(WireEvents.Leg from) {
    return new Instrument.Leg(
        InstrumentId.parse(from.getInstrument()),
        Side.valueOf(from.getSide()),
        amount(from.getRatio()),
        from.getPrice());
  }

  private static FeedStatus feed(WireEvents.FeedStatus from) {
    return new FeedStatus(
        from.getFeed(),
        from.getVenueType(),
        from.getMarket(),
        named(from.getState(), FeedStatus.State.DOWN),
        from.hasReason() ? reason(from.getReason()) : null,
        from.hasEndpoint() ? from.getEndpoint() : null,
        from.getSinceNs(),
        from.getWarningsList());
  }

  private static Session session(WireEvents.Event event, WireEvents.Session from) {
    return new Session(
        from.getMarket(),
        from.getSegment(),
        LocalDate.ofEpochDay(from.getTradingDay()),
        named(from.getPhase(), Phase.UNKNOWN),
        event.getTimeNs(),
        event.getDetailsMap());
  }

  private static News news(WireEvents.Event event, WireEvents.News from) {
    News.Urgency urgency = named(from.getUrgency(), News.Urgency.NORMAL);
    return new News(
        from.getMarket(), from.getHeadline(), from.getText(), urgency, event.getTimeNs());
  }

  private static Rfq rfq(WireEvents.Event event, WireEvents.Rfq from) {
    return new Rfq(
        id(event),
        from.getId(),
        named(from.getAction(), Rfq.Action.CANCEL),
        ifKnown(Side.class, from.getSide()),
        from.getPrice(),
        from.getSize(),
        levels(from.getBidsCount(), from::getBids),
        levels(from.getAsksCount(), from::getAsks),
        event.getTimeNs(),
        event.getDetailsMap());
  }

  private static Gap gap(WireEvents.Event event, WireEvents.Gap from) {
    return new Gap(
        from.getMarket(),
        event.getInstrument().isEmpty() ? null : id(event),
        reason(from.getReason()),
        from.getFromNs(),
        from.getToNs(),
        from.getMissedVolume(),
        from.getMissedEvents());
  }

  private static InstrumentId id(WireEvents.Event event) {
    return InstrumentId.parse(event.getInstrument());
  }

  private static Levels levels(int count, IntToLongFunction values) {
    long[] triples = new long[count];
    Arrays.setAll(triples, values);
    return Levels.wrap(triples);
  }

  private static Reason reason(WireEvents.Reason from) {
    return new Reason(named(from.getCode(), Reason.Code.DISCONNECTED), from.getText());
  }

  private static Amount amount(WireEvents.Amount from) {
    return new Amount(from.getMantissa(), from.getExponent());
  }

  private static <E extends Enum<E>> E named(String name, E otherwise) {
    return Objects.requireNonNullElse(ifKnown(otherwise.getDeclaringClass(), name), otherwise);
  }

  static <E extends Enum<E>> @Nullable E ifKnown(Class<E> type, String name) {
    try {
      return name.isEmpty() ? null : Enum.valueOf(type, name);
    } catch (IllegalArgumentException e) {
      return null;
    }
  }
}
