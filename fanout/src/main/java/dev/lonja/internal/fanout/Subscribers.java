package dev.lonja.internal.fanout;

import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.EventType;
import dev.lonja.internal.model.Times;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.IntSupplier;
import org.jspecify.annotations.Nullable;

/** The subscribers: who gets each entry, and whose turn it is to be sent to. */
final class Subscribers {
  private static final long HEARTBEAT_CHECK_NS = 250 * Times.MILLISECOND;

  private final IntSupplier stateCount;
  private final Consumer<Subscriber> onLeave;
  private final Map<String, Subscriber> all = new LinkedHashMap<>();
  private final List<Subscriber> wide = new ArrayList<>();
  private final List<Subscriber> overrun = new ArrayList<>();
  private final Frame frame = new Frame();
  private List<Subscriber> scheduled = new ArrayList<>();
  private List<Subscriber> spare = new ArrayList<>();
  private final List<Subscriber> waiting = new ArrayList<>();
  private long nextDueNs = Times.NEVER;
  private long nextHeartbeatNs;

  Subscribers(long epoch, IntSupplier stateCount, Consumer<Subscriber> onLeave) {
    this.onLeave = onLeave;
    this.stateCount = stateCount;
    frame.epoch = epoch;
  }

  Collection<Subscriber> all() {
    return Collections.unmodifiableCollection(all.values());
  }

  @Nullable Subscriber find(String id) {
    return all.get(id);
  }

  /** Adds a subscriber, or files it anew after a change. */
  void place(Subscriber subscriber, List<Topic> matching) {
    detach(subscriber);
    all.put(subscriber.id, subscriber);
    if (subscriber.subscription.selection().isWide()) {
      wide.add(subscriber);
    } else {
      matching.forEach(topic -> attach(subscriber, topic));
    }
    schedule(subscriber);
  }

  void remove(Subscriber subscriber) {
    subscriber.closed = true;
    all.remove(subscriber.id);
    detach(subscriber);
    onLeave.accept(subscriber);
  }

  void onNewTopic(Topic topic) {
    for (Subscriber subscriber : all.values()) {
      Selection selection = subscriber.subscription.selection();
      if (!selection.isWide() && selection.matches(topic.id)) {
        attach(subscriber, topic);
      }
    }
  }

  void onEndedTopic(Topic topic) {
    topic.subscribers.forEach(subscriber -> subscriber.topics.remove(topic));
    topic.subscribers.clear();
  }

  /** Queues an instrument's entry for those who can see a change at that level. */
  void distribute(Entry entry, Topic topic, int level) {
    for (int i = 0; i < wide.size(); i++) {
      if (!topic.isOwn && wide.get(i).subscription.selection().allows(topic.id)) {
        offerIfWanted(wide.get(i), entry, level);
      }
    }
    for (int i = 0; i < topic.subscribers.size(); i++) {
      offerIfWanted(topic.subscribers.get(i), entry, level);
    }
  }

  /** Queues an entry about a whole market or feed. */
  void distribute(Entry entry) {
    for (Subscriber subscriber : all.values()) {
      if (subscriber.subscription.covers(entry)) {
        offer(subscriber, entry, entry.seq());
      }
    }
  }

  void offer(Subscriber subscriber, Entry entry, long seq) {
    if (subscriber.closed) {
      return;
    }
    if (!subscriber.offer(entry, seq, stateCount.getAsInt())) {
      subscriber.closed = true;
      overrun.add(subscriber);
    } else if (subscriber.dueNs() > 0 && isAlarming(entry)) {
      hurry(subscriber);
    }
    schedule(subscriber);
  }

  void hurry(Subscriber subscriber) {
    subscriber.hurry();
    nextDueNs = 0;
  }

  void schedule(Subscriber subscriber) {
    if (!subscriber.scheduled) {
      subscriber.scheduled = true;
      scheduled.add(subscriber);
    }
  }

  boolean hasWork() {
    return !scheduled.isEmpty() || !overrun.isEmpty() || nextDueNs == 0;
  }

  /** Gives each subscriber with something to send one turn. */
  void flush(long hubSeq, long hubLatestNs, long nowNs) {
    frame.hubLatestNs = hubLatestNs;
    endOverrun();
    if (nowNs >= nextDueNs) {
      scheduled.addAll(waiting);
      waiting.clear();
      nextDueNs = Times.NEVER;
    }
    List<Subscriber> turn = scheduled;
    scheduled = spare;
    for (int i = 0; i < turn.size(); i++) {
      takeTurn(turn.get(i), hubSeq, nowNs);
    }
    turn.clear();
    spare = turn;
    if (nowNs >= nextHeartbeatNs) {
      nextHeartbeatNs = nowNs + HEARTBEAT_CHECK_NS;
      long byNs = nowNs + HEARTBEAT_CHECK_NS / 2;
      all.values().forEach(subscriber -> subscriber.beat(frame, byNs, hubSeq, nowNs));
    }
  }

  long nextWakeNs() {
    return all.isEmpty() ? Times.NEVER : Math.min(nextDueNs, nextHeartbeatNs);
  }

  private void takeTurn(Subscriber subscriber, long hubSeq, long nowNs) {
    if (subscriber.closed) {
      return;
    }
    if (subscriber.dueNs() > nowNs) {
      waiting.add(subscriber);
      nextDueNs = Math.min(nextDueNs, subscriber.dueNs());
    } else if (subscriber.drain(frame, hubSeq, nowNs)) {
      scheduled.add(subscriber);
    } else {
      subscriber.scheduled = false;
    }
  }

  private void endOverrun() {
    for (int i = 0; i < overrun.size(); i++) {
      Subscriber subscriber = overrun.get(i);
      remove(subscriber);
      subscriber.outlet.fail(
          new Refusal(
              Refusal.Kind.LIMIT,
              "this stream fell "
                  + subscriber.backlog()
                  + " events behind: read faster, ask for less, or allow conflation"));
    }
    overrun.clear();
  }

  private void offerIfWanted(Subscriber subscriber, Entry entry, int level) {
    Subscription subscription = subscriber.subscription;
    if (level < subscription.depth() && subscription.wantsKindOf(entry)) {
      offer(subscriber, entry, entry.seq());
    }
  }

  private void detach(Subscriber subscriber) {
    wide.remove(subscriber);
    subscriber.topics.forEach(topic -> topic.subscribers.remove(subscriber));
    subscriber.topics.clear();
    if (waiting.remove(subscriber)) {
      subscriber.scheduled = false;
    }
  }

  private static void attach(Subscriber subscriber, Topic topic) {
    topic.subscribers.add(subscriber);
    subscriber.topics.add(topic);
  }

  /**
   * Whether an entry must not wait for an interval, as a book would be taken for live meanwhile.
   */
  private static boolean isAlarming(Entry entry) {
    return entry.event() instanceof Book book
        ? book.state() != Book.State.LIVE || entry.loss != 0
        : entry.event().type() == EventType.FEED;
  }
}
