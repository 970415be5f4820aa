package dev.lonja.internal.mexfix;

import dev.lonja.internal.connector.Backoff;
import dev.lonja.internal.connector.FeedCommand;
import dev.lonja.internal.connector.FeedPort;
import dev.lonja.internal.fix.FixDialect;
import dev.lonja.internal.fix.FixMessage;
import dev.lonja.internal.fix.FixSession;
import dev.lonja.internal.model.BooksVoided;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Times;
import java.time.Duration;
import java.time.LocalDate;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A live MexFix feed: subscribes, and has the state sent again whenever it may be wrong. */
final class MexFixDialect implements FixDialect, Market.Listener {
  private static final Set<String> STATE_MESSAGES = Set.of("W", "h", "y", "f", "6");
  private static final String UNAVAILABLE = "contract list unavailable";
  private static final long REFRESH_TIMEOUT_NS = 15 * Times.SECOND;

  private final FixSession session;
  private final FeedPort port;
  private final Requests requests;
  private final Market market;
  private final Backoff refreshPause = new Backoff(Duration.ofSeconds(1), Duration.ofMinutes(5));

  private boolean linkDown;
  private boolean refreshWanted;
  private long refreshAskedNs;
  private long refreshAllowedNs;
  private long refreshDeadlineNs = Times.NEVER;

  MexFixDialect(FixSession session, FeedPort port, String marketCode, Selection selection) {
    this.session = session;
    this.port = port;
    requests = new Requests(session, selection);
    market = new Market(marketCode, port, this);
  }

  @Override
  public void onTradingDay(LocalDate day, long nowNs) {
    session.reconnect(new Reason(Reason.Code.NEW_SESSION, "a new trading day, " + day));
    market.beginDay(day, nowNs);
  }

  @Override
  public void onLogon(FixMessage reply, long nowNs) {
    requests.subscribe(nowNs);
  }

  @Override
  public void onMessage(FixMessage message, long nowNs) {
    if (message.type().equals("W") && requests.isNeverUpdated(message)) {
      return;
    }
    market.read(message, nowNs);
    if (message.type().equals("y") && message.find(55)) {
      String symbol = message.latin1();
      requests.onListed(message.textOf(320, ""));
      if (message.textOf(325, "N").equals("Y")) {
        requests.onAdded(market.named(message.require(55)), symbol, nowNs);
      }
    }
  }

  @Override
  public void onBacklog(FixMessage message, long nowNs) {
    if (message.type().equals("B")) {
      market.read(message, nowNs);
    }
  }

  @Override
  public void onRefused(FixMessage message, Reason reason, long nowNs) {
    if (message.type().equals("W")) {
      market.distrust(message, reason);
    }
    if (STATE_MESSAGES.contains(message.type())) {
      refresh(nowNs);
    }
  }

  @Override
  public void onLoss(Reason reason, long nowNs) {
    if (!linkDown) {
      session.report(FeedStatus.State.RECOVERING, reason);
    }
    market.distrustAll(reason);
    market.forgetTransients(nowNs);
    refresh(nowNs);
  }

  @Override
  public void onDisconnected(Reason reason, boolean wasLoggedOn, long nowNs) {
    if (wasLoggedOn) {
      port.publish(new BooksVoided(reason));
      market.interrupt(nowNs);
      linkDown = false;
      refreshWanted = false;
      refreshDeadlineNs = Times.NEVER;
    }
  }

  @Override
  public void onTimer(long nowNs) {
    if (requests.retry(nowNs)) {
      session.withdrawRefusal(UNAVAILABLE);
    }
    requests
        .retryPrices(nowNs)
        .forEach(criterion -> session.withdrawRefusal(topic(Refusal.PRICES, criterion)));
    if (nowNs >= refreshDeadlineNs) {
      refreshDeadlineNs = Times.NEVER;
      if (!refreshWanted && !linkDown && market.isOwedBooks()) {
        String text = "the venue did not send its books again when asked";
        session.reconnect(new Reason(Reason.Code.AWAITING_REFRESH, text));
      }
    }
    if (refreshWanted) {
      refresh(nowNs);
    }
  }

  @Override
  public boolean onCommand(FeedCommand command, long nowNs) {
    boolean resync = command.action() == FeedCommand.Action.RESYNC;
    if (resync && session.isLoggedOn()) {
      refreshAllowedNs = 0;
      onLoss(new Reason(Reason.Code.OPERATOR, "fetching the state again, as asked"), nowNs);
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
  public void onServed(String requestId) {
    requests.onServed(requestId);
  }

  @Override
  public void onRefusal(Refusal refusal, long nowNs) {
    Selection.Criterion criterion = requests.criterionOf(refusal.id());
    String topic = refusal.temporary() ? UNAVAILABLE : topic(refusal.request(), criterion);
    session.showRefusal(topic, refusal.describe(criterion));
    if (refusal.temporary()) {
      requests.listAgainLater(refusal.id(), nowNs);
    } else if (refusal.request().equals(Refusal.PRICES)) {
      Reason reason = new Reason(Reason.Code.AWAITING_REFRESH, refusal.describe(criterion));
      Contract added = requests.removeAdded(refusal.id());
      if (added != null) {
        market.onPricesRefused(added, reason);
      }
      if (requests.onPricesRefused(refusal.id())) {
        onLoss(reason, nowNs);
      }
    }
  }

  @Override
  public void onLink(@Nullable Reason down, long nowNs) {
    boolean wasDown = linkDown;
    linkDown = down != null;
    if (down != null) {
      session.report(FeedStatus.State.DOWN, down);
    } else if (wasDown) {
      onLoss(new Reason(Reason.Code.AWAITING_REFRESH, "the gateway's link is back"), nowNs);
    }
  }

  /** Asks at once, or after a growing pause if a fault keeps coming back with the answer. */
  private void refresh(long nowNs) {
    boolean lastOneHelped = !refreshWanted && nowNs - refreshAskedNs > REFRESH_TIMEOUT_NS;
    if (lastOneHelped) {
      refreshPause.reset();
    }
    refreshWanted = !lastOneHelped && nowNs < refreshAllowedNs;
    if (!refreshWanted) {
      refreshAskedNs = nowNs;
      refreshAllowedNs = refreshPause.nextTryNs(nowNs);
      refreshDeadlineNs = nowNs + REFRESH_TIMEOUT_NS;
      requests.refresh(nowNs);
    }
  }

  private static String topic(String request, Selection.@Nullable Criterion criterion) {
    return request + " " + criterion;
  }
}
