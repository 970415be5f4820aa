package dev.lonja.internal.fanout;

import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.EventType;
import dev.lonja.internal.model.Times;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One open stream: its backlog, and the rules by which that is sent, conflated or given up. */
public final class Subscriber {
  /** A backlog this long, or blocked for this long, marks a slow reader. */
  private static final int SLOW_BACKLOG = 16_384;

  private static final long SLOW_NS = 500 * Times.MILLISECOND;

  /** A frame is cut at about 100 kB, counted in levels of some 20 bytes. */
  private static final int FRAME_WEIGHT = 5_000;

  private static final int EVENT_WEIGHT = 8;
  private static final int DEFINITION_WEIGHT = 40;
  private static final int FRAMES_PER_TURN = 4;

  final String id;
  final Outlet outlet;

  /** The topics that list it. Empty for one who takes everything. */
  final List<Topic> topics = new ArrayList<>();

  Subscription subscription;
  boolean scheduled;
  boolean closed;

  /** The receive time up to which it has been sent every fact. */
  long reachedNs;

  /** Those of the cursor that it came with, until the facts that they held up have been sent. */
  Map<String, Cursor.Outage> resumedOutages = Map.of();

  private final HubLimits limits;
  private final Outages outages;
  private final Backlog backlog = new Backlog();

  private int compactAt = SLOW_BACKLOG;
  private boolean greeted;
  private boolean slow;
  private boolean conflated;
  private long blockedSinceNs = Times.NEVER;
  private long lastSentNs;
  private long heartbeatNs = Times.SECOND;
  private long dueNs;
  private long syncedAtSeq;
  private @Nullable List<Unmatched> unmatched;

  Subscriber(
      String id, Subscription subscription, Outlet outlet, HubLimits limits, Outages outages) {
    this.id = id;
    this.subscription = subscription;
    this.outlet = outlet;
    this.limits = limits;
    this.outages = outages;
  }

  public String id() {
    return id;
  }

  public Subscription subscription() {
    return subscription;
  }

  /** Sets for how long the stream may be idle before a heartbeat is sent. */
  public void beatEvery(long intervalNs) {
    heartbeatNs = intervalNs;
  }

  /** How many events wait to be sent. */
  public int backlog() {
    return backlog.size();
  }

  /** Since when it has had events that it could not take, or {@link Times#NEVER}. */
  public long blockedSinceNs() {
    return blockedSinceNs;
  }

  /**
   * Queues an entry.
   *
   * @param stateCount how much current state there is, all of which a backlog may have to hold
   * @return false if the subscriber is too far behind to go on
   */
  boolean offer(Entry entry, long seq, int stateCount) {
    backlog.add(entry, seq);
    entry.unsent++;
    if (backlog.size() < compactAt) {
      return true;
    }
    if (subscription.conflation() == Subscription.Conflation.NEVER) {
      return backlog.size() <= limits.facts() + stateCount;
    }
    conflated |= backlog.compact(subscription.depth(), limits.facts());
    compactAt = backlog.size() + Math.max(SLOW_BACKLOG, backlog.size() / 2);
    return backlog.size() <= limits.facts() + 2L * stateCount + SLOW_BACKLOG;
  }

  /** For a stream that has just been opened, and has had the current state by other means. */
  public void skipState() {
    while (!backlog.isEmpty()) {
      backlog.removeFirst();
    }
    unmatched = null;
    greeted = true;
  }

  /** Has what is queued sent now, even under an interval. */
  void hurry() {
    dueNs = 0;
  }

  /** The current state ends at this number: the frame that reaches it says so. */
  void syncAt(long seq, List<Unmatched> strangers) {
    syncedAtSeq = seq;
    unmatched = strangers;
    hurry();
  }

  /** More has been added to the current state that is being sent. */
  void extendSync(long seq) {
    syncedAtSeq = seq;
  }

  long dueNs() {
    return dueNs;
  }

  /** Sends a bounded number of frames, and says whether it could go on at once. */
  boolean drain(Frame frame, long hubSeq, long nowNs) {
    for (int sent = 0; !backlog.isEmpty() || unmatched != null; sent++) {
      if (!outlet.isReady()) {
        blockedSinceNs = Math.min(blockedSinceNs, nowNs);
        return false;
      }
      if (sent == FRAMES_PER_TURN) {
        return true;
      }
      slow |= nowNs - SLOW_NS > blockedSinceNs;
      send(frame, hubSeq, nowNs);
    }
    slow = false;
    blockedSinceNs = Times.NEVER;
    compactAt = SLOW_BACKLOG;
    dueNs =
        subscription.conflation() == Subscription.Conflation.INTERVAL
            ? nowNs + subscription.intervalNs()
            : 0;
    return false;
  }

  /** Sends a heartbeat if one falls due by the given time. */
  void beat(Frame frame, long byNs, long hubSeq, long nowNs) {
    if (greeted && lastSentNs + heartbeatNs <= byNs && outlet.isReady()) {
      frame.size = 0;
      finish(frame, hubSeq, nowNs);
    }
  }

  private void send(Frame frame, long hubSeq, long nowNs) {
    boolean skipOutdated =
        subscription.conflation() == Subscription.Conflation.INTERVAL
            || (slow && subscription.conflation() == Subscription.Conflation.WHEN_SLOW);
    frame.size = 0;
    int weight = 0;
    while (!backlog.isEmpty() && frame.size < Frame.MAX_EVENTS && weight < FRAME_WEIGHT) {
      long seq = backlog.firstSeq();
      Entry entry = backlog.removeFirst();
      if (skipOutdated && entry.isOutdatedAt(subscription.depth())) {
        conflated = true;
      } else {
        frame.add(entry, seq);
        entry.unsent--;
        reachedNs = entry.isFact() ? Math.max(reachedNs, entry.receivedNs()) : reachedNs;
        weight += weightOf(entry);
      }
    }
    finish(frame, hubSeq, nowNs);
  }

  private void finish(Frame frame, long hubSeq, long nowNs) {
    frame.depth = subscription.depth();
    frame.cursorSeq = backlog.isEmpty() ? hubSeq : backlog.firstSeq() - 1;
    reachedNs = backlog.isEmpty() ? frame.hubLatestNs : reachedNs;
    frame.cursorNs = reachedNs;
    resumedOutages = backlog.isEmpty() ? Map.of() : resumedOutages;
    frame.outages =
        outages.of(subscription.selection(), reachedNs, !backlog.isEmpty(), resumedOutages);
    frame.sendNs = nowNs;
    frame.conflated = conflated;
    frame.subscriptionId = greeted ? null : id;
    frame.synced = frame.cursorSeq >= syncedAtSeq ? unmatched : null;
    unmatched = frame.synced != null ? null : unmatched;
    greeted = true;
    conflated = false;
    lastSentNs = nowNs;
    outlet.send(frame);
  }

  private int weightOf(Entry entry) {
    if (entry.event() instanceof Book book) {
      int depth = subscription.depth();
      return EVENT_WEIGHT
          + Math.min(depth, book.bids().depth())
          + Math.min(depth, book.asks().depth());
    }
    return entry.event().type() == EventType.INSTRUMENT ? DEFINITION_WEIGHT : EVENT_WEIGHT;
  }
}
