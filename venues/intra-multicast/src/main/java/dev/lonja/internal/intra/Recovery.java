package dev.lonja.internal.intra;

import dev.lonja.internal.connector.Backoff;
import dev.lonja.internal.connector.Counter;
import dev.lonja.internal.connector.FeedPort;
import dev.lonja.internal.connector.RequestBudget;
import dev.lonja.internal.connector.Rule;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.settings.Endpoint;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Closes holes in steps: the other line, replay, a snapshot, and at last giving the messages up.
 * While books are in doubt after that, it goes on asking for a snapshot, without holding the feed.
 */
final class Recovery {
  /** Failures in a row after which a service is passed over for the next step. */
  static final int TRIES = 3;

  private static final Rule LOGIN_BUSY =
      new Rule("intra_login_busy", "A request waited while its user was logged in elsewhere.");
  private static final Rule OWN_SESSION =
      new Rule("intra_snapshot_own_session", "A snapshot has a session value of its own.");

  /** How often a session with an unproven start is looked at for books that lack a side. */
  private static final long LOOK_NS = 250 * Times.MILLISECOND;

  private static final long REORDER_NS = 5 * Times.MILLISECOND;
  private static final long REPLAY_PAUSE_NS = 10 * Times.MILLISECOND;
  private static final long SNAPSHOT_PAUSE_NS = 100 * Times.MILLISECOND;
  private static final long CALM_NS = 120 * Times.SECOND;

  private final IntraSettings settings;
  private final FeedPort port;
  private final Lines lines;
  private final Sequencer sequencer;
  private final IntraMarket market;
  private final @Nullable ServiceLink replay;
  private final @Nullable ServiceLink snapshots;
  private final List<ServiceLink> services;
  private final RequestBudget budget;
  private final Counter gaps;
  private final Replays replayRequests;
  private final Snapshots snapshotRequests;
  private final Backoff refreshBackoff = new Backoff(Duration.ofSeconds(1), Duration.ofMinutes(1));

  private @Nullable Request request;
  private @Nullable Snapshot pending;

  /** A snapshot that waits for the lines to show that it is of their session. */
  private @Nullable Snapshot unproven;

  private @Nullable Reason reason;
  private @Nullable Hole reported;
  private long pausedUntilNs;

  /** Books are in doubt, and a snapshot that ends at or after this number would settle them. */
  private long refreshFrom = -1;

  private long refreshNs;
  private long lookNs = Times.NEVER;

  Recovery(
      IntraSettings settings,
      FeedPort port,
      Lines lines,
      Sequencer sequencer,
      IntraMarket market,
      RequestBudget budget) {
    this.settings = settings;
    this.port = port;
    this.lines = lines;
    this.sequencer = sequencer;
    this.market = market;
    this.budget = budget;
    replay = service("replay", settings.services().replay(), settings, port);
    snapshots = service("snapshot", settings.services().snapshot(), settings, port);
    services = Stream.of(replay, snapshots).filter(Objects::nonNull).toList();
    gaps = port.counter(Counter.GAPS);
    replayRequests = new Replays(settings, lines, sequencer, port);
    snapshotRequests = new Snapshots(settings, lines, sequencer, replayRequests, market, port);
  }

  /** Why the feed is behind, or null if there is no evidence that it is. */
  @Nullable Reason reason() {
    return reason;
  }

  /** Whether a packet can have given {@link #advance} anything to do. */
  boolean hasWork() {
    return sequencer.hole() != null
        || request != null
        || pending != null
        || unproven != null
        || sequencer.hasDoubt();
  }

  boolean isAsking() {
    return request != null;
  }

  /** Drops the links to the services, and whatever they were sending. */
  void disconnect() {
    services.forEach(ServiceLink::close);
    request = null;
    pending = null;
    unproven = null;
    pausedUntilNs = 0;
  }

  /** Gives up all that is missing, and publishes all that was held. */
  void abandon(long nowNs) {
    disconnect();
    sequencer.abandonAll(nowNs);
    reason = null;
  }

  /** Forgets what was wanted of the session that has ended. */
  void onNewSession(long nowNs) {
    refreshFrom = -1;
    lookNs = snapshots != null && market.isStartUnproven() ? nowNs + LOOK_NS : Times.NEVER;
    port.wakeAt(lookNs);
    replayRequests.onNewSession();
    snapshotRequests.onNewSession();
    hurry();
  }

  /** Asks for the next snapshot as soon as one is wanted. */
  void hurry() {
    refreshNs = 0;
    refreshBackoff.reset();
  }

  void onLink(int link, ServiceLink.Input input, long nowNs) {
    services.stream().filter(s -> s.has(link)).findFirst().ifPresent(s -> run(s, input, nowNs));
  }

  void onTimer(long nowNs) {
    services.forEach(service -> run(service, s -> s.checkDeadline(nowNs), nowNs));
  }

  /** Takes every step that is due, and asks to be woken for the next. */
  void advance(long nowNs) {
    lookForMissingSides(nowNs);
    if (unproven != null && snapshotRequests.isOfThisSession(unproven)) {
      port.count(OWN_SESSION);
      pending = unproven;
      sequencer.expect(unproven.end(), nowNs);
      unproven = null;
    } else if (unproven != null
        && isDue(unproven.receivedNs() + settings.waits().silenceNs(), nowNs)) {
      unproven = null;
    }
    if (sequencer.isReleasing()) {
      sequencer.release(nowNs);
    }
    Hole hole;
    do {
      if (sequencer.isReleasing()) {
        port.wakeAt(nowNs);
        return;
      }
      noteDoubt();
      restoreIfReached();
      hole = sequencer.hole();
    } while (hole != null && step(hole, nowNs));
    if (hole == null || !hole.evident) {
      reason = null;
    }
    if (hole == null) {
      pausedUntilNs = 0;
      refresh(nowNs);
    }
  }

  /** Returns whether the sequence has moved on. */
  private boolean step(Hole hole, long nowNs) {
    if (sequencer.isFull()) {
      declare(hole);
      sequencer.abandonMissing(nowNs);
      return true;
    }
    IntraSettings.Waits waits = settings.waits();
    boolean lineBehind = !hole.beforeJoining && lines.mayBring(sequencer.next(), null, nowNs);
    if (!hole.evident && lineBehind && !isDue(hole.seenNs + waits.lineNs(), nowNs)) {
      return false;
    }
    declare(hole);
    long reorderedNs = hole.seenNs + Math.min(REORDER_NS, waits.lineNs());
    if (request != null
        || unproven != null
        || !isDue(Math.max(reorderedNs, pausedUntilNs), nowNs)) {
      return false;
    }
    if (!isDue(budget.affordableNs(), nowNs)) {
      port.count(RequestBudget.DELAYED);
      return false;
    }
    if (replay != null && mayReplay(hole) && !replay.isResting(nowNs)) {
      askForReplay(replay, hole, sequencer.next(), sequencer.missingEnd(), nowNs);
      return false;
    }
    Snapshot undecided =
        pending != null && snapshotRequests.lacksOnlyItsEnd(pending) ? pending : null;
    if (undecided != null && replay != null && !hole.closingRefused && !replay.isResting(nowNs)) {
      askForReplay(replay, hole, undecided.end(), undecided.end() + 1, nowNs);
      return false;
    }
    boolean mayAsk =
        snapshots != null && hole.snapshotsAsked < TRIES && !snapshots.isResting(nowNs);
    // Each step from here on loses trades, so a line that is behind gets longer to bring them.
    if (pending != null && (undecided == null || !mayAsk)) {
      return jump(hole, pending, nowNs);
    }
    if (snapshots != null && mayAsk) {
      if ((!lineBehind || isDue(hole.seenNs + waits.gapNs(), nowNs))
          && isDue(snapshotRequests.usefulFromNs(), nowNs)) {
        hole.snapshotsAsked++;
        askForSnapshot(snapshots, nowNs);
      }
      return false;
    }
    if (!isDue(hole.seenNs + waits.gapNs(), nowNs)) {
      return false;
    }
    sequencer.abandonMissing(nowNs);
    if (hole.snapshotsAsked > 0) {
      refreshNs = refreshBackoff.nextTryNs(nowNs);
    }
    return true;
  }

  private boolean mayReplay(Hole hole) {
    boolean snapshotFirst =
        hole.beforeJoining && snapshots != null && (hole.snapshotsAsked == 0 || pending != null);
    return !snapshotFirst
        && hole.replayFailures < TRIES
        && sequencer.missingEnd() - sequencer.next() < ReplayRequest.LIMIT;
  }

  /** Messages that the snapshot includes may still be on their way, with trades among them. */
  private boolean jump(Hole hole, Snapshot snapshot, long nowNs) {
    IntraSettings.Waits waits = settings.waits();
    boolean linesAreComing = lines.progressNs() > snapshot.receivedNs();
    long waitedNs =
        linesAreComing
            ? Math.min(
                lines.progressNs() + waits.gapNs(), snapshot.receivedNs() + waits.serviceNs())
            : snapshot.receivedNs() + waits.lineNs();
    if (lines.end() < snapshot.end() && !isDue(waitedNs, nowNs)) {
      return false;
    }
    pending = null;
    refreshFrom = -1;
    sequencer.jumpTo(snapshot, nowNs);
    if (sequencer.hole() == hole) {
      hole.replayFailures = 0;
    }
    return true;
  }

  private void restoreIfReached() {
    Snapshot snapshot = pending;
    if (snapshot != null && snapshot.end() <= sequencer.next()) {
      pending = null;
      if (refreshFrom >= 0 && snapshot.end() >= refreshFrom) {
        refreshFrom = -1;
        market.restore(snapshot.messages(), snapshot.timeNs());
        noteDoubt();
      }
    }
  }

  private void lookForMissingSides(long nowNs) {
    if (isDue(lookNs, nowNs)) {
      boolean lacks = market.isStartUnproven() && market.lacksSides();
      refreshFrom = lacks ? Math.max(0, refreshFrom) : refreshFrom;
      lookNs = market.isStartUnproven() && !lacks ? nowNs + LOOK_NS : Times.NEVER;
      port.wakeAt(lookNs);
    }
  }

  private void noteDoubt() {
    refreshFrom = Math.max(refreshFrom, sequencer.takeDoubt());
  }

  private void refresh(long nowNs) {
    boolean wanted = snapshots != null && refreshFrom >= 0 && lines.end() > 0;
    if ((request instanceof SnapshotRequest || unproven != null) && wanted) {
      return;
    }
    disconnect();
    if (snapshots != null && wanted && isDue(Math.max(refreshNs, budget.affordableNs()), nowNs)) {
      if (nowNs - refreshNs > CALM_NS) {
        refreshBackoff.reset();
      }
      refreshNs = refreshBackoff.nextTryNs(nowNs);
      port.wakeAt(refreshNs);
      if (!snapshots.isResting(nowNs)) {
        askForSnapshot(snapshots, nowNs);
      }
    }
  }

  private void declare(Hole hole) {
    hole.evident = true;
    if (hole != reported) {
      reported = hole;
      snapshotRequests.onNewHole();
      gaps.add(hole.beforeJoining ? 0 : 1);
      reason =
          hole.beforeJoining
              ? new Reason(Reason.Code.AWAITING_REFRESH, "joined at message " + hole.end)
              : new Reason(
                  Reason.Code.SEQUENCE_GAP,
                  "messages %d to %d are missing".formatted(sequencer.next(), hole.end - 1));
    }
  }

  private void askForReplay(ServiceLink service, Hole hole, long from, long to, long nowNs) {
    Sequencer.Numbered known = hole.checkWanted ? sequencer.anyKnown() : null;
    ask(
        service,
        known == null ? replayRequests.fill(from, to) : replayRequests.check(known),
        nowNs);
  }

  private void askForSnapshot(ServiceLink service, long nowNs) {
    ask(service, snapshotRequests.request(nowNs), nowNs);
  }

  /** A user may be logged in on one connection only. */
  private void ask(ServiceLink service, Request next, long nowNs) {
    services.stream().filter(other -> other != service).forEach(ServiceLink::close);
    request = next;
    budget.spend(nowNs);
    service.ask(next, nowNs);
  }

  private void run(ServiceLink service, ServiceLink.Input input, long nowNs) {
    if (!service.isOpen()) {
      return;
    }
    try {
      input.applyTo(service);
      if (request != null && request.isComplete()) {
        onComplete(service, request, nowNs);
      }
    } catch (IntraRefusal refusal) {
      onRefusal(service, refusal, nowNs);
    }
  }

  private void onComplete(ServiceLink service, Request done, long nowNs) throws IntraRefusal {
    if (done instanceof SnapshotRequest asked) {
      Snapshot snapshot = snapshotRequests.settle(Objects.requireNonNull(asked.snapshot()), nowNs);
      service.close();
      lines.onSnapshot(
          market.clock.onTheWire(Math.max(snapshot.timeNs(), market.clock.venueTimeAt(nowNs))));
      if (snapshot.foreignMs() < 0) {
        pending = snapshot;
        sequencer.expect(snapshot.end(), nowNs);
      } else {
        unproven = snapshot;
      }
    } else if (!replayRequests.wasUseful(done)) {
      throw new IntraRefusal("it did not send what was asked for", IntraRefusal.Outlook.FINAL);
    } else if (sequencer.hole() != null) {
      sequencer.hole().checkWanted = false;
    }
    request = null;
    port.clearWarning(service.name);
  }

  private void onRefusal(ServiceLink service, IntraRefusal refusal, long nowNs) {
    Request failed = request;
    request = null;
    service.close();
    if (failed == null
        || replayRequests.wasUseful(failed)
        || askAgain(service, failed, refusal, nowNs)) {
      return;
    }
    if (refusal.outlook == IntraRefusal.Outlook.LIMITED) {
      service.onLimited(nowNs);
    }
    port.counter(service.name + "_failures").increment();
    port.warn(service.name, service.describe(refusal));
    Hole hole = sequencer.hole();
    boolean passing =
        refusal.outlook == IntraRefusal.Outlook.PASSING
            || refusal.outlook == IntraRefusal.Outlook.BUSY;
    if (hole != null && failed instanceof ReplayRequest && pending != null && !mayReplay(hole)) {
      hole.closingRefused = true;
    } else if (hole != null && failed instanceof ReplayRequest) {
      hole.replayFailures = passing ? hole.replayFailures + 1 : TRIES;
      hole.closingRefused =
          hole.replayFailures >= TRIES && refusal.outlook != IntraRefusal.Outlook.TOO_MUCH;
      pausedUntilNs =
          hole.replayFailures < TRIES ? nowNs + hole.replayFailures * REPLAY_PAUSE_NS : 0;
    } else if (hole != null) {
      hole.snapshotsAsked = passing ? hole.snapshotsAsked : TRIES;
      pausedUntilNs = hole.snapshotsAsked < TRIES ? nowNs + SNAPSHOT_PAUSE_NS : 0;
    }
  }

  /** Prepares another try, if the refusal says how to succeed and so is no failure. */
  private boolean askAgain(ServiceLink service, Request failed, IntraRefusal refusal, long nowNs) {
    Hole hole = sequencer.hole();
    if (refusal.outlook == IntraRefusal.Outlook.UNPROVEN) {
      if (hole == null || hole.checked || sequencer.anyKnown() == null) {
        return false;
      }
      hole.checked = true;
      hole.checkWanted = true;
      return true;
    }
    long retryNs = Times.NEVER;
    if (refusal.outlook == IntraRefusal.Outlook.BUSY) {
      port.count(LOGIN_BUSY);
      port.warn(service.name, service.describe(refusal));
      retryNs = service.onBusy(nowNs);
    } else if (refusal.outlook == IntraRefusal.Outlook.TOO_MUCH
        && failed instanceof SnapshotRequest
        && snapshotRequests.askForLess()) {
      retryNs = nowNs;
    }
    if (retryNs == Times.NEVER) {
      return false;
    }
    pausedUntilNs = retryNs;
    if (failed instanceof SnapshotRequest) {
      refreshNs = retryNs;
      if (hole != null) {
        hole.snapshotsAsked = Math.max(0, hole.snapshotsAsked - 1);
      }
    }
    return true;
  }

  private boolean isDue(long timeNs, long nowNs) {
    if (nowNs < timeNs) {
      port.wakeAt(timeNs);
    }
    return nowNs >= timeNs;
  }

  private static @Nullable ServiceLink service(
      String name, @Nullable Endpoint endpoint, IntraSettings settings, FeedPort port) {
    return endpoint == null
        ? null
        : new ServiceLink(name, endpoint, settings.group(), settings, port);
  }
}
