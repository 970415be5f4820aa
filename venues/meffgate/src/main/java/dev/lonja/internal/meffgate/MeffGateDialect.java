package dev.lonja.internal.meffgate;

import dev.lonja.internal.connector.Backoff;
import dev.lonja.internal.connector.EarlierRun;
import dev.lonja.internal.connector.FeedCommand;
import dev.lonja.internal.connector.FeedIdentity;
import dev.lonja.internal.connector.FeedPort;
import dev.lonja.internal.fix.FixBody;
import dev.lonja.internal.fix.FixDialect;
import dev.lonja.internal.fix.FixMessage;
import dev.lonja.internal.fix.FixSession;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Times;
import java.time.Duration;
import java.time.LocalDate;
import org.jspecify.annotations.Nullable;

/** A live MEFFGate feed: resumes where it can, starts afresh where it must, and says which. */
final class MeffGateDialect implements FixDialect {
  private static final int REMEMBERED_TRADES = 500_000;
  private static final long REFUSAL_PAUSE_NS = 30 * Times.SECOND;
  private static final Reason REPLAYING =
      new Reason(Reason.Code.AWAITING_REFRESH, "catching up with what was missed");
  private static final Reason WAITING =
      new Reason(Reason.Code.AWAITING_REFRESH, "logged on, and waiting for data");

  private final FixSession session;
  private final FeedPort port;
  private final MeffGateSettings settings;
  private final Market market;
  private final Progress progress;
  private final Subscriptions subscriptions;
  private final Resumption resumption;
  private final Repair repair;
  private final Backoff linkPatience = new Backoff(Duration.ofSeconds(1), Duration.ofMinutes(1));
  private @Nullable Reason linkFault;
  private long leaveNs = Times.NEVER;
  private boolean sawData;

  /** Live and current, so that a message needs no thought beyond reading it. */
  private boolean steady;

  MeffGateDialect(FixSession session, FeedPort port, FeedIdentity feed, MeffGateSettings settings) {
    this.session = session;
    this.port = port;
    this.settings = settings;
    market = new Market(feed.market(), feed.zone(), REMEMBERED_TRADES, port);
    market.clock.useMarketTime(settings.localTimestamps());
    progress = market.progress;
    subscriptions = new Subscriptions(session, settings);
    resumption = new Resumption(market, port, settings.fix().endpoints().size());
    repair = new Repair(market);
    progress.whenRelapsing(this::onRelapse);
  }

  @Override
  public boolean onEarlierRun(EarlierRun earlier, LocalDate today) {
    return resumption.onEarlierRun(earlier.knowsToday(), today);
  }

  @Override
  public void onTradingDay(LocalDate day, long nowNs) {
    resumption.onTradingDay(day, sawData);
    repair.beginDay();
  }

  @Override
  public void addLogonFields(FixBody logon, long nowNs) {
    settings.addTo(logon);
    Pair pair = resumption.offer();
    if (pair != null) {
      logon.add(1180, pair.applId()).add(1181, pair.applSeqNum());
    }
  }

  @Override
  public void onLogon(FixMessage reply, long nowNs) {
    market.onHeard(reply, nowNs);
    resumption.onAccepted();
    if (progress.stage() != Progress.Stage.REPLAY) {
      repair.onFreshStart();
      subscriptions.forgetRefusals();
    } else if (subscriptions.anyWasRefused()) {
      market.contracts.setBlindness(
          new Reason(Reason.Code.REQUEST_REFUSED, "the snapshot of this book was refused"));
    }
    subscriptions.send();
    review(nowNs);
  }

  @Override
  public void onMessage(FixMessage message, long nowNs) {
    market.onHeard(message, nowNs);
    boolean isData = message.type().equals("W") || !onControl(message, nowNs);
    if (isData && market.read(message) && !steady) {
      if (!sawData) {
        sawData = true;
        resumption.onData();
      }
      repair.onReplayed();
    }
    if (!steady) {
      review(nowNs);
    }
  }

  @Override
  public void onRefused(FixMessage message, Reason reason, long nowNs) {
    Damage damage = Damage.of(message, market.contracts);
    if (!damage.isHarmless() && repair.onRefused(damage, reason, nowNs)) {
      session.reconnect(reason);
    }
  }

  @Override
  public void onDisconnected(Reason reason, boolean wasLoggedOn, long nowNs) {
    if (wasLoggedOn) {
      progress.onDisconnected();
    } else if (reason.code() == Reason.Code.LOGON_REFUSED) {
      resumption.onRefused(reason.text());
    }
    linkFault = null;
    leaveNs = Times.NEVER;
    sawData = false;
    steady = false;
  }

  @Override
  public void onTimer(long nowNs) {
    if (linkFault != null && nowNs >= leaveNs) {
      session.reconnect(linkFault);
    } else if (repair.isSnapshotDue(nowNs)) {
      startAfresh(new Reason(Reason.Code.AWAITING_REFRESH, "fetching a new snapshot"));
    } else if (!steady) {
      review(nowNs);
    }
  }

  @Override
  public boolean onCommand(FeedCommand command, long nowNs) {
    switch (command.action()) {
      case RESYNC -> startAfresh(new Reason(Reason.Code.OPERATOR, "resynchronising, as asked"));
      case DROP_RESUME_POINT ->
          resumption.drop(new Reason(Reason.Code.OPERATOR, "an operator dropped the resume point"));
      default -> {
        return false;
      }
    }
    return true;
  }

  /** Says whether the message was about the session and not the market. */
  private boolean onControl(FixMessage message, long nowNs) {
    Refusal refusal = Refusal.in(message);
    if (refusal != null) {
      onRefusal(refusal, nowNs);
      if (Refusal.isTemporary(message)) {
        repair.wantSnapshot(true, nowNs + REFUSAL_PAUSE_NS);
      }
    } else if (message.type().equals("BD")) {
      onLinkStatus(CentralLink.fault(message), nowNs);
    } else if (!message.type().equals("0")) {
      return false;
    } else if (!steady && message.find(112) && message.is(subscriptions.fenceId())) {
      progress.onFence();
    }
    return true;
  }

  private void onRefusal(Refusal refusal, long nowNs) {
    if (refusal.requestType().equals("BC")) {
      port.warn(refusal.topic(), refusal.text());
      return;
    }
    session.showRefusal(refusal.topic(), refusal.text());
    if (subscriptions.endsPrices(refusal)) {
      boolean booksHeld = progress.stage() != Progress.Stage.SNAPSHOT;
      if (booksHeld || subscriptions.allWereRefused()) {
        Reason why = new Reason(Reason.Code.REQUEST_REFUSED, refusal.text());
        market.contracts.distrustAll(why);
        resumption.drop(why);
        repair.wantSnapshot(true, nowNs + REFUSAL_PAUSE_NS);
      }
    }
  }

  private void onLinkStatus(@Nullable Reason fault, long nowNs) {
    if (fault != null && linkFault == null && settings.fix().endpoints().size() > 1) {
      leaveNs = linkPatience.nextTryNs(nowNs);
    } else if (fault == null && linkFault != null) {
      leaveNs = Times.NEVER;
      progress.beginAgain(market.lastDataNs());
      subscriptions.sendFence();
    }
    linkFault = fault;
    steady = false;
  }

  private void onRelapse() {
    steady = false;
    session.report(FeedStatus.State.RECOVERING, REPLAYING);
  }

  private void startAfresh(Reason why) {
    resumption.drop(why);
    session.reconnect(why);
  }

  private void review(long nowNs) {
    if (linkFault != null) {
      session.report(FeedStatus.State.DOWN, linkFault);
      port.wakeAt(leaveNs);
      return;
    }
    port.wakeAt(progress.advance(nowNs));
    switch (progress.stage()) {
      case REPLAY, FULL_REPLAY -> session.report(FeedStatus.State.RECOVERING, REPLAYING);
      case SNAPSHOT ->
          session.report(
              sawData ? FeedStatus.State.LIVE : FeedStatus.State.RECOVERING,
              sawData ? null : WAITING);
      case CURRENT -> {
        repair.onCaughtUp(nowNs);
        linkPatience.reset();
        sawData = true;
        steady = true;
        session.report(FeedStatus.State.LIVE, null);
      }
    }
  }
}
