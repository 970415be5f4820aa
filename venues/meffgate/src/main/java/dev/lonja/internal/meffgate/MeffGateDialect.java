package dev.lonja.internal.meffgate;

import dev.lonja.internal.connector.Backoff;
import dev.lonja.internal.connector.EarlierRun;
import dev.lonja.internal.connector.FeedCommand;
import dev.lonja.internal.connector.FeedIdentity;
import dev.lonja.internal.connector.FeedPort;
import dev.lonja.internal.connector.Rule;
import dev.lonja.internal.fix.FixBody;
import dev.lonja.internal.fix.FixDialect;
import dev.lonja.internal.fix.FixMessage;
import dev.lonja.internal.fix.FixSession;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Times;
import java.time.Duration;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.ZoneOffset;
import org.jspecify.annotations.Nullable;

/** A live MEFFGate feed: resumes where it can, starts afresh where it must, and says which. */
final class MeffGateDialect implements FixDialect {
  private static final long REFUSAL_PAUSE_NS = 30 * Times.SECOND;
  private static final Rule SILENT_RESUME =
      new Rule(
          "meffgate_silent_resume", "A gateway accepted the resume point, but replayed nothing.");
  private static final Rule TEST_GATEWAY =
      new Rule("meffgate_test_gateway", "The gateway said that it is a test system (464=Y).");

  /** How long a replay, which is never empty, may take to begin. */
  private static final long REPLAY_WAIT_NS = 8 * Times.SECOND;

  private static final Reason NO_REPLAY =
      new Reason(Reason.Code.SILENCE, "the gateway accepted the Logon, but replayed nothing");
  private static final Reason LINK_RESTORED =
      new Reason(
          Reason.Code.VENUE_LINK_DOWN,
          "the gateway has its link to the exchange again: fetching what was missed");

  private final FixSession session;
  private final FeedPort port;
  private final MeffGateSettings settings;
  private final ZoneId timestampZone;
  private final MeffGateMarket market;
  private final Progress progress;
  private final Subscriptions subscriptions;
  private final Resumption resumption;
  private final Repair repair;
  private final Backoff linkPatience = new Backoff(Duration.ofSeconds(1), Duration.ofMinutes(1));
  private @Nullable Reason linkFault;
  private long leaveNs = Times.NEVER;
  private long replayDueNs = Times.NEVER;
  private boolean sawData;

  /** Live and current, so that a message needs no thought beyond reading it. */
  private boolean steady;

  MeffGateDialect(FixSession session, FeedPort port, FeedIdentity feed, MeffGateSettings settings) {
    this.session = session;
    this.port = port;
    this.settings = settings;
    market = new MeffGateMarket(feed.market(), feed.zone(), true, port);
    market.clock.useMarketTime(settings.localTimestamps());
    timestampZone = settings.localTimestamps() ? feed.zone() : ZoneOffset.UTC;
    progress = market.progress;
    subscriptions = new Subscriptions(session, settings);
    resumption = new Resumption(market, port, settings.fix().endpoints().size());
    repair = new Repair(market);
    progress.whenLate(this::onLate);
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
  public ZoneId timestampZone() {
    return timestampZone;
  }

  @Override
  public void addLogonFields(FixBody logon, long nowNs) {
    settings.addTo(logon);
    Pair pair = resumption.offer(nowNs);
    if (pair != null) {
      logon.add(1180, pair.applId()).add(1181, pair.applSeqNum());
    }
  }

  @Override
  public void onLogon(FixMessage reply, long nowNs) {
    if (!checkEnvironment(reply)) {
      return;
    }
    market.onHeard(reply, nowNs);
    Reason unusable = resumption.onAccepted();
    if (unusable != null) {
      session.reconnect(unusable);
      return;
    }
    replayDueNs =
        progress.stage() == Progress.Stage.SNAPSHOT ? Times.NEVER : nowNs + REPLAY_WAIT_NS;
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
    port.setPosition(
        0, 0); // MsgSeqNum (34) starts again on each connection, so the pair replaces it.
    market.onHeard(message, nowNs);
    boolean isData = message.type().equals("W") || !onControl(message, nowNs);
    boolean applied = isData && market.read(message);
    if (!steady || progress.stage() != Progress.Stage.CURRENT) {
      if (!sawData && progress.hasBegun() && session.isLoggedOn()) {
        sawData = true;
        replayDueNs = Times.NEVER;
        resumption.onData();
      }
      if (applied) {
        repair.onReplayed();
      }
      review(nowNs);
    }
  }

  @Override
  public boolean accountsForNews() {
    return true;
  }

  @Override
  public void onRefused(FixMessage message, Reason reason, long nowNs) {
    Damage damage = Damage.of(message, market.contracts);
    if (!damage.isHarmless() && repair.onRefused(damage, reason, nowNs)) {
      session.reconnect(reason);
    }
  }

  @Override
  public void onBeyondGap(FixMessage message) {
    market.awaitInReplay(message);
  }

  @Override
  public void onDisconnected(Reason reason, boolean wasLoggedOn, long nowNs) {
    if (wasLoggedOn) {
      progress.onDisconnected();
      if (!sawData && reason.code() == Reason.Code.LOGON_REFUSED) {
        resumption.onLoggedOut(reason.text());
      }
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
    } else if (linkFault == null && nowNs >= replayDueNs) {
      port.count(SILENT_RESUME);
      resumption.onRefused(NO_REPLAY.text());
      session.reconnect(NO_REPLAY);
    } else if (repair.isSnapshotDue(nowNs)) {
      startAfresh(new Reason(Reason.Code.AWAITING_REFRESH, "fetching a new snapshot"));
    } else if (!steady) {
      review(nowNs);
    } else {
      settleWaitingReports(nowNs);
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
    MeffGateRefusal refusal = MeffGateRefusal.in(message);
    if (refusal != null) {
      onRefusal(refusal.about(session.requestOf(message)), nowNs);
      if (MeffGateRefusal.isTemporary(message)) {
        repair.wantSnapshot(true, nowNs + REFUSAL_PAUSE_NS);
      }
    } else if (message.type().equals("BD")) {
      onLinkStatus(CentralLink.fault(message), nowNs);
    } else if (!message.type().equals("0")) {
      return false;
    } else if (subscriptions.isFenceAnswer(message)) {
      progress.onFence();
    }
    return true;
  }

  private void onRefusal(MeffGateRefusal refusal, long nowNs) {
    if (refusal.requestType().equals("1")) {
      progress.onFence(); // A Reject of the Test Request shows as much as a Heartbeat would.
      return;
    }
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
        replayDueNs = Times.NEVER;
      }
    } else if (refusal.endsStatuses() && progress.stage() != Progress.Stage.SNAPSHOT) {
      // The pair would move past the statuses and definitions that do not come.
      market.statuses.forgetPhases();
      resumption.drop(new Reason(Reason.Code.REQUEST_REFUSED, refusal.text()));
      repair.wantSnapshot(true, nowNs + REFUSAL_PAUSE_NS);
    }
  }

  /** Shows a test gateway that was not asked for. Says whether the session may go on. */
  private boolean checkEnvironment(FixMessage reply) {
    String flag = reply.textOf(464, "");
    MeffGateSettings.Environment wanted = settings.environment();
    if (flag.equals("Y") && wanted != MeffGateSettings.Environment.TEST) {
      port.count(TEST_GATEWAY);
      port.warn(
          "environment",
          "the gateway is a test system (464=Y), so its prices are not real."
              + " Set environment = test if that is what you want");
    } else {
      port.clearWarning("environment");
    }
    if (wanted == null || flag.isEmpty() || flag.equals(wanted.flag())) {
      return true;
    }
    String text = "the gateway's Logon has 464=%s, but the feed's environment asks for 464=%s";
    session.reconnect(new Reason(Reason.Code.DISCONNECTED, text.formatted(flag, wanted.flag())));
    return false;
  }

  private void onLinkStatus(@Nullable Reason fault, long nowNs) {
    if (fault != null && linkFault == null && settings.fix().endpoints().size() > 1) {
      leaveNs = linkPatience.nextTryNs(nowNs);
    } else if (fault == null && linkFault != null) {
      leaveNs = Times.NEVER;
      replayDueNs = replayDueNs == Times.NEVER ? replayDueNs : nowNs + REPLAY_WAIT_NS;
      if (sawData) {
        // Only a resume shows where the missed messages begin and that they are coming.
        session.reconnect(LINK_RESTORED);
        return;
      }
    }
    linkFault = fault;
    steady = false;
  }

  /** A frozen link is quiet too, so only a later message shows that a volume has not moved. */
  private void settleWaitingReports(long nowNs) {
    Revisions revisions = market.tape.revisions;
    revisions.settleDue(market.clock.heardNs());
    if (revisions.dueNs() <= nowNs) {
      subscriptions.askForSignOfLife(() -> revisions.dueNs() <= nowNs);
    }
  }

  private void onLate() {
    steady = false;
    session.report(FeedStatus.State.RECOVERING, progress.whyBehind());
  }

  private void startAfresh(Reason why) {
    resumption.drop(why);
    session.reconnect(why);
  }

  private void review(long nowNs) {
    if (!session.isLoggedOn()) {
      return;
    }
    if (linkFault != null) {
      session.report(FeedStatus.State.DOWN, linkFault);
      port.wakeAt(leaveNs);
      return;
    }
    port.wakeAt(Math.min(progress.advance(nowNs), replayDueNs));
    market.tape.release(market.contracts);
    if (progress.awaitsSignOfLife()) {
      subscriptions.askForSignOfLife(progress::awaitsSignOfLife);
    }
    Reason behind = progress.whyBehind();
    steady = behind == null && progress.stage() == Progress.Stage.CURRENT;
    if (steady) {
      repair.onCaughtUp(nowNs);
      linkPatience.reset();
      if (market.lacksStartOfSession()) {
        resumption.drop(MeffGateMarket.OTHER_SESSION);
        repair.wantSnapshot(true, nowNs);
      }
    }
    session.report(behind == null ? FeedStatus.State.LIVE : FeedStatus.State.RECOVERING, behind);
  }
}
