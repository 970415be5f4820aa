package dev.lonja.internal.mexfix;

import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.connector.Rule;
import dev.lonja.internal.mexfix.TradingDays.Verdict;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.Phase;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.model.TradeRecap;
import dev.lonja.internal.model.TradeRecap.Basis;
import java.time.LocalDate;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Publishes each statistics message under its trading day, after a recap of its last trade and its
 * volume. The engine finds the new trades. This class only says how a message follows on from the
 * one before: as an update, after a break, or as the first of a session.
 */
final class Recaps {
  static final Rule EARLIER_DAY =
      new Rule(
          "mexfix_earlier_days_figures",
          "The venue showed a contract's figures of an earlier day, and they were dated so.");
  static final Rule RESENT =
      new Rule(
          "mexfix_resent_statistics",
          "Statistics that were lost with a connection were resent, and their trades were taken.");
  static final Rule TIMES_MISLEAD =
      new Rule(
          "mexfix_trade_times_mislead",
          "A new trade had a time of an earlier day, so trade times no longer decide the day.");

  /** No snapshot takes this long between a contract's book and its statistics. */
  private static final long SNAPSHOT_NS = 15 * Times.SECOND;

  private static final Reason CUT_SHORT =
      new Reason(
          Reason.Code.DISCONNECTED, "the feed broke off before it had this contract's volume");

  /** When and as what a message was sent, and when it came. */
  record Delivery(Request request, long number, long sentNs, long nowNs) {}

  /** What is known of one contract's statistics. */
  static final class State {
    /** The latest figures, of whatever day. */
    @Nullable MexFixFigures figures;

    /** The day of {@link #figures}, or of the last recap. */
    private LocalDate day = LocalDate.MIN;

    private boolean dayInDoubt;

    /** Whether the engine has a volume of that day to count from. */
    private boolean counted;

    /** Whether the subscription that brought the figures is still in force. */
    private boolean following;

    /** The subscription and the message that brought them. */
    private @Nullable String requestId;

    private long number;

    /** When a price message first named the contract on this connection. */
    private long pricedNs = Times.NEVER;

    private boolean hadNoEntries;

    /** Whether the venue had named the contract by the time of the last break. */
    private boolean namedBeforeBreak;

    boolean isFollowed() {
      return following;
    }
  }

  private final MexFixContracts contracts;
  private final TradingDays days;
  private final EventSink sink;

  /** When the first price message came, and whether messages have been missed since. */
  private long servingSinceNs = Times.NEVER;

  private boolean interrupted;

  Recaps(MexFixContracts contracts, TradingDays days, EventSink sink) {
    this.contracts = contracts;
    this.days = days;
    this.sink = sink;
  }

  /** The venue has just created the contract, so its first trade is news. */
  void onCreated(MexFixContract contract, long number, long sentNs) {
    State state = contract.statistics;
    if (state.figures == null && !state.counted) {
      beginAtZero(contract, number, sentNs);
      state.following = true;
    }
  }

  /** Notes a price message that had no statistics. */
  void onPriced(MexFixContract contract, boolean noEntries, long number, long sentNs, long nowNs) {
    State state = contract.statistics;
    servingSinceNs = Math.min(servingSinceNs, nowNs);
    state.pricedNs = Math.min(state.pricedNs, sentNs);
    state.hadNoEntries |= noEntries;
    // A snapshot is two messages. If one had the book, the one with no entries was the statistics.
    if (state.hadNoEntries && contract.book.isWhole) {
      state.hadNoEntries = false;
      boolean settled = state.figures != null && state.figures.isSettled() && !state.following;
      if (!state.counted || state.day.isBefore(days.today()) || settled) {
        beginAtZero(contract, number, sentNs);
      }
      state.following |= state.figures == null || state.figures.volume <= 0;
    }
  }

  /** Messages were lost, and the subscriptions have ended too if the connection has. */
  void onBreak(boolean disconnected) {
    interrupted = servingSinceNs != Times.NEVER;
    for (MexFixContract contract : contracts.all()) {
      State state = contract.statistics;
      state.following &= !disconnected;
      state.namedBeforeBreak = contract.published;
      state.pricedNs = Times.NEVER;
      state.hadNoEntries = false;
      if (state.figures != null) {
        state.figures.auctionPrice = Prices.NONE;
      }
    }
  }

  void publish(MexFixContract contract, MexFixFigures figures, Delivery delivery) {
    State state = contract.statistics;
    servingSinceNs = Math.min(servingSinceNs, delivery.nowNs);
    LocalDate day = dayOf(contract, figures, delivery);
    if (day.equals(days.today())) {
      prepare(contract, figures, delivery);
    } else if (!day.equals(state.day)) {
      state.figures = null;
      state.counted = false;
    }
    if (day.equals(days.today()) || state.counted) {
      recap(contract, day, figures, basisOf(state, figures, delivery), delivery);
      state.counted = true;
    }
    keep(state, day, figures, delivery);
    state.following = true;
    state.hadNoEntries = false;
    sink.publish(figures.toStatistics(contract.id, day, delivery.sentNs));
  }

  /**
   * Takes the trade of a message that was lost with the last connection, if the message goes on
   * from the last one that was read. Its figures are not published, as a snapshot follows.
   */
  void onResent(MexFixContract contract, MexFixFigures figures, Delivery delivery) {
    State state = contract.statistics;
    if (state.counted
        && state.day.equals(days.today())
        && delivery.number > state.number
        && (state.requestId == null || state.requestId.equals(delivery.request.id))) {
      sink.count(RESENT);
      recap(contract, state.day, figures, Basis.UPDATE, delivery);
      keep(state, state.day, figures, delivery);
    }
  }

  /** An auction has begun or ended, so the price of the last one is no longer current. */
  void clearAuctionPrice(MexFixContract contract, long sentNs) {
    State state = contract.statistics;
    if (state.figures != null && state.figures.auctionPrice != Prices.NONE) {
      state.figures.auctionPrice = Prices.NONE;
      sink.publish(state.figures.toStatistics(contract.id, state.day, sentNs));
    }
  }

  private LocalDate dayOf(MexFixContract contract, MexFixFigures figures, Delivery delivery) {
    State state = contract.statistics;
    MexFixFigures held = state.figures;
    LocalDate today = days.today();
    if (state.day.equals(today) || !figures.showsASession()) {
      return today;
    }
    if (held != null && held.showsASession() && figures.showsTradingOf(held)) {
      boolean rolled = held.isSettled() && figures.isUnsettled() && figures.volume <= 0;
      return rolled ? today : state.day;
    }
    Verdict verdict = days.judge(figures, delivery.sentNs, delivery.nowNs);
    if (held != null && state.dayInDoubt && verdict == Verdict.PROBABLY_EARLIER) {
      // It has traded since, so both messages are today's.
      sink.count(TIMES_MISLEAD);
      days.tradeTimesMislead = true;
      state.day = today;
      state.counted = true;
      recap(contract, today, held, Basis.BASELINE, delivery);
      return today;
    }
    if (verdict == Verdict.TODAY || (state.following && days.mayBeTrading())) {
      return today;
    }
    sink.count(EARLIER_DAY);
    state.dayInDoubt = verdict == Verdict.PROBABLY_EARLIER;
    return state.day.isAfter(days.dayBefore()) ? state.day : days.dayBefore();
  }

  /** Tells the engine if today's volume counts from 0, and not from the message at hand. */
  private void prepare(MexFixContract contract, MexFixFigures figures, Delivery delivery) {
    State state = contract.statistics;
    MexFixFigures held = state.figures;
    boolean zero;
    if (state.day.equals(LocalDate.MIN)) {
      zero = isFirstTrade(state, figures, delivery);
      state.following = zero;
      if (!zero && interrupted && figures.volume > 0) {
        zero = !state.namedBeforeBreak;
        if (!zero) {
          sink.publish(Gap.of(contract.id, CUT_SHORT, servingSinceNs, delivery.nowNs, Sizes.NONE));
        }
      }
    } else {
      zero = state.day.isBefore(days.today()) || (held != null && startsAgain(held, figures));
    }
    if (zero) {
      beginAtZero(contract, delivery.number, delivery.sentNs);
    }
  }

  /** Whether a contract's first statistics are an update, as the snapshot had none for it. */
  private static boolean isFirstTrade(State state, MexFixFigures figures, Delivery delivery) {
    LastTrade trade = figures.trade;
    return state.pricedNs != Times.NEVER
        && delivery.request.kind != Request.Kind.SINGLE
        && (delivery.sentNs - state.pricedNs > SNAPSHOT_NS
            || (trade != null
                && trade.size() == figures.volume
                && trade.timeNs() > state.pricedNs));
  }

  /** Whether the venue has begun a session, although the figures before were taken for today's. */
  private boolean startsAgain(MexFixFigures held, MexFixFigures figures) {
    boolean fromZero =
        (figures.volume != Sizes.NONE && figures.volume < held.volume)
            || (figures.trade != null && figures.trade.size() == figures.volume);
    boolean reopened = held.isSettled() && figures.isUnsettled();
    return fromZero
        && !figures.showsTradingOf(held)
        && (reopened || (days.phase == Phase.PRE_OPEN && figures.volume == 0));
  }

  /** A single snapshot follows a loss, in which a trade may have replaced a cancelled one. */
  private static Basis basisOf(State state, MexFixFigures figures, Delivery delivery) {
    boolean unchangedAfterLoss =
        delivery.request.kind == Request.Kind.SINGLE
            && state.figures != null
            && figures.volume <= state.figures.volume;
    return state.following && !unchangedAfterLoss ? Basis.UPDATE : Basis.SNAPSHOT;
  }

  private void keep(State state, LocalDate day, MexFixFigures figures, Delivery delivery) {
    figures.placeSettlement(state.figures, days.phase == Phase.CLOSED);
    if (state.figures != null) {
      figures.fillFrom(state.figures);
    }
    state.figures = figures;
    state.day = day;
    state.dayInDoubt &= day.isBefore(days.today());
    state.number = delivery.number;
    if (delivery.request.kind != Request.Kind.SINGLE) {
      state.requestId = delivery.request.id;
    }
  }

  private void beginAtZero(MexFixContract contract, long number, long sentNs) {
    State state = contract.statistics;
    state.figures = null;
    state.day = days.today();
    state.counted = true;
    state.number = number;
    sink.publish(
        new TradeRecap(contract.id, state.day, List.of(), 0, Basis.NEW_SESSION, number, sentNs));
  }

  /** A first message with neither a trade nor a volume says that nothing has traded. */
  private void recap(
      MexFixContract contract,
      LocalDate day,
      MexFixFigures figures,
      Basis basis,
      Delivery delivery) {
    boolean untraded = contract.statistics.figures == null && !figures.showsASession();
    long volume = untraded ? 0 : figures.volume;
    List<Trade> trades =
        figures.trade == null ? List.of() : List.of(figures.trade.toTrade(contract.id, day));
    sink.publish(
        new TradeRecap(contract.id, day, trades, volume, basis, delivery.number, delivery.sentNs));
  }
}
