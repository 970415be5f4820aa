package dev.lonja.internal.fanout;

import dev.lonja.internal.model.Times;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One open stream, and the rules by which it is sent to, conflated or given up. The hub's thread
 * owns its subscription. Its {@link SubscriberLoop} owns all else.
 */
public final class Subscriber {
  /** A backlog this long, or blocked for this long, marks a slow reader. */
  private static final int SLOW_BACKLOG = 16_384;

  private static final long SLOW_NS = 500 * Times.MILLISECOND;

  /** The most changes of its subscription that a stream may be behind. */
  private static final int MAX_CHANGES = 256;

  /** What a stream holds for each topic that lists the stream. */
  private static final int ROUTE_BYTES = 88;

  final String id;
  final long number;
  final Outlet outlet;
  final SubscriberLoop loop;
  final StreamReader reader;

  /** The numbers of the topics that list it, unless it is offered every record. */
  final Set<Integer> topics = new HashSet<>();

  /** Whether it has had the state of its present subscription by other means. For the hub only. */
  boolean skipsState;

  boolean wide;
  boolean blocked;
  Subscription subscription;
  boolean scheduled;
  boolean closed;

  /** Whether the request that opens or changes the stream may still be adding to it. */
  boolean held;

  /** Those of the cursor that it came with, until the facts that they held up have been sent. */
  Map<String, Cursor.Outage> resumedOutages = Map.of();

  /** The subscription at the head of the loop. */
  private Subscription latest;

  private final MemoryBudget.Account account;
  private int routes;
  private boolean greeted;
  private boolean syncing;
  private @Nullable List<Unmatched> unmatched;
  private long blockedSinceNs = Times.NEVER;
  private long lastSentNs;
  private volatile long heartbeatNs = Times.SECOND;
  private long dueNs;

  Subscriber(String id, long number, Interest interest, Outlet outlet, SubscriberLoop loop) {
    this.id = id;
    this.number = number;
    this.outlet = outlet;
    this.loop = loop;
    account = outlet.account();
    subscription = interest.subscription;
    latest = subscription;
    reader = new StreamReader(loop.index, interest, account);
  }

  public String id() {
    return id;
  }

  public Subscription subscription() {
    return subscription;
  }

  public MemoryBudget.Account account() {
    return account;
  }

  /**
   * Throws a {@link Refusal} unless the caller has memory for a selection, and for so much more.
   */
  public void requireRoomFor(Selection selection, long moreBytes) {
    account.requireRoom(bytesOf(selection) + moreBytes, "this subscription");
  }

  public long heartbeatNs() {
    return heartbeatNs;
  }

  /** Sets for how long the stream may be idle before a heartbeat is sent. */
  public void beatEvery(long intervalNs) {
    heartbeatNs = intervalNs;
  }

  /** About how many events wait to be sent. On another thread than its loop's, this is a guess. */
  public int backlog() {
    // Of a longer backlog, only the facts and the newest state would be sent.
    long most = Math.max(SLOW_BACKLOG, loop.index.log.facts().limit() + (long) loop.index.slots());
    return (int) Math.min(most, reader.backlog());
  }

  /** Whether what waits is near the most that one frame can take whole. For its loop only. */
  public boolean fillsAFrame() {
    return reader.backlog() > Frame.MAX_EVENTS * 3 / 4
        || loop.index.head.records - reader.oldestNeeded() > Frame.MAX_BYTES * 3 / 4;
  }

  /** Since when it has had events that it could not take, or {@link Times#NEVER}. */
  public long blockedSinceNs() {
    return blockedSinceNs;
  }

  /** For a stream that has just been opened, and has had the current state by other means. */
  public void skipState() {
    skipsState = true;
    loop.submit(
        () -> {
          reader.skipState();
          syncing = false;
          greeted = true;
        });
  }

  /** Its outlet has become ready. Call it on the thread of the stream's loop. */
  public void onReady() {
    loop.onReady(this);
  }

  long bytesOf(Selection selection) {
    return selection.bytesToFollow(loop.index.log.store().size());
  }

  /** Says whether the caller has memory for so many topics to list the stream, in all. */
  boolean affordsRoutes(int count) {
    boolean affords = account.tryTake((long) (count - routes) * ROUTE_BYTES);
    routes = affords ? count : routes;
    return affords;
  }

  void onChange(Change change) {
    reader.add(change);
    reader.lost |= reader.pendingChanges() > MAX_CHANGES;
    latest = change.interest.subscription;
    held = true;
    syncing = true;
    unmatched = null;
    hurry();
  }

  /** What matched nothing has been worked out for one version of the subscription. */
  @SuppressWarnings("ReferenceEquality") // An equal version that is older has its own answer.
  void onUnmatched(Subscription version, List<Unmatched> strangers) {
    if (version == latest) {
      unmatched = strangers;
      hurry();
    }
  }

  Subscription latest() {
    return latest;
  }

  /** Has what waits sent now, even under an interval. */
  void hurry() {
    dueNs = 0;
  }

  long dueNs() {
    return dueNs;
  }

  /** Whether a stream that allows no conflation is too far behind to go on. */
  boolean isOverrun(LogIndex index) {
    return latest.conflation() == Subscription.Conflation.NEVER
        && reader.backlog() > SLOW_BACKLOG
        && (reader.backlog() > index.log.facts().limit() + (long) index.slots()
            || reader.oldestNeeded() < index.log.ring().start());
  }

  boolean hasWork() {
    return !held && (reader.isBehind() || isSynced());
  }

  /** Says whether the outlet can take a frame, and notes since when the outlet could not. */
  boolean isReady(long nowNs) {
    boolean ready = outlet.isReady();
    blockedSinceNs = ready ? blockedSinceNs : Math.min(blockedSinceNs, nowNs);
    return ready;
  }

  /** Sends at most one frame, and returns how many steps its reading took. */
  int send(Frame frame, long nowNs) {
    if (latest.conflation() == Subscription.Conflation.WHEN_SLOW
        && ((nowNs - SLOW_NS > blockedSinceNs && !reader.risksFacts())
            || reader.backlog() >= SLOW_BACKLOG)) {
      reader.conflate();
    }
    frame.clear();
    frame.maxBytes = account.hasRoomToSpare() ? Frame.MAX_BYTES : Frame.SMALL_BYTES;
    int steps = reader.fill(frame);
    if (frame.size() > 0 || isSynced()) {
      finish(frame, nowNs);
    }
    if (!reader.isBehind()) {
      blockedSinceNs = Times.NEVER;
      dueNs =
          latest.conflation() == Subscription.Conflation.INTERVAL ? nowNs + latest.intervalNs() : 0;
    }
    return steps;
  }

  /** Sends a heartbeat if one falls due by the given time. */
  void beat(Frame frame, long byNs, long nowNs) {
    if (greeted && !held && !closed && lastSentNs + heartbeatNs <= byNs && outlet.isReady()) {
      frame.clear();
      reader.settle();
      finish(frame, nowNs);
    }
  }

  private boolean isSynced() {
    return syncing && unmatched != null && reader.hasAllState();
  }

  private void finish(Frame frame, long nowNs) {
    frame.whole = !reader.isBehind();
    frame.depth = latest.depth();
    frame.cursorSeq = reader.cursorSeq;
    frame.cursorNs = reader.reachedNs;
    resumedOutages = frame.whole ? Map.of() : resumedOutages;
    frame.outages =
        loop.outagesOf(latest.selection(), reader.reachedNs, !frame.whole, resumedOutages);
    frame.sendNs = nowNs;
    frame.conflated = reader.conflated;
    frame.subscriptionId = greeted ? null : id;
    frame.synced = isSynced() ? unmatched : null;
    syncing &= frame.synced == null;
    greeted = true;
    reader.conflated = false;
    lastSentNs = nowNs;
    outlet.send(frame);
  }
}
