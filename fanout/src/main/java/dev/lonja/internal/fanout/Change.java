package dev.lonja.internal.fanout;

import dev.lonja.internal.log.EventLog;
import dev.lonja.internal.log.Topic;
import dev.lonja.internal.model.EventType;
import dev.lonja.internal.records.EventRecord;
import java.util.Collections;
import java.util.Iterator;
import org.jspecify.annotations.Nullable;

/**
 * The start of a stream, or a change of its subscription, at one place in the log. When the stream
 * reaches that place, it gets the state of what it newly covers, from the last-value store.
 */
final class Change {
  final Position at;
  final Interest interest;

  /** The last of the numbers that the hub has kept free for that state. */
  final long lastSeq;

  /** For a stream that starts with a cursor, the facts that come before the state. */
  @Nullable MissedFacts missed;

  /** The topics that may be covered, in the order that a newcomer wants them. */
  Iterator<Topic> topics = Collections.emptyIterator();

  private final @Nullable Subscription before;
  private @Nullable Topic topic;
  private int slot;

  /** Takes its place at the end of the log, and the numbers that its state may need. */
  Change(EventLog log, Interest interest, @Nullable Subscription before) {
    this.interest = interest;
    this.before = before;
    at = Position.endOf(log);
    lastSeq = gapSeq() + (long) log.store().numbers() * Topic.SLOTS;
    log.setSeq(lastSeq);
  }

  /** The number that is kept free for a gap just before the state. */
  long gapSeq() {
    return at.seq + 1;
  }

  boolean hasMore() {
    return topic != null || topics.hasNext();
  }

  /** Looks at one more slot, and says whether it has read a record that the stream needs. */
  boolean step(EventRecord into) {
    if (topic == null) {
      Topic next = topics.next();
      if (!interest.wants(next)) {
        return false;
      }
      topic = next;
      slot = 0;
    }
    boolean needed = topic.read(slot, into) && isNew(topic, into.type());
    topic = ++slot == Topic.SLOTS ? null : topic;
    return needed;
  }

  private boolean isNew(Topic covered, EventType type) {
    Subscription now = interest.subscription;
    boolean known =
        before != null
            && before.types().contains(type)
            && (covered.isInstrument()
                ? before.selection().matches(covered.id())
                : before.selection().concerns(covered.market()))
            && (before.depth() == now.depth() || type != EventType.BOOK);
    return !known && now.types().contains(type);
  }
}
