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
import dev.lonja.internal.model.Levels;
import dev.lonja.internal.model.News;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Rfq;
import dev.lonja.internal.model.Session;
import dev.lonja.internal.model.Statistics;
import dev.lonja.internal.model.Status;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.model.TradeCancel;
import dev.lonja.internal.model.TradeRecap;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** A connector's events as protobuf. */
final class ToWire {
  private ToWire() {}

  static WireEvents.Event event(Event from) {
    var to = WireEvents.Event.newBuilder().setTimeNs(from.timeNs());
    text(from.instrument(), to::setInstrument);
    if (from instanceof Book book) {
      to.setBook(book(book));
    } else if (from instanceof Trade trade) {
      to.setTrade(trade(trade)).putAllDetails(trade.details());
    } else if (from instanceof TradeRecap recap) {
      to.setTradeRecap(recap(recap));
    } else if (from instanceof Statistics statistics) {
      to.setStatistics(statistics(statistics)).putAllDetails(statistics.details());
    } else if (from instanceof Status status) {
      to.setStatus(status(status)).putAllDetails(status.details());
    } else if (from instanceof Instrument definition) {
      to.setDefinition(definition(definition)).putAllDetails(definition.details());
    } else if (from instanceof TradeCancel cancel) {
      to.setTradeCancel(cancel(cancel)).putAllDetails(cancel.details());
    } else if (from instanceof FeedStatus feed) {
      to.setFeed(feed(feed));
    } else if (from instanceof Session session) {
      to.setSession(session(session)).putAllDetails(session.details());
    } else if (from instanceof News news) {
      to.setNews(news(news));
    } else if (from instanceof Rfq rfq) {
      to.setRfq(rfq(rfq)).putAllDetails(rfq.details());
    } else if (from instanceof Gap gap) {
      to.setGap(gap(gap));
    } else {
      reason(((BooksVoided) from).reason(), to::setBooksVoided);
    }
    return to.build();
  }

  private static WireEvents.Book.Builder book(Book from) {
    var to =
        WireEvents.Book.newBuilder()
            .setState(from.state().name())
            .setPhase(from.phase().name())
            .setCrossed(from.crossed());
    levels(from.bids(), to::addBids);
    levels(from.asks(), to::addAsks);
    reason(from.reason(), to::setReason);
    return to;
  }

  private static WireEvents.TradeRecap.Builder recap(TradeRecap from) {
    return WireEvents.TradeRecap.newBuilder()
        .setTradingDay(from.tradingDay().toEpochDay())
        .addAllTrades(from.trades().stream().map(ToWire::event).toList())
        .setSessionVolume(from.sessionVolume())
        .setBasis(from.basis().name())
        .setMessageNumber(from.messageNumber());
  }

  private static WireEvents.Trade.Builder trade(Trade from) {
    var to =
        WireEvents.Trade.newBuilder()
            .setId(from.id())
            .setTradingDay(from.tradingDay().toEpochDay())
            .setPrice(from.price())
            .setSize(from.size())
            .setSessionVolume(from.sessionVolume())
            .setKind(from.kind().name())
            .setCountsForVolume(from.countsForVolume())
            .setSetsLast(from.setsLast())
            .setDerived(from.derived())
            .setReportedNs(from.reportedNs());
    text(from.venueId(), to::setVenueId);
    text(from.corrects(), to::setCorrects);
    text(from.parent(), to::setParent);
    text(from.aggressor(), to::setAggressor);
    amount(from.amount(), to::setAmount);
    return to;
  }

  private static WireEvents.TradeCancel.Builder cancel(TradeCancel from) {
    var to = WireEvents.TradeCancel.newBuilder().setId(from.id());
    text(from.venueId(), to::setVenueId);
    return to.setTradingDay(from.tradingDay().toEpochDay())
        .setPrice(from.price())
        .setSize(from.size());
  }

  private static WireEvents.Statistics.Builder statistics(Statistics from) {
    var to = WireEvents.Statistics.newBuilder();
    amount(from.turnover(), to::setTurnover);
    return to.setTradingDay(from.tradingDay().toEpochDay())
        .setOpen(from.get(Figure.OPEN))
        .setHigh(from.get(Figure.HIGH))
        .setLow(from.get(Figure.LOW))
        .setLast(from.last())
        .setLastSize(from.get(Figure.LAST_SIZE))
        .setVwap(from.get(Figure.VWAP))
        .setAuctionPrice(from.get(Figure.AUCTION_PRICE))
        .setClose(from.get(Figure.CLOSE))
        .setSettlement(from.get(Figure.SETTLEMENT))
        .setPreviousSettlement(from.get(Figure.PREVIOUS_SETTLEMENT))
        .setHighBid(from.get(Figure.HIGH_BID))
        .setLowAsk(from.get(Figure.LOW_ASK))
        .setVolume(from.volume())
        .setOpenInterest(from.get(Figure.OPEN_INTEREST));
  }

  private static WireEvents.Status.Builder status(Status from) {
    return WireEvents.Status.newBuilder()
        .setPhase(from.phase().name())
        .setLowLimit(from.lowLimit())
        .setHighLimit(from.highLimit());
  }

  private static WireEvents.Definition.Builder definition(Instrument from) {
    var to =
        WireEvents.Definition.newBuilder()
            .setListing(from.listing().name())
            .setKind(from.kind().name())
            .setStrike(from.strike())
            .setTick(from.tick())
            .setSizeScale(from.sizeScale());
    text(from.description(), to::setDescription);
    text(from.root(), to::setRoot);
    text(from.underlying(), to::setUnderlying);
    text(from.isin(), to::setIsin);
    text(from.cfi(), to::setCfi);
    text(from.currency(), to::setCurrency);
    text(from.maturity(), to::setMaturity);
    text(from.right(), to::setRight);
    text(from.quotation(), to::setQuotation);
    amount(from.multiplier(), to::setMultiplier);
    Optional.ofNullable(from.expiry()).ifPresent(day -> to.setExpiry(day.toEpochDay()));
    Optional.ofNullable(from.lastTradingDay())
        .ifPresent(day -> to.setLastTradingDay(day.toEpochDay()));
    for (Instrument.Leg leg : from.legs()) {
      var added = to.addLegsBuilder().setInstrument(leg.instrument().toString());
      amount(leg.ratio(), added.setSide(leg.side().name()).setPrice(leg.price())::setRatio);
    }
    return to;
  }

  private static WireEvents.FeedStatus.Builder feed(FeedStatus from) {
    var to =
        WireEvents.FeedStatus.newBuilder()
            .setFeed(from.feed())
            .setVenueType(from.venueType())
            .setMarket(from.market())
            .setState(from.state().name())
            .setSinceNs(from.sinceNs())
            .addAllWarnings(from.warnings());
    reason(from.reason(), to::setReason);
    text(from.endpoint(), to::setEndpoint);
    return to;
  }

  private static WireEvents.Session.Builder session(Session from) {
    return WireEvents.Session.newBuilder()
        .setMarket(from.market())
        .setSegment(from.segment())
        .setTradingDay(from.tradingDay().toEpochDay())
        .setPhase(from.phase().name());
  }

  private static WireEvents.News.Builder news(News from) {
    return WireEvents.News.newBuilder()
        .setMarket(from.market())
        .setHeadline(from.headline())
        .setText(from.text())
        .setUrgency(from.urgency().name());
  }

  private static WireEvents.Rfq.Builder rfq(Rfq from) {
    var to = WireEvents.Rfq.newBuilder().setId(from.id()).setAction(from.action().name());
    text(from.side(), to::setSide);
    levels(from.bids(), to::addBids);
    levels(from.asks(), to::addAsks);
    return to.setPrice(from.price()).setSize(from.size());
  }

  private static WireEvents.Gap.Builder gap(Gap from) {
    var to = WireEvents.Gap.newBuilder().setMarket(from.market());
    reason(from.reason(), to::setReason);
    return to.setFromNs(from.fromNs())
        .setToNs(from.toNs())
        .setMissedVolume(from.missedVolume())
        .setMissedEvents(from.missedEvents());
  }

  private static void levels(Levels from, LongConsumer to) {
    for (int level = 0; level < from.depth(); level++) {
      to.accept(from.price(level));
      to.accept(from.size(level));
      to.accept(from.orders(level));
    }
  }

  private static void text(@Nullable Object from, Consumer<String> to) {
    if (from != null) {
      to.accept(from.toString());
    }
  }

  private static void reason(@Nullable Reason from, Consumer<WireEvents.Reason.Builder> to) {
    if (from != null) {
      to.accept(WireEvents.Reason.newBuilder().setCode(from.code().name()).setText(from.text()));
    }
  }

  private static void amount(@Nullable Amount from, Consumer<WireEvents.Amount.Builder> to) {
    if (from != null) {
      to.accept(
          WireEvents.Amount.newBuilder().setMantissa(from.mantissa()).setExponent(from.exponent()));
    }
  }
}
