package dev.lonja.internal.fix42;

import dev.lonja.internal.connector.Counter;
import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.connector.FeedIdentity;
import dev.lonja.internal.fix.BadMessage;
import dev.lonja.internal.fix.FixMessage;
import dev.lonja.internal.fix.HeldBook;
import dev.lonja.internal.model.BookSide;
import dev.lonja.internal.model.BooksVoided;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.Levels;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Times;
import java.time.LocalDate;
import java.util.LinkedHashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Turns snapshots into events, for a live feed and a recording alike. */
final class Fix42Market {
  private static final Reason AWAITING =
      new Reason(Reason.Code.AWAITING_REFRESH, "waiting for the venue to send this book");
  private static final Reason PERHAPS_EMPTY =
      new Reason(
          Reason.Code.AWAITING_REFRESH,
          "a snapshot had no bids or offers, which may mean that the book is empty");
  private static final Reason PERHAPS_OLD =
      new Reason(Reason.Code.AWAITING_REFRESH, "the venue sent a book that may be an older one");
  private static final Reason UNSUBSCRIBED =
      new Reason(Reason.Code.REQUEST_REFUSED, "no subscription keeps this book current");

  private final String market;
  private final Requests requests;
  private final EventSink sink;
  private final Snapshot snapshot;
  private final Securities securities;
  private final Layout layout;
  private final TradeOrder order;
  private final TradeRecaps recaps;
  private final TradingDays days;
  private final VenueClock clock = new VenueClock();
  private final NewsReader news;
  private final Counter unknownCodes;

  private final Set<Security> unquoted = new LinkedHashSet<>();
  private final HeldBook earlierBook = new HeldBook();
  private long heardNs = Times.NONE;

  Fix42Market(
      FeedIdentity feed,
      int sizeScale,
      SharedNames sharedNames,
      Requests requests,
      EventSink sink) {
    this.requests = requests;
    this.sink = sink;
    market = feed.market();
    snapshot = new Snapshot(sizeScale);
    securities = new Securities(market, sizeScale, sharedNames, requests, sink);
    layout = new Layout(requests, sink);
    order = new TradeOrder(sink);
    recaps = new TradeRecaps(snapshot, requests, order, clock, sink);
    days = new TradingDays(feed.zone());
    news = new NewsReader(market, sink);
    unknownCodes = sink.counter(Counter.UNKNOWN_CODES);
  }

  /** What a Y, j or Reject says. */
  static String rejection(FixMessage message, @Nullable String symbol) {
    String code = message.textOf(281, message.textOf(380, message.textOf(373, "none")));
    return "the venue refused "
        + (symbol == null ? "a request" : "the request for " + symbol)
        + ": "
        + message.textOf(58, "reason code " + code);
  }

  void onLogon(FixMessage logon, long nowNs) {
    long sentNs = logon.sendingTimeNs() != Times.NONE ? logon.sendingTimeNs() : nowNs;
    clock.onMessage(sentNs, nowNs);
    recaps.onLogon(sentNs);
    layout.onLogon();
    securities.all().forEach(security -> security.trades.onSubscribed());
    voidBooks(AWAITING);
  }

  void beginDay(LocalDate today) {
    securities.beginDay(today);
    unquoted.removeIf(security -> !security.subscription.securities.contains(security));
  }

  /** Applies a W whole or not at all, and returns whether a subscription stands behind it. */
  boolean read(FixMessage message, long nowNs) {
    Security security = identify(message, nowNs);
    Subscription subscription = security.subscription;
    if (subscription.state != Subscription.State.IN_FORCE || subscription.replacesAnother) {
      requests.confirm(subscription, message);
    }
    heardNs = snapshot.sentNs;
    clock.onMessage(heardNs, nowNs);
    HeldBook before = bookBefore(security);
    if (requests.includesQuotes()) {
      readBook(security, message, nowNs);
    }
    if (addsNoFigures(security.trades)) {
      security.trades.onHeard(heardNs, nowNs);
    } else {
      readFigures(security, message, before);
    }
    return subscription.state == Subscription.State.IN_FORCE;
  }

  /** Takes the trades of a W that was missed before the Logon. Its book is out of date. */
  void readBacklog(FixMessage message, long nowNs) {
    Security security = identify(message, nowNs);
    Entry last = order.last(snapshot.trades, true);
    recaps.readBacklog(security, message, security.figures.dayOf(snapshot, last, days));
  }

  void readNews(FixMessage message, long nowNs) {
    news.read(message, nowNs);
  }

  /**
   * Goes on without a refused message that may have changed a book.
   *
   * @return the subscriptions that the message is about; none if it may be about any
   */
  Set<Subscription> skip(FixMessage message, Reason why, long nowNs) {
    Set<Subscription> concerned = subscriptionsOf(message);
    if (concerned.isEmpty()) {
      lose(why, nowNs);
    }
    boolean mayHoldTrade = RefusedMessages.mayHoldTrade(message);
    for (Subscription subscription : concerned) {
      distrust(subscription, why);
      if (mayHoldTrade) {
        loseTrades(subscription, why, nowNs);
      }
    }
    return concerned;
  }

  /** Messages about any instrument have been lost. */
  void lose(Reason why, long nowNs) {
    voidBooks(why);
    securities.all().forEach(security -> security.trades.onLoss());
    if (!securities.all().stream().allMatch(security -> security.trades.hasVolume())) {
      sink.publish(Gap.ofMarket(market, why, clock.ours(heardNs), nowNs, Sizes.NONE));
    }
  }

  private Security identify(FixMessage message, long nowNs) {
    snapshot.read(message, nowNs);
    LocalDate today = days.of(snapshot.sentNs);
    Security security = securities.identify(snapshot, message, today, nowNs);
    security.heardOn = today;
    unknownCodes.add(snapshot.unknownEntries);
    order.learn(snapshot.trades, security.trades.listed);
    return security;
  }

  /** The book as it was before this snapshot, which only trades and volumes are judged by. */
  private @Nullable HeldBook bookBefore(Security security) {
    if (security.book == null || (snapshot.entries.isEmpty() && snapshot.volume == Sizes.NONE)) {
      return null;
    }
    earlierBook.set(security.book.bids, security.book.asks, security.book.timeNs);
    return earlierBook;
  }

  private void readBook(Security security, FixMessage message, long nowNs) {
    Layout.Meaning meaning = layout.read(snapshot, security, message);
    if (meaning == Layout.Meaning.NO_BOOK) {
      if (!security.hasWholeBook()) {
        noteAnswerWithoutQuotes(security, message, nowNs);
        requests.askForQuotes(security.subscription, false, nowNs);
      }
    } else if (meaning == Layout.Meaning.UNCLEAR) {
      distrust(security, PERHAPS_EMPTY);
      requests.askForQuotes(security.subscription, true, nowNs);
    } else if (security.subscription.state != Subscription.State.IN_FORCE) {
      show(security, snapshot.bids, snapshot.asks, UNSUBSCRIBED, snapshot.quotedNs);
    } else if (!message.isPossibleResend() || security.book == null) {
      show(security, snapshot.bids, snapshot.asks, null, snapshot.quotedNs);
    } else if (!security.hasWholeBook() || !snapshot.hasLevelsOf(security.book)) {
      distrust(security, PERHAPS_OLD);
      requests.askForQuotes(security.subscription, true, nowNs);
    }
  }

  /** Whether the snapshot has only quotes, and perhaps the volume that is known already. */
  private boolean addsNoFigures(RecentTrades recent) {
    return snapshot.entries.isEmpty()
        && (snapshot.volume == Sizes.NONE
            || (recent.sawVolume() && snapshot.volume == recent.session.volume()));
  }

  /** A venue may answer every request with all that it has, and that may be no quotes. */
  private void noteAnswerWithoutQuotes(Security security, FixMessage message, long nowNs) {
    boolean renewed =
        security.subscription.refusesSnapshots && security.trades.watchedNs == Times.NONE;
    if (renewed
        || (requests.isSingleAnswer(message) && !requests.mayAnswerMoreThanQuotes(message))) {
      security.emptyAtNs = Math.min(security.emptyAtNs, nowNs + Subscriptions.ANSWER_NS);
      unquoted.add(security);
    }
  }

  /** Shows as empty each book whose quotes were asked for, and were not in the answer. */
  void onTimer(long nowNs) {
    unquoted.removeIf(security -> security.emptyAtNs == Times.NEVER);
    for (Security security : unquoted) {
      if (nowNs >= security.emptyAtNs
          && security.subscription.state == Subscription.State.IN_FORCE
          && security.subscription.securities.contains(security)) {
        show(security, Levels.EMPTY, Levels.EMPTY, null, Times.NONE);
      }
    }
  }

  private void readFigures(Security security, FixMessage message, @Nullable HeldBook before) {
    Entry last = order.last(snapshot.trades, !security.trades.sawTrades);
    LocalDate day = security.figures.dayOf(snapshot, last, days);
    if (message.isPossibleResend() && recaps.isOld(security)) {
      recaps.readOld(security, message, day);
      return;
    }
    if (recaps.read(security, message, day, before)) {
      security.figures.onVolumeRestarted(day);
    }
    sink.publish(security.figures.apply(snapshot, last, day, days));
  }

  /** A W names one symbol. An X may name several, or name an entry by its MDEntryID (278) alone. */
  private Set<Subscription> subscriptionsOf(FixMessage message) {
    Set<Subscription> found = new LinkedHashSet<>();
    if (!message.type().equals("W") && !message.type().equals("X")) {
      return found;
    }
    try {
      Set<@Nullable String> symbols = RefusedMessages.symbolsOf(message);
      for (String symbol : symbols) {
        Subscription subscription = securities.subscriptionOf(message, symbol);
        if (subscription == null) {
          return Set.of();
        }
        found.add(subscription);
      }
      return found;
    } catch (BadMessage e) {
      return Set.of();
    }
  }

  private void loseTrades(Subscription subscription, Reason why, long nowNs) {
    for (Security security : subscription.securities) {
      security.trades.onLoss();
      if (!security.trades.hasVolume()) {
        sink.publish(Gap.of(security.id, why, clock.ours(heardNs), nowNs, Sizes.NONE));
      }
    }
  }

  void distrust(Subscription subscription, Reason why) {
    for (Security security : subscription.securities) {
      security.layout.onLoss();
      security.emptyAtNs = Times.NEVER;
      distrust(security, why);
    }
  }

  private void distrust(Security security, Reason why) {
    if (security.book != null) {
      security.emptyAtNs = Times.NEVER;
      security.book.publish(sink, security.id, why);
    }
  }

  private void show(
      Security security, BookSide bids, BookSide asks, @Nullable Reason doubt, long timeNs) {
    if (security.book == null) {
      security.book = new HeldBook();
    }
    security.emptyAtNs = Times.NEVER;
    security.book.set(bids, asks, timeNs);
    security.book.publish(sink, security.id, doubt);
  }

  private void voidBooks(Reason why) {
    recaps.onBreak(heardNs);
    for (Security security : securities.all()) {
      security.layout.onLoss();
      security.emptyAtNs = Times.NEVER;
      if (security.book != null) {
        security.book.isWhole = false;
      }
    }
    sink.publish(new BooksVoided(why));
  }
}
