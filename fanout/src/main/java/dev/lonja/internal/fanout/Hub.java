package dev.lonja.internal.fanout;

import static java.util.Objects.requireNonNull;

import dev.lonja.internal.log.Entry;
import dev.lonja.internal.log.EventLog;
import dev.lonja.internal.log.Publisher;
import dev.lonja.internal.log.Topic;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.BookView;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.records.EventRecord;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Publishes events to the log, with those that its extensions work out, and opens streams on the
 * log. The hub reads no clock, and one thread owns it. After each call, its owner calls {@link
 * #flush} for as long as it {@link #hasWork}, and again at {@link #nextWakeNs}.
 */
public final class Hub implements Publisher {
  private final long epoch;
  private final HubLimits limits;
  private final EventLog log;
  private final Topics topics;
  private final RecentFacts facts;
  private final Outages outages = new Outages();
  private final List<Consumer<Entry>> listeners = new ArrayList<>();
  private final List<Consumer<Entry>> bookListeners = new ArrayList<>();
  private final Subscribers subscribers;
  private final Extensions extensions = new Extensions();
  private BookWatcher bookWatcher = (id, before, after, nowNs) -> {};
  private long latestNs;
  private long flushedNs;
  private @Nullable Refusal closed;
  private @Nullable Refusal suspended;

  /** A hub whose log takes only the memory that its streams need. */
  public Hub(long epoch, HubLimits limits) {
    this(epoch, limits, EventLog.growing(limits.facts()));
  }

  /** A hub for one run of a server. No other run may have the same epoch. */
  public Hub(long epoch, HubLimits limits, EventLog log) {
    this.epoch = epoch;
    this.limits = limits;
    this.log = log;
    topics = new Topics(log.store(), () -> {});
    facts = new RecentFacts(epoch, log);
    subscribers = new Subscribers(epoch, log, topics, outages, extensions::onLeave);
  }

  /** Has every event handed to the listener, which must not block. Each book becomes an object. */
  public void addListener(Consumer<Entry> listener) {
    listeners.add(listener);
    bookListeners.add(listener);
  }

  /** The same for all events but books, which then cost nothing. */
  public void addListenerExceptBooks(Consumer<Entry> listener) {
    listeners.add(listener);
  }

  /** Sets the one watcher of books. */
  public void watchBooks(BookWatcher watcher) {
    bookWatcher = watcher;
  }

  /** Sets what has the owner call {@link #flush} soon. Any thread may call the action. */
  public void wakeWith(Runnable action) {
    subscribers.wakeWith(action);
  }

  /** Moves the search for what a stream does not get off the hub's thread. */
  public void findUnmatchedWith(UnmatchedFinder finder) {
    subscribers.findUnmatchedWith(finder);
  }

  /** A loop for another thread, which outlets may then name. Any thread may call it. */
  public SubscriberLoop newLoop() {
    return subscribers.newLoop();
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
    if (event instanceof Book book) {
      appendBook(book, source, receivedNs);
    } else {
      append(event, source, receivedNs);
    }
    extensions.after(receivedNs);
  }

  @Override
  public void publishBook(BookView book, String source, long receivedNs) {
    if (extensions.needsBookOf(book.instrument())) {
      publish(book.toBook(), source, receivedNs);
    } else {
      appendBook(book, source, receivedNs);
    }
  }

  @Override
  public int touchBook(InstrumentId id) {
    Topic topic = log.store().find(id);
    return topic == null ? 0 : topic.touchBook();
  }

  @Override
  public void setVenuePosition(String source, long session, long number) {
    log.setVenuePosition(source, session, number);
  }

  @Override
  public void heard(String market, long untilNs, long lastNs, long nowNs) {
    outages.note(market, untilNs, lastNs, nowNs);
  }

  /** A topic that belongs to one request: to its stream or, as yet, to none. */
  public Topic ownTopic(InstrumentId id, @Nullable Subscriber subscriber) {
    Topic own = Topic.own(id);
    if (subscriber != null) {
      log.giveTo(own, subscriber.number, latestNs);
    }
    return own;
  }

  /** Publishes state to the one stream that a topic belongs to, and to no listener. */
  public void publishOwn(Topic topic, Event state, String source, long receivedNs) {
    EventRecord record = log.append(topic, state, source, receivedNs);
    if (record != null && topic.owner() != 0) {
      subscribers.local.dispatch(record);
    }
  }

  /** Makes topics a stream's own, and adds their state to what it has just been given. */
  public void show(List<Topic> own, Subscriber subscriber) {
    for (Topic topic : own) {
      log.giveTo(topic, subscriber.number, latestNs);
      for (int slot = 0; slot < Topic.SLOTS && !subscriber.skipsState; slot++) {
        EventRecord record = log.repeat(topic, slot);
        if (record != null) {
          subscribers.local.dispatch(record);
          if (subscriber.subscription.types().contains(record.type())) {
            int shown = LogIndex.slotOf(record);
            subscriber.loop.submit(() -> subscriber.reader.owe(shown));
          }
        }
      }
    }
  }

  /** Frees an own topic that its stream no longer gets. */
  public void release(Topic own) {
    log.release(own);
  }

  /** Publishes a bar, or a gap in bars, to the streams of that interval, and to no listener. */
  public Entry publishBar(Event event, long intervalNs, int sizeScale, long nowNs) {
    subscribers.local.dispatch(log.appendBar(event, intervalNs, sizeScale, nowNs));
    return new Entry(event, "", log.seq(), nowNs, sizeScale);
  }

  /** An event under the next number, for one stream. */
  public Entry numbered(Event event, long nowNs) {
    log.setSeq(log.seq() + 1);
    return new Entry(event, "", log.seq(), nowNs, 0);
  }

  /** Skips the numbers up to one that a stream about to open has already been sent. */
  public void skipTo(long used) {
    log.setSeq(Math.max(log.seq(), used));
  }

  /** Has what waits for a stream sent now, even under an interval. */
  public void hurry(Subscriber subscriber) {
    subscriber.loop.submit(() -> subscriber.loop.hurry(subscriber));
  }

  /** All the current state as objects, in the order that a newcomer wants it. */
  public List<Entry> state() {
    List<Entry> state = new ArrayList<>();
    log.store().forEach(topic -> topic.forEachState(state::add));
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
    if (subscribers.all().size() >= limits.subscribers()) {
      throw new Refusal(
          Refusal.Kind.LIMIT,
          "this server has its limit of "
              + limits.subscribers()
              + " streams: close one, or raise limits.subscribers");
    }
    Subscriber subscriber = subscribers.create(id, subscription, outlet);
    subscriber.requireRoomFor(subscription.selection(), 0);
    extensions.onJoin(subscriber, nowNs);
    subscriber.reader.reachedNs = latestNs;
    subscriber.reader.cursorSeq = log.seq();
    subscribers.change(
        subscriber, null, cursor.length > 0 ? resume(subscriber, cursor, nowNs) : null, latestNs);
    return subscriber;
  }

  /** Changes a stream, and sends the current state of what it newly covers. */
  public void update(Subscriber subscriber, Subscription next) {
    Subscription before = subscriber.subscription;
    subscriber.subscription = next;
    subscriber.skipsState = false;
    subscribers.change(subscriber, before, null, latestNs);
  }

  public void unsubscribe(Subscriber subscriber) {
    subscribers.remove(subscriber);
  }

  /** A subscriber's outlet has become ready. */
  public void onReady(Subscriber subscriber) {
    subscriber.loop.submit(subscriber::onReady);
  }

  public boolean hasWork() {
    return subscribers.hasWork()
        || (flushedNs != Times.NEVER && extensions.nextWakeNs() <= flushedNs);
  }

  /** Does a bounded slice of sending, and wakes the loops of other threads. */
  public void flush(long nowNs) {
    flushedNs = nowNs;
    extensions.onTime(nowNs);
    subscribers.flush(nowNs);
  }

  public long nextWakeNs() {
    return Math.min(subscribers.nextWakeNs(flushedNs), extensions.nextWakeNs());
  }

  /** Sends what can still be sent, ends every stream, and refuses new ones. */
  public void close(Refusal why, long nowNs) {
    closed = why;
    suspend(why, nowNs);
  }

  /** The same for a time, which a call without a reason ends. */
  public void suspend(@Nullable Refusal why, long nowNs) {
    suspended = why;
    if (why != null) {
      flush(nowNs);
      subscribers.endAll(why, nowNs);
    }
  }

  public long epoch() {
    return epoch;
  }

  /** The last number given out. */
  public long seq() {
    return log.seq();
  }

  public EventLog log() {
    return log;
  }

  public RecentFacts recentFacts() {
    return facts;
  }

  /** Any thread may use the topics. */
  public Topics topics() {
    return topics;
  }

  public List<FeedStatus> feeds() {
    return log.store().feeds();
  }

  public Collection<Subscriber> subscribers() {
    return subscribers.all();
  }

  public Optional<Subscriber> subscriber(String id) {
    return Optional.ofNullable(subscribers.find(id));
  }

  /** The current state of feeds and markets, as opposed to instruments. */
  public void forEachMarketState(Consumer<Entry> action) {
    log.store().ofMarkets().forEach(topic -> topic.forEachState(action));
  }

  /** Why a cursor cannot be resumed from memory; null if it can. */
  public @Nullable String whyNotResumable(@Nullable Cursor cursor, Selection selection) {
    return cursor == null || (cursor.epoch() == epoch && cursor.seq() > log.seq())
        ? "the cursor is not one that this server gave out"
        : facts.lack(cursor, selection);
  }

  private void appendBook(BookView book, String source, long receivedNs) {
    Topic topic = log.topicFor(book.instrument(), receivedNs);
    if ((topic.bookState() != book.state() || !source.equals(topic.bookSource()))
        && !topic.id().isCross()) {
      bookWatcher.onChange(
          topic.id(),
          standingOf(topic),
          new BookWatcher.Standing(source, book.state()),
          receivedNs);
    }
    EventRecord record = log.appendBook(topic, book, source, receivedNs);
    if (record != null) {
      onAppended(record);
      bookWatcher.onBook(book, source, receivedNs);
      if (!bookListeners.isEmpty()) {
        tell(bookListeners, book.toBook(), source, record);
      }
    }
  }

  private void append(Event event, String source, long receivedNs) {
    InstrumentId id = event.instrument();
    Topic topic = id == null ? null : log.topicFor(id, receivedNs);
    EventRecord record =
        topic == null
            ? log.appendForMarket(event, source, receivedNs)
            : log.append(topic, event, source, receivedNs);
    if (record == null) {
      return;
    }
    onAppended(record);
    if (event instanceof FeedStatus feed) {
      facts.onFeed(feed, receivedNs);
    } else if (topic != null
        && event instanceof Instrument last
        && last.listing() != Instrument.Listing.LISTED
        && !topic.id().isCross()) {
      bookWatcher.onChange(topic.id(), standingOf(topic), null, receivedNs);
    }
    if (!listeners.isEmpty()) {
      tell(listeners, event, source, record);
    }
  }

  private void onAppended(EventRecord record) {
    latestNs = Math.max(latestNs, record.receivedNs());
    subscribers.local.dispatch(record);
  }

  private static void tell(
      List<Consumer<Entry>> whom, Event event, String source, EventRecord record) {
    Entry entry = new Entry(event, source, record.seq(), record.receivedNs(), record.sizeScale());
    for (int i = 0; i < whom.size(); i++) {
      whom.get(i).accept(entry);
    }
  }

  private static BookWatcher.@Nullable Standing standingOf(Topic topic) {
    String source = topic.bookSource();
    return source == null ? null : new BookWatcher.Standing(source, topic.bookState());
  }

  private MissedFacts resume(Subscriber subscriber, byte[] bytes, long nowNs) {
    Cursor cursor = Cursor.decode(bytes).orElse(null);
    String problem = whyNotResumable(cursor, subscriber.subscription.selection());
    if (problem != null) {
      Gap gap =
          Gap.ofMarket(
              "", new Reason(Reason.Code.CURSOR_EXPIRED, problem), Times.NONE, nowNs, Sizes.NONE);
      return new MissedFacts(log.facts(), null, epoch, List.of(numbered(gap, nowNs)));
    }
    subscriber.reader.reachedNs = requireNonNull(cursor).receivedNs();
    subscriber.reader.cursorSeq = cursor.epoch() == epoch ? cursor.seq() : 0;
    subscriber.resumedOutages = cursor.outages();
    List<Entry> others = new ArrayList<>(extensions.missed(subscriber, cursor, nowNs));
    facts.unfilled(cursor).forEach(gap -> others.add(numbered(gap, nowNs)));
    others.removeIf(entry -> !subscriber.subscription.covers(entry));
    others.sort(Comparator.comparingLong(Entry::seq));
    return new MissedFacts(log.facts(), cursor, epoch, others);
  }
}
