package dev.lonja.internal.fanout;

import dev.lonja.internal.log.EventLog;
import dev.lonja.internal.log.Topic;
import dev.lonja.internal.model.Times;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The open streams as the hub's thread knows them, and the loops that send to them. */
final class Subscribers {
  /** The loop of the streams that are sent to on the hub's thread. */
  final SubscriberLoop local;

  private final long epoch;
  private final EventLog log;
  private final Topics topics;
  private final Outages outages;
  private final Consumer<Subscriber> onLeave;
  private final List<SubscriberLoop> others = new CopyOnWriteArrayList<>();
  private final Map<String, Subscriber> all = new LinkedHashMap<>();
  private final List<Subscriber> held = new ArrayList<>();

  /** Word from other threads. Each open stream adds at most one task for each of its changes. */
  private final Queue<Runnable> tasks = new ConcurrentLinkedQueue<>();

  private UnmatchedFinder finder;
  private volatile Runnable wake = () -> {};
  private long lastNumber;

  Subscribers(
      long epoch, EventLog log, Topics topics, Outages outages, Consumer<Subscriber> onLeave) {
    this.epoch = epoch;
    this.log = log;
    this.topics = topics;
    this.outages = outages;
    this.onLeave = onLeave;
    local = new SubscriberLoop(epoch, log, outages, false, this::forget);
    finder =
        (stream, selection) ->
            CompletableFuture.completedFuture(topics.unmatchedWithMarkets(selection));
    log.ring().keepFrom(local::oldestNeeded);
  }

  void wakeWith(Runnable action) {
    wake = action;
    local.wakeWith(action);
  }

  void findUnmatchedWith(UnmatchedFinder next) {
    finder = next;
  }

  SubscriberLoop newLoop() {
    SubscriberLoop loop =
        new SubscriberLoop(epoch, log, outages, true, ended -> post(() -> forget(ended)));
    others.add(loop);
    return loop;
  }

  Collection<Subscriber> all() {
    return Collections.unmodifiableCollection(all.values());
  }

  @Nullable Subscriber find(String id) {
    return all.get(id);
  }

  /** A subscriber that gets nothing until it is given to {@link #change}. */
  Subscriber create(String id, Subscription subscription, Outlet outlet) {
    SubscriberLoop loop = Objects.requireNonNullElse(outlet.loop(), local);
    lastNumber++;
    return new Subscriber(
        id, lastNumber, new Interest(subscription, lastNumber, loop.index), outlet, loop);
  }

  /** Opens or changes a stream at the log's present end. */
  @SuppressWarnings("FutureReturnValueIgnored") // A search fails only if its stream has ended.
  void change(
      Subscriber subscriber,
      @Nullable Subscription before,
      @Nullable MissedFacts missed,
      long latestNs) {
    Subscription version = subscriber.subscription;
    SubscriberLoop loop = subscriber.loop;
    if (before == null) {
      all.put(subscriber.id, subscriber);
      loop.streams++;
    }
    Change change = new Change(log, new Interest(version, subscriber.number, loop.index), before);
    change.missed = missed;
    change.interest.chargedBytes = subscriber.bytesOf(version.selection());
    subscriber.account().add(change.interest.chargedBytes);
    // The topics are found now, because some may have ended when a loop reaches this place.
    List<Topic> few = topics.few(version.selection());
    change.topics = topics.walk(few);
    loop.submit(() -> loop.change(subscriber, change, few, latestNs));
    held.add(subscriber);
    finder
        .find(subscriber, version.selection())
        .thenAccept(
            unmatched ->
                post(
                    () ->
                        loop.submit(
                            () -> {
                              subscriber.onUnmatched(version, unmatched);
                              loop.hurry(subscriber);
                            })));
  }

  void remove(Subscriber subscriber) {
    subscriber.loop.submit(() -> subscriber.loop.remove(subscriber));
    forget(subscriber);
  }

  boolean hasWork() {
    return local.hasWork() || !held.isEmpty() || !tasks.isEmpty();
  }

  /** The loops of other threads must hear from the hub regularly. */
  long nextWakeNs(long flushedNs) {
    boolean elsewhere = all.size() > local.streams;
    return Math.min(
        local.nextWakeNs(),
        elsewhere ? flushedNs + SubscriberLoop.HEARTBEAT_CHECK_NS : Times.NEVER);
  }

  void flush(long nowNs) {
    for (Runnable task = tasks.poll(); task != null; task = tasks.poll()) {
      task.run();
    }
    for (int i = 0; i < held.size(); i++) {
      Subscriber subscriber = held.get(i);
      subscriber.loop.submit(() -> subscriber.loop.release(subscriber));
    }
    held.clear();
    for (int i = 0; i < others.size(); i++) {
      others.get(i).signal(nowNs);
    }
    local.work(nowNs);
  }

  void endAll(Refusal why, long nowNs) {
    local.endAll(why, nowNs);
    for (SubscriberLoop loop : others) {
      loop.submit(() -> loop.endAll(why, nowNs));
      loop.signal(nowNs);
    }
    List.copyOf(all.values()).forEach(this::forget);
  }

  private void post(Runnable task) {
    tasks.add(task);
    wake.run();
  }

  private void forget(Subscriber subscriber) {
    if (all.remove(subscriber.id, subscriber)) {
      subscriber.loop.streams--;
    }
    onLeave.accept(subscriber);
  }
}
