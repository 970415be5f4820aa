package dev.lonja.internal.mexfix;

import dev.lonja.internal.connector.FeedCommand;
import dev.lonja.internal.connector.FeedIdentity;
import dev.lonja.internal.connector.FeedPort;
import dev.lonja.internal.fix.FixBody;
import dev.lonja.internal.fix.FixDialect;
import dev.lonja.internal.fix.FixMessage;
import dev.lonja.internal.fix.FixSession;
import dev.lonja.internal.fix.UnreadMessages;
import dev.lonja.internal.mexfix.Subscription.Origin;
import dev.lonja.internal.mexfix.Subscription.Subject;
import dev.lonja.internal.model.BooksVoided;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Times;
import java.time.LocalDate;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A live MexFix feed: subscribes, and has the state sent again whenever it may be wrong. */
final class MexFixDialect implements FixDialect, MarketListener {
  private static final Set<String> STATE_MESSAGES = Set.of("W", "h", "y", "f", "6");
  private static final String NO_MATCH = "no match";
  private static final long REFRESH_TIMEOUT_NS = 15 * Times.SECOND;

  private final FixSession session;
  private final FeedPort port;
  private final Selection selection;
  private final MexFixMarket market;
  private final Memory memory;

  private Requests requests;
  private MissingPrices missingPrices;
  private boolean linkDown;
  private long nowNs;
  private long refreshDeadlineNs = Times.NEVER;

  MexFixDialect(FixSession session, FeedPort port, FeedIdentity feed, Selection selection) {
    this.session = session;
    this.port = port;
    this.selection = selection;
    market = new MexFixMarket(feed.market(), feed.zone(), selection.symbols(), port, this);
    memory = new Memory(port, market);
    requests = new Requests(session, selection, () -> nowNs);
    missingPrices = new MissingPrices(session, port, requests, selection.added());
  }

  @Override
  public void onTradingDay(LocalDate day, long timeNs) {
    session.reconnect(new Reason(Reason.Code.NEW_SESSION, "a new trading day, " + day));
    market.beginDay(day, timeNs);
    memory.recall();
  }

  @Override
  public void onLogon(FixMessage reply, long timeNs) {
    nowNs = timeNs;
    market.news.onLogon(
        reply.sendingTimeNs() == Times.NONE ? timeNs : reply.sendingTimeNs(), timeNs);
    requests.subscribe();
  }

  @Override
  public void onMessage(FixMessage message, long timeNs) {
    nowNs = timeNs;
    market.read(message, timeNs);
  }

  @Override
  public void onBacklog(FixMessage message, long timeNs) {
    market.readResent(message, timeNs);
  }

  @Override
  public void onRefused(FixMessage message, Reason reason, long timeNs) {
    market.prices.distrust(message, reason);
    if (STATE_MESSAGES.contains(message.type()) || UnreadMessages.mayChangeBook(message.type())) {
      refresh();
    }
  }

  @Override
  public void onLoss(Reason reason, long timeNs) {
    distrust(reason, timeNs);
    refresh();
  }

  private void distrust(Reason reason, long timeNs) {
    nowNs = timeNs;
    if (!linkDown) {
      session.report(FeedStatus.State.RECOVERING, reason);
    }
    market.prices.distrustAll(reason);
    market.forgetTransients(timeNs);
    missingPrices.onLoss(timeNs);
  }

  @Override
  public void onDisconnected(Reason reason, boolean wasLoggedOn, long timeNs) {
    if (wasLoggedOn) {
      port.publish(new BooksVoided(reason));
      port.clearWarning(MissingPrices.TOPIC);
      market.interrupt(timeNs);
      memory.save();
      linkDown = false;
      refreshDeadlineNs = Times.NEVER;
      requests = new Requests(session, selection, () -> nowNs);
      missingPrices = new MissingPrices(session, port, requests, selection.added());
    }
  }

  @Override
  public void onTimer(long timeNs) {
    nowNs = timeNs;
    requests.onTimer();
    missingPrices.onTimer(timeNs);
    memory.save();
    if (timeNs >= refreshDeadlineNs) {
      refreshDeadlineNs = Times.NEVER;
      if (!linkDown && market.prices.isOwedBooks()) {
        String text = "the venue did not send its books again when asked";
        session.reconnect(new Reason(Reason.Code.AWAITING_REFRESH, text));
      }
    }
  }

  @Override
  public boolean onCommand(FeedCommand command, long timeNs) {
    boolean resync = command.action() == FeedCommand.Action.RESYNC;
    if (resync && session.isLoggedOn()) {
      distrust(new Reason(Reason.Code.OPERATOR, "fetching the state again, as asked"), timeNs);
      refreshNow();
    }
    return resync;
  }

  @Override
  public void onData() {
    if (!linkDown) {
      session.report(FeedStatus.State.LIVE, null);
    }
  }

  @Override
  public Request requestNamed(String id) {
    return requests.named(id);
  }

  @Override
  public void onAnswered(Request request) {
    requests.onAnswered(request);
  }

  @Override
  public void onListed(SecurityList.Item item, Request request, boolean added, long timeNs) {
    Selection.Criterion criterion = criterionOf(item.symbol(), request);
    Subscription list = requests.find(Subject.CONTRACTS, criterion);
    if (list != null && list.refused && request.wide) {
      session.withdrawRefusal(list.toString());
      requests.abandon(list);
    }
    boolean wasEmpty = list != null && list.empty;
    if (list != null && wasEmpty) {
      list.empty = false;
      session.withdrawRefusal(NO_MATCH + " " + criterion);
    }
    if (request.kind == Request.Kind.FOREIGN) {
      session.withdrawRefusal(NO_MATCH);
    }
    missingPrices.expect(item.contract(), item.symbol(), criterion, timeNs);
    if (added || wasEmpty) {
      missingPrices.onAdded(item.contract(), market.prices.followsAdded());
    }
  }

  @Override
  public void onUncovered(MexFixContract contract, String symbol, Request request, long timeNs) {
    missingPrices.expect(contract, symbol, criterionOf(symbol, request), timeNs);
  }

  @Override
  public void onHeldBack(long dueNs) {
    port.onSendingTime(dueNs);
  }

  @Override
  public void onBookInDoubt() {
    refresh();
  }

  @Override
  public void onNews() {
    memory.save();
  }

  @Override
  public void onRefusal(MexFixRefusal refusal, FixMessage message, long timeNs) {
    FixBody ours = session.requestOf(message);
    String id = Objects.requireNonNullElse(ours == null ? null : ours.requestId(), refusal.id());
    Subscription subscription = requests.subscriptionOf(id);
    if (subscription == null) {
      session.showRefusal(refusal.noMatch() ? NO_MATCH : refusal.request(), refusal.describe(null));
    } else if (refusal.noMatch()) {
      requests.named(id).answered = true;
      subscription.empty = true;
      Selection.Criterion criterion = subscription.criterion;
      session.showRefusal(NO_MATCH + " " + criterion, refusal.describe(criterion));
    } else if (!requests.isReplaced(id)) {
      boolean selects = subscription.subject != Subject.SESSION;
      String text = refusal.describe(selects ? subscription.criterion : null);
      if (subscription.origin != Origin.ADDED) {
        session.showRefusal(subscription.toString(), text);
      }
      if (requests.onRefused(id)) {
        onEnded(subscription, new Reason(Reason.Code.REQUEST_REFUSED, text));
      }
    }
  }

  @Override
  public void onLink(@Nullable Reason down, long timeNs) {
    boolean wasDown = linkDown;
    linkDown = down != null;
    if (down != null) {
      session.report(FeedStatus.State.DOWN, down);
    } else if (wasDown) {
      onLoss(new Reason(Reason.Code.AWAITING_REFRESH, "the gateway's link is back"), timeNs);
    }
  }

  private void onEnded(Subscription subscription, Reason reason) {
    if (subscription.subject == Subject.CONTRACTS && subscription.criterion.isSymbol()) {
      port.count(MissingPrices.SYMBOL_REFUSED);
      requests.add(Subject.CONTRACTS, Selection.EVERYTHING, Origin.WIDE);
    } else if (subscription.subject == Subject.PRICES) {
      boolean own = subscription.origin == Origin.ADDED;
      if (own) {
        missingPrices.onSymbolRefused(subscription, nowNs);
      }
      // The list in the answer names the contracts that have lost their prices.
      if (market.prices.onPricesEnded(own ? subscription.criterion.symbol() : null, reason)) {
        refresh();
      }
    }
  }

  /** The configured selection by which the answer to a request has brought a contract. */
  private Selection.Criterion criterionOf(String symbol, Request request) {
    Subscription subscription = requests.subscriptionOf(request.id);
    if (subscription == null) {
      return selection.criteria().get(selection.criteria().size() - 1);
    }
    return request.wide ? Selection.Criterion.ofSymbol(symbol) : subscription.criterion;
  }

  /** While the request waits for its turn, no answer is overdue. */
  private void refresh() {
    refreshDeadlineNs = Times.NEVER;
    session.ask("refresh", this::refreshNow);
  }

  private void refreshNow() {
    refreshDeadlineNs = nowNs + REFRESH_TIMEOUT_NS;
    requests.refresh();
  }
}
