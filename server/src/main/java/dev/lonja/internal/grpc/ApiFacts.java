package dev.lonja.internal.grpc;

import static dev.lonja.internal.grpc.ApiValues.SIDES;
import static dev.lonja.internal.grpc.ApiValues.amount;
import static dev.lonja.internal.grpc.ApiValues.price;
import static dev.lonja.internal.grpc.ApiValues.reason;
import static dev.lonja.internal.grpc.ApiValues.size;
import static dev.lonja.internal.grpc.ApiValues.text;

import dev.lonja.internal.model.Bar;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.News;
import dev.lonja.internal.model.Rfq;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.model.TradeCancel;
import dev.lonja.v1.RfqAction;
import dev.lonja.v1.TradeKind;
import dev.lonja.v1.Urgency;

/** Trades and other facts as the API gives them. */
final class ApiFacts {
  private static final ApiEnum<Trade.Kind, TradeKind> KINDS =
      new ApiEnum<>(Trade.Kind.class, TradeKind.TRADE_KIND_UNSPECIFIED);
  private static final ApiEnum<News.Urgency, Urgency> URGENCIES =
      new ApiEnum<>(News.Urgency.class, Urgency.URGENCY_UNSPECIFIED);
  private static final ApiEnum<Rfq.Action, RfqAction> ACTIONS =
      new ApiEnum<>(Rfq.Action.class, RfqAction.RFQ_ACTION_UNSPECIFIED);

  private ApiFacts() {}

  static dev.lonja.v1.Bar bar(Bar from) {
    var to =
        dev.lonja.v1.Bar.newBuilder()
            .setStartNs(from.startNs())
            .setEndNs(from.endNs())
            .setTradingDay(text(from.tradingDay()))
            .setVolume(from.volume())
            .setTrades(from.trades())
            .setCorrected(from.corrected())
            .setIncomplete(from.incomplete());
    price(from.open(), to::setOpenNanos);
    price(from.high(), to::setHighNanos);
    price(from.low(), to::setLowNanos);
    price(from.close(), to::setCloseNanos);
    price(from.vwap(), to::setVwapNanos);
    return to.build();
  }

  static dev.lonja.v1.Trade trade(Trade from) {
    var to =
        dev.lonja.v1.Trade.newBuilder()
            .setId(from.id())
            .setVenueId(text(from.venueId()))
            .setTradingDay(text(from.tradingDay()))
            .setKind(KINDS.toApi(from.kind()))
            .setCountsForVolume(from.countsForVolume())
            .setSetsLast(from.setsLast())
            .setDerived(from.derived())
            .setCorrects(text(from.corrects()))
            .setParentVenueId(text(from.parent()))
            .setAggressor(SIDES.toApi(from.aggressor()))
            .setReportedTimeNs(from.reportedNs())
            .putAllDetails(from.details());
    price(from.price(), to::setPriceNanos);
    size(from.size(), to::setSize);
    size(from.sessionVolume(), to::setSessionVolume);
    amount(from.amount(), to::setAmount);
    return to.build();
  }

  static dev.lonja.v1.TradeCancel cancel(TradeCancel from) {
    var to =
        dev.lonja.v1.TradeCancel.newBuilder()
            .setId(from.id())
            .setVenueId(text(from.venueId()))
            .setTradingDay(text(from.tradingDay()))
            .putAllDetails(from.details());
    price(from.price(), to::setPriceNanos);
    size(from.size(), to::setSize);
    return to.build();
  }

  static dev.lonja.v1.Gap gap(Gap from) {
    var to =
        dev.lonja.v1.Gap.newBuilder()
            .setMarket(from.market())
            .setFromNs(from.fromNs())
            .setToNs(from.toNs());
    reason(from.reason(), to::setReason);
    size(from.missedVolume(), to::setMissedVolume);
    size(from.missedEvents(), to::setMissedEvents);
    return to.build();
  }

  static dev.lonja.v1.News news(News from) {
    return dev.lonja.v1.News.newBuilder()
        .setMarket(from.market())
        .setHeadline(from.headline())
        .setText(from.text())
        .setUrgency(URGENCIES.toApi(from.urgency()))
        .build();
  }

  static dev.lonja.v1.Rfq rfq(Rfq from) {
    var to =
        dev.lonja.v1.Rfq.newBuilder()
            .setId(from.id())
            .setAction(ACTIONS.toApi(from.action()))
            .setSide(SIDES.toApi(from.side()))
            .putAllDetails(from.details());
    price(from.price(), to::setPriceNanos);
    size(from.size(), to::setSize);
    ApiStates.levels(from.bids(), Integer.MAX_VALUE, to::addBids);
    ApiStates.levels(from.asks(), Integer.MAX_VALUE, to::addAsks);
    return to.build();
  }
}
