package dev.lonja.internal.fanout;

import dev.lonja.internal.log.Publisher;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.EventType;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Times;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Numbers events, keeps the latest state and recent facts, and hands both to subscribers. It reads
 * no clock, and one thread owns it. After each call, its owner calls {@link #flush} for as long as
 * it {@link #hasWork}, and again at {@link #nextWakeNs}.
 */
public final class Hub implements Publisher {
  private static final int STATES_PER_TOPIC = 4;

  private final long epoch;
  private final HubLimits limits;
  private final Topics topics = new Topics();
  private final MarketStates markets = new MarketStates();
  private final RecentFacts facts;
  private final Lookahead lookahead = new Lookahead();
  private final Outages outages = new Outages();
  private final List<Consumer<Entry>> listeners = new ArrayList<>();
  private final Subscribers audience;
  private final Extensions extensions = new Extensions();
  private BookWatcher bookWatcher = (before, after) -> {};
  private long seq;
  private long latestNs;
  private long flushedNs;
  private @Nullable Refusal closed;
  private @Nullable Refusal suspended;

  /** A hub for one run of a server. No other run may have the same epoch. */
  public Hub(long epoch, HubLimits limits) {
    this.epoch = epoch;
    this.limits = limits;
    facts = new RecentFacts(epoch, limits.facts());
    audience = new Subscribers(epoch, () -> topics.size() * STATES_PER_TOPIC, extensions::onLeave);
  }

  /** Has every entry handed to the listener as it is published. The listener must not block. */
  public void addListener(Consumer<Entry> listener) {
    listeners.add(listener);
  }

  /** Sets the one watcher of books' states and sources. */
  public void watchBooks(BookWatcher watcher) {
    bookWatcher = watcher;
  }

  /** The hub's one extension of a type, which is made when it is first asked for. */
  public <T extends Extension> T extension(Class<T> type, Function<Hub, T> maker) {
    return extensions.get(type, () -> maker.apply(this));
  }

  /** The hub's extension of a type, if it has been made. */
  public <T extends Extension> Optional<T> extension(Class<T> type) {
    return extensions.find(type);
  }

  @Override
  public void publish(Event event, String source, long receivedNs) {
    extensions.before(event, receivedNs);
    publishToAll(event, source, receivedNs);
    extensions.after(receivedNs);
  }

  @Override
  public void expect(List<Event> events) {
    lookahead.fetch(events, topics);
  }

  @Override
  public void heard(String market, long untilNs, long lastNs, long nowNs) {
    outages.note(market, untilNs, lastNs, nowNs);
  }

  /** Publishes state to the one stream that a topic belongs to, and to no listener. */
  public void publishOwn(Topic topic, Event state, String source, long receivedNs) {
    // What no stream gets takes no number of its own: it stands at the hub's present one.
    long last = seq;
    seq -= topic.subscribers.isEmpty() ? 1 : 0;
    publishFor(topic, state, source, receivedNs);
    seq = Math.max(seq, last);
  }

  /** Makes topics a stream's own, and adds their state to what it has just been given. */
  public void show(List<Topic> own, Subscriber subscriber) {
    for (Topic topic : own) {
      topic.subscribers.clear();
      topic.subscribers.add(subscriber);
      topic.forEachState(
          entry -> {
            if (subscriber.subscription.wantsKindOf(entry)) {
              audience.offer(subscriber, entry, ++seq);
            }
          });
    }
    subscriber.extendSync(seq);
  }

  /** Publishes a bar, or a gap in bars, to the streams of that interval, and to no listener. */
  public Entry publishBar(Event event, long intervalNs, int sizeScale, long nowNs) {
    Entry entry = new Entry(event, "", ++seq, nowNs, sizeScale);
    entry.barIntervalNs = intervalNs;
    Topic topic = topics.find(Objects.requireNonNull(event.instrument()));
    if (topic != null) {
      audience.distribute(entry, topic, 0);
    } else {
      audience.distribute(entry);
    }
    return entry;
  }

  /** An event under the next number, for one stream. */
  public Entry numbered(Event event, long nowNs) {
    return new Entry(event, "", ++seq, nowNs, 0);
  }

  private void publishToAll(Event event, String source, long receivedNs) {
    InstrumentId id = event.instrument();
    Entry entry =
        id != null
            ? publishFor(topicFor(id), event, source, receivedNs)
            : publishForMarket(event, source, receivedNs);
    if (entry == null) {
      return;
    }
    facts.note(entry);

    latestNs = Math.max(latestNs, receivedNs);
    for (int i = 0; i < listeners.size(); i++) {
      listeners.get(i).accept(entry);
    }
  }

  /** Publishes a recorded entry under its own number, on a hub that stands for a past moment. */
  public void restore(Entry entry) {
    long highest = Math.max(seq, entry.seq());
    seq = entry.seq() - 1;
    republish(entry);
    seq = highest;
  }

  /** Publishes a recorded entry under the next number. Its definition may not have been read. */
  public void republish(Entry entry) {
    InstrumentId id = entry.event().instrument();
    if (id != null && entry.sizeScale() != 0) {
      topicFor(id).sizeScale = entry.sizeScale();
    }
    publish(entry.event(), entry.source(), entry.receivedNs());
  }

  /** Skips the numbers up to one that a stream about to open has already been sent. */
  public void skipTo(long used) {
    seq = Math.max(seq, used);
  }

  /** Has what waits for a stream sent now, even under an interval. */
  public void hurry(Subscriber subscriber) {
    audience.hurry(subscriber);
  }

  /** All the current state, in the order that a newcomer wants it. */
  public List<Entry> state() {
    List<Entry> state = new ArrayList<>();
    forEachMarketState(state::add);
    topics.all().forEach(topic -> topic.forEachState(state::add));
    return state;
  }

  /**
   * Opens a stream: the facts since the cursor if there is one, the current state, then updates.
   *
   * @param id unique, and hard to guess
   * @param cursor empty for a fresh start
   */
  public Subscriber subscribe(
      String id, Subscription subscription, byte[] cursor, Outlet outlet, long nowNs) {
    Refusal refusal = closed != null ? closed : suspended;
    if (refusal != null) {
      throw refusal;
    }
    if (audience.all().size() >= limits.subscribers()) {
      throw new Refusal(
          Refusal.Kind.LIMIT,
          "this server has its limit of "
              + limits.subscribers()
              + " streams: close one, or raise limits.subscribers");
    }
    Subscriber subscriber = new Subscriber(id, subscription, outlet, limits, outages);
    subscriber.reachedNs = latestNs;
    extensions.onJoin(subscriber, nowNs);
    if (cursor.length > 0) {
      resume(subscriber, cursor, nowNs);
    }
    sendState(subscriber, null);
    return subscriber;
  }

  /** Changes a stream, and sends the current state of what it newly covers. */
  public void update(Subscriber subscriber, Subscription next) {
    Subscription before = subscriber.subscription;
    subscriber.subscription = next;
    sendState(subscriber, before);
  }

  public void unsubscribe(Subscriber subscriber) {
    audience.remove(subscriber);
  }

  /** A subscriber's outlet has become ready. */
  public void onReady(Subscriber subscriber) {
    if (subscriber.backlog() > 0 || subscriber.dueNs() == 0) {
      audience.schedule(subscriber);
    }
  }

  public boolean hasWork() {
    return audience.hasWork() || (flushedNs != Times.NEVER && extensions.nextWakeNs() <= flushedNs);
  }

  /** Sends a bounded amount to each subscriber who has something due. */
  public void flush(long nowNs) {
    flushedNs = nowNs;
    extensions.onTime(nowNs);
    audience.flush(seq, latestNs, nowNs);
  }

  public long nextWakeNs() {
    return Math.min(audience.nextWakeNs(), extensions.nextWakeNs());
  }

  /** Sends what can still be sent, ends every stream, and refuses new ones. */
  public void close(Refusal why, long nowNs) {
    closed = why;
    suspend(why, nowNs);
  }

  /** The same for a time, which a call without a reason ends. */
  public void suspend(@Nullable Refusal why, long nowNs) {
    suspended = why;
    if (why == null) {
      return;
    }
    flush(nowNs);
    for (Subscriber subscriber : List.copyOf(audience.all())) {
      audience.remove(subscriber);
      subscriber.outlet.fail(why);
    }
  }

  public long epoch() {
    return epoch;
  }

  /** The last number given out. */
  public long seq() {
    return seq;
  }

  public RecentFacts recentFacts() {
    return facts;
  }

  public Topics topics() {
    return topics;
  }

  public List<FeedStatus> feeds() {
    return markets.feeds();
  }

  public Collection<Subscriber> subscribers() {
    return audience.all();
  }

  public Optional<Subscriber> subscriber(String id) {
    return Optional.ofNullable(audience.find(id));
  }

  /** The current state of feeds and markets, as opposed to instruments. */
  public void forEachMarketState(Consumer<Entry> action) {
    markets.forEach(action);
  }

  /** What a selection asks for and does not get: ids, globs, and markets with no feed. */
  public List<Unmatched> unmatched(Selection selection, List<Topic> matching) {
    List<Unmatched> unmatched = topics.unmatched(selection);
    for (String market : selection.markets()) {
      if (feeds().stream().noneMatch(feed -> feed.market().equals(market))
          && matching.stream().noneMatch(topic -> topic.id.market().equals(market))) {
        unmatched.add(new Unmatched(market + ":*", null));
      }
    }
    return unmatched;
  }

  private Topic topicFor(InstrumentId id) {
    Topic topic = topics.find(id);
    if (topic == null) {
      topic = topics.add(id);
      audience.onNewTopic(topic);
    }
    return topic;
  }

  private @Nullable Entry publishFor(Topic topic, Event event, String source, long receivedNs) {
    int level = 0;
    Entry before = null;
    if (event instanceof Book book) {
      level = topic.firstChange(book, source);
    } else if (event instanceof Instrument definition) {
      before = topic.definition;
      topic.sizeScale = definition.sizeScale();
    } else if (event.type() == EventType.STATISTICS) {
      before = topic.statistics;
    } else if (event.type() == EventType.STATUS) {
      before = topic.status;
    }
    if (level == Topic.UNCHANGED || !replaces(event, before)) {
      return null;
    }
    Entry entry = new Entry(event, source, ++seq, receivedNs, topic.sizeScale);
    if (level == 0
        && !topic.id.isCross()
        && event instanceof Book book
        && topic.standsOtherwise(book, source)) {
      bookWatcher.onChange(topic.book, entry);
    }
    switch (event.type()) {
      case BOOK -> topic.setBook(entry, level);
      case INSTRUMENT -> topic.definition = entry;
      case STATISTICS -> topic.statistics = entry;
      case STATUS -> topic.status = entry;
      default -> {}
    }
    audience.distribute(entry, topic, level);
    if (event instanceof Instrument definition
        && definition.listing() != Instrument.Listing.LISTED) {
      bookWatcher.onChange(topic.book, null);
      topics.remove(topic);
      audience.onEndedTopic(topic);
    }
    return entry;
  }

  private @Nullable Entry publishForMarket(Event event, String source, long receivedNs) {
    if (!replaces(event, markets.before(event))) {
      return null;
    }
    Entry entry = new Entry(event, source, ++seq, receivedNs, 0);
    markets.apply(entry);
    audience.distribute(entry);
    return entry;
  }

  /** Whether the event says something new, in which case the entry before it is marked. */
  private static boolean replaces(Event event, @Nullable Entry before) {
    if (before == null) {
      return true;
    }
    before.replaced = !before.event().equals(event);
    return before.replaced;
  }

  /** Why a cursor cannot be resumed from memory; null if it can. */
  public @Nullable String whyNotResumable(@Nullable Cursor cursor, Selection selection) {
    return cursor == null || (cursor.epoch() == epoch && cursor.seq() > seq)
        ? "the cursor is not one that this server gave out"
        : facts.lack(cursor, selection);
  }

  private void resume(Subscriber subscriber, byte[] bytes, long nowNs) {
    Cursor cursor = Cursor.decode(bytes).orElse(null);
    String problem = whyNotResumable(cursor, subscriber.subscription.selection());
    if (problem == null) {
      subscriber.reachedNs = Objects.requireNonNull(cursor).receivedNs();
      subscriber.resumedOutages = cursor.outages();
      List<Entry> missed = new ArrayList<>(facts.since(cursor));
      missed.addAll(extensions.missed(subscriber, cursor, nowNs));
      facts.unfilled(cursor).forEach(gap -> missed.add(numbered(gap, nowNs)));
      missed.sort(Comparator.comparingLong(Entry::seq));
      for (Entry fact : missed) {
        if (subscriber.subscription.covers(fact)) {
          audience.offer(subscriber, fact, fact.seq());
        }
      }
      return;
    }
    Gap gap =
        Gap.ofMarket(
            "", new Reason(Reason.Code.CURSOR_EXPIRED, problem), Times.NONE, nowNs, Sizes.NONE);
    Entry entry = numbered(gap, nowNs);
    audience.offer(subscriber, entry, entry.seq());
  }

  private void sendState(Subscriber subscriber, @Nullable Subscription before) {
    Subscription now = subscriber.subscription;
    Consumer<Entry> send =
        entry -> {
          boolean known =
              before != null
                  && before.covers(entry)
                  && (before.depth() == now.depth() || entry.event().type() != EventType.BOOK);
          if (!known && now.covers(entry)) {
            audience.offer(subscriber, entry, ++seq);
          }
        };
    List<Topic> matching = topics.matching(now.selection());
    forEachMarketState(send);
    matching.forEach(topic -> topic.forEachState(send));
    subscriber.syncAt(seq, unmatched(now.selection(), matching));
    audience.place(subscriber, matching);
  }
}
