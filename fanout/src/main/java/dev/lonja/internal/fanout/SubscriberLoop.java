package dev.lonja.internal.fanout;

import dev.lonja.internal.log.EventLog;
import dev.lonja.internal.log.FactRing;
import dev.lonja.internal.log.Ring;
import dev.lonja.internal.log.Topic;
import dev.lonja.internal.model.EventType;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.records.EventRecord;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Some of a hub's streams, and the thread that sends to them. The loop looks at each record once,
 * to find the streams that want the record. The hub's own loop runs on the hub's thread. Any other
 * loop follows the log from its own thread, and takes the hub's commands in their order with the
 * records.
 */
public final class SubscriberLoop {
  static final long HEARTBEAT_CHECK_NS = 250 * Times.MILLISECOND;

  /**
   * A heartbeat vouches for the books, so none is sent while the hub's thread has been silent so
   * long.
   */
  private static final long HUB_SILENCE_NS = 2 * HEARTBEAT_CHECK_NS;

  /** Sending gives way while the loop has so many records to look at. */
  private static final int MAX_RECORDS_PER_SLICE = 8192;

  private record Command(long position, Runnable action) {}

  final LogIndex index;

  /** How many streams the hub has given to the loop. The hub's thread owns the count. */
  int streams;

  private final Outages outages;
  private final Consumer<Subscriber> onEnded;
  private final boolean followsLog;
  private final Routes routes = new Routes();
  private final Frame frame = new Frame();
  private final Turns turns = new Turns(frame, this::onLost);
  private final List<Subscriber> overrun = new ArrayList<>();
  private final EventRecord record = new EventRecord();

  /** Each stream adds a bounded number of commands for each call that it makes. */
  private final Queue<Command> commands = new ConcurrentLinkedQueue<>();

  private volatile Runnable wake = () -> {};
  private volatile long hubNs;
  private volatile long pollNs;
  private long nextPollNs = Times.NEVER;
  private long nextHeartbeatNs;
  private long factsSinceHurry;
  private long factsHurriedAt;

  SubscriberLoop(
      long epoch, EventLog log, Outages outages, boolean followsLog, Consumer<Subscriber> onEnded) {
    this.outages = outages;
    this.followsLog = followsLog;
    this.onEnded = onEnded;
    index = new LogIndex(log);
    frame.epoch = epoch;
  }

  /** Sets what has the loop's owner call {@link #work} soon. The hub's thread calls it too. */
  public void wakeWith(Runnable action) {
    wake = action;
  }

  /**
   * Has a loop that follows the log look at it only so often, which spares the hub the wake-ups.
   */
  public void pollEvery(long intervalNs) {
    pollNs = intervalNs;
  }

  /** Whether {@link #work} should be called again at once. */
  public boolean hasWork() {
    return turns.hasWork()
        || !overrun.isEmpty()
        || (followsLog
            && (!commands.isEmpty()
                || (!routes.all().isEmpty() && index.head.records < index.log.ring().end())));
  }

  public long nextWakeNs() {
    return routes.all().isEmpty()
        ? Times.NEVER
        : Math.min(turns.nextDueNs(), Math.min(nextHeartbeatNs, nextPollNs));
  }

  /** Does one bounded slice of work. */
  public void work(long nowNs) {
    nextPollNs = pollNs == 0 ? Times.NEVER : nowNs + pollNs;
    if (followsLog && !follow()) {
      return;
    }
    for (int i = 0; i < overrun.size(); i++) {
      onLost(overrun.get(i));
    }
    overrun.clear();
    turns.work(nowNs);
    if (nowNs >= nextHeartbeatNs) {
      nextHeartbeatNs = nowNs + HEARTBEAT_CHECK_NS;
      List<Subscriber> all = routes.all();
      for (int i = 0; i < all.size() && (!followsLog || nowNs - hubNs < HUB_SILENCE_NS); i++) {
        all.get(i).beat(frame, nowNs + HEARTBEAT_CHECK_NS / 2, nowNs);
      }
    }
  }

  /** Runs an action on the loop, once the loop has reached the log's present end. */
  void submit(Runnable action) {
    if (followsLog) {
      commands.add(new Command(index.log.ring().end(), action));
    } else {
      action.run();
    }
  }

  /** Wakes a loop that follows the log, if it may have something to do. */
  void signal(long nowNs) {
    hubNs = nowNs;
    if ((streams > 0 && pollNs == 0) || !commands.isEmpty()) {
      wake.run();
    }
  }

  void change(Subscriber subscriber, Change change, @Nullable List<Topic> few, long latestNs) {
    if (subscriber.closed) {
      return;
    }
    index.moveTo(change.at);
    index.latestNs = latestNs;
    subscriber.onChange(change);
    routes.place(subscriber, few);
    index.head.seq = change.lastSeq;
    if (subscriber.reader.lost) {
      giveUp(subscriber);
    }
  }

  /** The request that opened or changed a stream is over. */
  void release(Subscriber subscriber) {
    subscriber.held = false;
    hurry(subscriber);
  }

  void hurry(Subscriber subscriber) {
    turns.hurry(subscriber);
  }

  void onReady(Subscriber subscriber) {
    if (subscriber.blocked) {
      subscriber.blocked = false;
      subscriber.scheduled = false;
      turns.schedule(subscriber);
      wake.run();
    }
  }

  void remove(Subscriber subscriber) {
    subscriber.closed = true;
    routes.remove(subscriber);
    turns.forget(subscriber);
  }

  /** Sends a little more of what waits, and then ends every stream. */
  void endAll(Refusal why, long nowNs) {
    for (int i = 0; i < routes.all().size() + 1 && turns.hasWork(); i++) {
      turns.work(nowNs);
    }
    List.copyOf(routes.all()).forEach(subscriber -> end(subscriber, why));
  }

  long oldestNeeded() {
    long oldest = Long.MAX_VALUE;
    for (int i = 0; i < routes.all().size(); i++) {
      oldest = Math.min(oldest, routes.all().get(i).reader.oldestNeeded());
    }
    return oldest;
  }

  /** A loop on another thread may always be behind what the hub has heard. */
  Map<String, Cursor.Outage> outagesOf(
      Selection selection, long reachedNs, boolean behind, Map<String, Cursor.Outage> earlier) {
    return outages.of(selection, reachedNs, behind || followsLog, earlier);
  }

  /** Offers the record at the head to the streams that may want it. */
  void dispatch(EventRecord next) {
    if (routes.all().isEmpty()) {
      return;
    }
    boolean shared = next.envelope().owner() == 0;
    boolean ofInstrument = next.envelope().flags().ofInstrument();
    int topic = next.topic();
    if (next.envelope().flags().opensTopic()) {
      reopen(next, shared ? next.instrument() : null);
    }
    int slot = LogIndex.slotOf(next);
    long fromNs = next.type() == EventType.GAP ? ((Gap) next.event()).fromNs() : next.receivedNs();
    if (!shared) {
      Subscriber owner = routes.find(next.envelope().owner());
      offer(owner == null ? List.of() : List.of(owner), next, slot, fromNs);
    } else if (ofInstrument && topic != EventRecord.NO_TOPIC) {
      offer(routes.wide(), next, slot, fromNs);
      offer(routes.narrow(topic), next, slot, fromNs);
    } else {
      offer(routes.all(), next, slot, fromNs);
    }
    index.pass(next, slot);
    if (next.envelope().flags().retained()) {
      hurryBeforeFactsAreForgotten();
    }
  }

  /** Catches up with the log, and says whether the loop has reached the end that it saw. */
  private boolean follow() {
    Ring ring = index.log.ring();
    long end = ring.end();
    for (int records = 0; records < MAX_RECORDS_PER_SLICE; records++) {
      Command command = commands.peek();
      if (command != null && (command.position <= index.head.records || routes.all().isEmpty())) {
        commands.remove().action.run();
      } else if (index.head.records >= end || routes.all().isEmpty()) {
        return true;
      } else if (ring.read(index.head.records, record)) {
        dispatch(record);
      } else {
        Refusal why =
            new Refusal(
                Refusal.Kind.UNAVAILABLE,
                "the server could not keep up with its streams: subscribe again, with your cursor");
        List.copyOf(routes.all()).forEach(subscriber -> end(subscriber, why));
      }
    }
    return false;
  }

  private void reopen(EventRecord first, @Nullable InstrumentId id) {
    long ending = index.reopen(first.topic(), first.seq());
    routes.reopen(first.topic(), id);
    for (int i = 0; i < routes.all().size(); i++) {
      routes.all().get(i).reader.onReopened(first.topic(), ending);
    }
  }

  private void offer(List<Subscriber> subscribers, EventRecord next, int slot, long fromNs) {
    for (int i = 0; i < subscribers.size(); i++) {
      Subscriber subscriber = subscribers.get(i);
      if (subscriber.closed || !subscriber.reader.offer(next, slot, fromNs)) {
        continue;
      }
      if (subscriber.scheduled && subscriber.isOverrun(index)) {
        giveUp(subscriber);
      } else if (subscriber.dueNs() > 0 && next.envelope().flags().urgent()) {
        turns.hurry(subscriber);
      } else {
        turns.schedule(subscriber);
      }
    }
  }

  /** Facts must not wait for a long interval while the ring of facts moves past them. */
  private void hurryBeforeFactsAreForgotten() {
    FactRing facts = index.log.facts();
    if (++factsSinceHurry > facts.limit() / 2
        || index.head.facts - factsHurriedAt > facts.maxBytes() / 2) {
      factsSinceHurry = 0;
      factsHurriedAt = index.head.facts;
      for (Subscriber subscriber : routes.all()) {
        if (subscriber.reader.owesFacts()) {
          turns.hurry(subscriber);
        }
      }
    }
  }

  /** Its outlet is told later, because a record is being published now. */
  private void giveUp(Subscriber subscriber) {
    subscriber.closed = true;
    overrun.add(subscriber);
  }

  private void onLost(Subscriber subscriber) {
    end(
        subscriber,
        new Refusal(
            Refusal.Kind.LIMIT,
            "this stream fell "
                + subscriber.backlog()
                + " events behind: read faster, ask for less, or allow conflation"));
  }

  private void end(Subscriber subscriber, Refusal why) {
    if (routes.find(subscriber.number) != null) {
      remove(subscriber);
      onEnded.accept(subscriber);
      subscriber.outlet.fail(why);
    }
  }
}
