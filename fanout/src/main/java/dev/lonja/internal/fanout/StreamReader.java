package dev.lonja.internal.fanout;

import dev.lonja.internal.log.Entry;
import dev.lonja.internal.log.FactRing;
import dev.lonja.internal.log.Ring;
import dev.lonja.internal.log.Topic;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.records.EventRecord;
import java.util.ArrayDeque;
import java.util.Collections;
import org.jspecify.annotations.Nullable;

/**
 * One stream's position in the log, and the way from there to the head. A stream that keeps up
 * reads every record from the ring. A stream that conflates reads the ring of facts, and among the
 * facts the newest record of each slot that has changed. The stream's loop owns the reader.
 */
final class StreamReader {
  /** How many records a frame may look at, whether or not it takes them. */
  private static final int MAX_STEPS = 4096;

  private static final Reason SLOW =
      new Reason(
          Reason.Code.SLOW_READER, "this stream was read too slowly, and facts were dropped");

  final Position position = new Position();

  /** The receive time up to which every fact has been sent. */
  long reachedNs;

  /** Every fact up to this number has been sent, or a gap has told of it. */
  long cursorSeq;

  /** Whether state has been left out since the last frame. */
  boolean conflated;

  /** Whether something is gone that the stream needs, so that the stream cannot go on. */
  boolean lost;

  private final LogIndex index;
  private final MemoryBudget.Account account;
  private final ArrayDeque<Change> changes = new ArrayDeque<>();
  private final OwedFacts facts = new OwedFacts();
  private final DirtySlots dirty;
  private final BusySlots busy;

  /** Slots that the current state has left out, because a newer record of each is in the log. */
  private final Bits owed = new Bits();

  /** What is wanted at the position, and what is wanted at the head. */
  private Interest interest;

  private Interest latest;
  private @Nullable Change changing;
  private boolean conflating;
  private long waiting;
  private long wantedSeq;

  /** The last record that ended a topic and that only the ring still holds. */
  private long forgottenEnding = -1;

  StreamReader(LogIndex index, Interest first, MemoryBudget.Account account) {
    this.account = account;
    this.index = index;
    dirty = new DirtySlots(index);
    busy = new BusySlots(account);
    interest = first;
    latest = first;
    conflating = first.subscription.conflation() == Subscription.Conflation.INTERVAL;
  }

  /** Whether anything waits to be sent. */
  boolean isBehind() {
    return isChanging() || position.seq < wantedSeq;
  }

  /** Whether the stream needs more than the latest few records. */
  boolean isBulky() {
    return isChanging() || (conflating && backlog() > Frame.MAX_EVENTS);
  }

  boolean hasAllState() {
    return !isChanging() && owed.size() == 0;
  }

  boolean owesFacts() {
    return facts.count > 0;
  }

  /** Whether conflating could lose facts, because the ring of facts may soon not have them. */
  boolean risksFacts() {
    FactRing ring = index.log.facts();
    return facts.count > ring.limit() / 2 || (owesFacts() && position.facts < ring.first());
  }

  int pendingChanges() {
    return changes.size();
  }

  /** About how many events wait. It is 0 only if none does. */
  long backlog() {
    return isBehind() ? Math.max(1, conflating ? facts.count + dirty.bits.size() : waiting) : 0;
  }

  /** The position from which the stream needs the ring of all records. */
  long oldestNeeded() {
    return isBehind() && !conflating ? position.records : Long.MAX_VALUE;
  }

  /** Takes a change that lies at the head. */
  void add(Change change) {
    if (!isBehind()) {
      position.set(change.at);
    }
    changes.add(change);
    latest = change.interest;
  }

  /** Has the stream get no state for its last change. */
  void skipState() {
    changes.getLast().topics = Collections.emptyIterator();
  }

  /** Makes a record, which lies before the head, part of the current state. */
  void owe(int slot) {
    owed.add(slot);
  }

  /** A topic's number passes to another topic. */
  void onReopened(int topic, long ending) {
    boolean wanted = interest.forget(topic);
    for (Change change : changes) {
      wanted |= change.interest.forget(topic);
    }
    boolean unsent = !conflating && isBehind();
    for (int slot = topic * Topic.SLOTS; slot < (topic + 1) * Topic.SLOTS; slot++) {
      unsent |= dirty.bits.contains(slot);
      dirty.bits.remove(slot);
      owed.remove(slot);
    }
    if (wanted && unsent) {
      forgottenEnding = Math.max(forgottenEnding, ending);
    }
  }

  /** Offers the record that lies at the head, and says whether the stream wants it. */
  boolean offer(EventRecord record, int slot, long factFromNs) {
    if (!latest.wants(record) || !(latest.sees(record) || isAwaited(slot))) {
      return false;
    }
    if (!isBehind()) {
      position.reach(index.head);
    }
    if (record.envelope().flags().retained()) {
      if (conflating && !isChanging() && position.seq >= facts.lastSeq && facts.count == 0) {
        position.facts = index.head.facts;
      }
      facts.offer(record, factFromNs);
    }
    if (conflating && slot != Topic.NO_SLOT && !dirty.bits.add(slot)) {
      conflated = true;
      busy.onReplaced(slot, index.head.records, position.seq);
    }
    if (slot != Topic.NO_SLOT && record.envelope().owner() != 0 && index.newest(slot) < 0) {
      // An instrument that the stream has just defined is part of the state of that change.
      owed.add(slot);
    }
    waiting++;
    wantedSeq = Math.max(wantedSeq, record.seq());
    return true;
  }

  /** Has the stream get only the newest state, until the stream has caught up. */
  void conflate() {
    if (conflating) {
      return;
    }
    conflating = true;
    // The newest record of a slot may be a change below the depth, which was never offered.
    wantedSeq = Math.max(wantedSeq, index.head.seq);
    for (int slot = 0; slot < index.slots(); slot++) {
      if (index.newest(slot) >= position.records && mayWant(index.topicOf(slot))) {
        dirty.bits.add(slot);
      }
    }
    conflated |= waiting > facts.count + dirty.bits.size();
  }

  /** Fills an empty frame, and returns how many steps that took. */
  int fill(Frame frame) {
    int steps = 0;
    for (; steps < MAX_STEPS && !frame.isFull() && !lost && isBehind(); steps++) {
      Position horizon = changes.isEmpty() ? index.head : changes.element().at;
      if (changing != null) {
        stepInChange(changing, frame);
      } else if (position.records < horizon.records) {
        if (conflating) {
          stepConflating(horizon, frame);
        } else {
          stepInOrder(frame);
        }
      } else if (!changes.isEmpty()) {
        begin(changes.remove());
      } else {
        position.reach(horizon);
        break;
      }
    }
    settle();
    if (conflating && isBehind()) {
      busy.onBehind(index.head.seq);
    }
    return steps;
  }

  /** A stream for which nothing waits stands at the head. */
  void settle() {
    if (!isBehind()) {
      position.reach(index.head);
      cursorSeq = position.seq;
      reachedNs = index.latestNs;
      conflating = interest.subscription.conflation() == Subscription.Conflation.INTERVAL;
      waiting = 0;
      facts.count = 0;
      owed.clear();
      dirty.bits.clear();
      dirty.forgetPlan();
      busy.clear();
    }
  }

  /** Adds the frame's next record to the frame. */
  void add(Frame frame, EventRecord record, long seq) {
    frame.add(seq, interest.subscription.depth());
    position.seq = seq;
    cursorSeq = seq;
    if (record.type().isFact()) {
      reachedNs = Math.max(reachedNs, record.receivedNs());
    }
  }

  void addGap(Frame frame, long seq, long fromNs, long toNs, long missed) {
    Gap gap = new Gap("", null, SLOW, fromNs, toNs, Sizes.NONE, missed);
    if (seq > position.seq) {
      add(frame, frame.next(new Entry(gap, "", seq, toNs, 0)), seq);
    } else {
      lost = true;
    }
  }

  boolean isChanging() {
    return changing != null || !changes.isEmpty();
  }

  private boolean mayWant(@Nullable Topic topic) {
    return topic == null
        || interest.wants(topic)
        || changes.stream().anyMatch(change -> change.interest.wants(topic));
  }

  /** A slot that is owed or dirty moves with each of its records, however deep the change. */
  private boolean isAwaited(int slot) {
    return owed.contains(slot) || dirty.bits.contains(slot);
  }

  private void begin(Change change) {
    changing = change;
    account.release(interest.chargedBytes);
    interest = change.interest;
    position.reach(change.at);
    dirty.forgetPlan();
    if (change.missed != null) {
      position.seq = 0;
    }
  }

  private void stepInChange(Change change, Frame frame) {
    MissedFacts missed = change.missed;
    EventRecord record = frame.next();
    if (missed != null && missed.hasMore()) {
      missed.step(change, this, frame);
    } else if (!change.hasMore()) {
      changing = null;
      position.seq = change.lastSeq;
    } else if (!change.step(record)) {
      return;
    } else if (record.seq() <= change.at.seq) {
      add(frame, record, Math.max(position.seq, change.gapSeq()) + 1);
      owed.remove(LogIndex.slotOf(record));
    } else {
      owed.add(LogIndex.slotOf(record));
      if (conflating) {
        dirty.bits.add(LogIndex.slotOf(record));
      }
      wantedSeq = Math.max(wantedSeq, record.seq());
    }
  }

  private void stepInOrder(Frame frame) {
    Ring ring = index.log.ring();
    EventRecord record = frame.next();
    if (!ring.readHead(position.records, record)) {
      onLapped();
      return;
    }
    int slot = LogIndex.slotOf(record);
    boolean wanted = interest.wants(record) && (interest.sees(record) || owed.contains(slot));
    if (wanted && !ring.readRest(position.records, record)) {
      onLapped();
      return;
    }
    position.pass(record);
    cursorSeq = position.seq;
    if (wanted) {
      add(frame, record, record.seq());
      onSent(slot);
    }
  }

  private void onLapped() {
    if (interest.subscription.conflation() == Subscription.Conflation.NEVER) {
      lost = true;
    } else {
      conflate();
    }
  }

  private void stepConflating(Position horizon, Frame frame) {
    if (position.records <= forgottenEnding) {
      lost = true;
      return;
    }
    EventRecord record = frame.next();
    long factSeq = nextFactSeq(horizon, record);
    int slot = dirty.peek(position.records, horizon.records);
    if (busy.first() < (slot == Topic.NO_SLOT ? horizon.records : index.newest(slot))) {
      stepInBusySlots(horizon, factSeq, frame);
    } else if (slot == Topic.NO_SLOT) {
      if (factSeq == Long.MAX_VALUE) {
        position.reach(horizon);
        cursorSeq = position.seq;
      } else {
        stepInFacts(horizon, frame);
      }
    } else if (!readNewest(slot, record)
        || record.seq() <= position.seq
        || !interest.wants(record)) {
      dirty.bits.remove(slot);
    } else if (record.seq() > horizon.seq) {
      // The store is ahead of this loop, which will soon meet the record.
      dirty.skip();
    } else if (factSeq <= record.seq()) {
      stepInFacts(horizon, frame);
    } else {
      addState(frame, index.newest(slot), factSeq);
      dirty.bits.remove(slot);
    }
  }

  private void stepInBusySlots(Position horizon, long factSeq, Frame frame) {
    EventRecord record = frame.next();
    if (!index.log.ring().read(busy.first(), record)
        || record.seq() <= position.seq
        || !interest.wants(record)) {
      busy.removeFirst();
    } else if (factSeq <= record.seq()) {
      stepInFacts(horizon, frame);
    } else {
      addState(frame, busy.first(), factSeq);
      busy.removeFirst();
    }
  }

  /**
   * Adds the frame's next record, which lies at a position of the ring and before the next fact.
   */
  private void addState(Frame frame, long at, long factSeq) {
    EventRecord record = frame.next();
    // The cursor must not pass facts that are lost until a gap has told of them.
    long safeSeq =
        factSeq != Long.MAX_VALUE && position.facts < index.log.facts().first()
            ? cursorSeq
            : record.seq();
    position.records = Math.max(position.records, at);
    add(frame, record, record.seq());
    cursorSeq = safeSeq;
    onSent(LogIndex.slotOf(record));
  }

  private boolean readNewest(int slot, EventRecord into) {
    long newest = index.newest(slot);
    if (newest >= 0 && index.log.ring().read(newest, into)) {
      return true;
    }
    Topic topic = index.topicOf(slot);
    return topic != null && topic.read(slot % Topic.SLOTS, into);
  }

  /** The number of the next record of the ring of facts, or of the last that was lost before it. */
  private long nextFactSeq(Position horizon, EventRecord scratch) {
    FactRing ring = index.log.facts();
    if (position.facts >= horizon.facts || (position.seq >= facts.lastSeq && facts.count == 0)) {
      return Long.MAX_VALUE;
    }
    return ring.readHead(position.facts, scratch) ? scratch.seq() : ring.forgottenSeq();
  }

  private void stepInFacts(Position horizon, Frame frame) {
    FactRing ring = index.log.facts();
    EventRecord record = frame.next();
    if (!ring.readHead(position.facts, record)) {
      tellOfLostFacts(horizon, frame);
    } else if (record.seq() <= position.seq || !interest.wants(record)) {
      position.facts += record.length();
    } else if (ring.readRest(position.facts, record)) {
      position.facts += record.length();
      add(frame, record, record.seq());
      onSent(LogIndex.slotOf(record));
    }
  }

  private void tellOfLostFacts(Position horizon, Frame frame) {
    FactRing ring = index.log.facts();
    long first = ring.first();
    long seq = ring.forgottenSeq();
    int slot = dirty.peek(position.records, horizon.records);
    boolean overtaken =
        slot != Topic.NO_SLOT && readNewest(slot, frame.next()) && frame.next().seq() < seq;
    if (overtaken || (seq > horizon.seq && changes.isEmpty())) {
      // Another thread has forgotten more facts meanwhile, so the gap is not next after all.
      return;
    }
    long missed =
        seq <= position.seq
            ? 0
            : changes.isEmpty() ? facts.takeLost(index, interest, first, frame.next()) : Sizes.NONE;
    position.facts = first;
    if (missed != 0) {
      addGap(
          frame,
          seq > horizon.seq ? changes.element().gapSeq() : seq,
          facts.fromNs,
          ring.forgottenNs(),
          missed);
    }
  }

  private void onSent(int slot) {
    waiting--;
    if (slot == Topic.NO_SLOT) {
      facts.count = Math.max(0, facts.count - 1);
    } else {
      owed.remove(slot);
    }
  }
}
