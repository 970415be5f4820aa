package dev.lonja.internal.fanout;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.fanout.Subscription.Conflation;
import dev.lonja.internal.log.Entry;
import dev.lonja.internal.log.EventLog;
import dev.lonja.internal.log.Ring;
import dev.lonja.internal.log.Topic;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.EventType;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Levels;
import dev.lonja.internal.model.Phase;
import dev.lonja.internal.model.Session;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Statistics;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.Trade;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/**
 * Streams of every kind, which stall, change and resume at random, against a plain list of what was
 * published. The rings are small, so that streams are lapped and facts are forgotten.
 */
class StreamsPropertyTest {
  private static final int INSTRUMENTS = 12;

  /** A stream's end, and what a client would hold. */
  private static final class Client implements Outlet {
    final Map<String, Entry> state = new HashMap<>();
    final List<Entry> facts = new ArrayList<>();
    final List<Long> seqs = new ArrayList<>();
    final SubscriberLoop loop;
    MemoryBudget.Account account = MemoryBudget.unlimited();
    int frames = Integer.MAX_VALUE;

    /** For each fact, the cursor of the frame before its own. */
    final List<Long> cursorsBefore = new ArrayList<>();

    long cursorSeq;
    Refusal failure;
    Subscriber subscriber;
    long fromSeq;

    /** Each version of the subscription, by the last number before the version. */
    final NavigableMap<Long, Subscription> versions = new TreeMap<>();

    boolean changed;
    boolean synced;

    Client(SubscriberLoop loop) {
      this.loop = loop;
    }

    @Override
    public SubscriberLoop loop() {
      return loop;
    }

    /** Some callers are short of memory, and so get small frames. */
    @Override
    public MemoryBudget.Account account() {
      return account;
    }

    @Override
    public boolean isReady() {
      return frames > 0;
    }

    @Override
    public void send(Frame frame) {
      frames--;
      for (int i = 0; i < frame.size(); i++) {
        Entry entry = frame.entry(i);
        seqs.add(frame.seq(i));
        assertThat(entry.event() instanceof Gap || asksFor(entry, frame.seq(i)))
            .as("%s was asked for", entry)
            .isTrue();
        if (entry.isFact()) {
          facts.add(entry);
          cursorsBefore.add(cursorSeq);
        } else {
          Entry before = state.put(keyOf(entry), entry);
          assertThat(entry.seq())
              .as("state never goes back")
              .isGreaterThanOrEqualTo(before == null ? 0 : before.seq());
        }
      }
      synced |= frame.synced() != null;
      cursorSeq = frame.cursor().seq();
      assertThat(cursorSeq)
          .as("a cursor repeats no fact")
          .isGreaterThanOrEqualTo(facts.isEmpty() ? 0 : facts.get(facts.size() - 1).seq());
    }

    @Override
    public void fail(Refusal why) {
      failure = why;
    }

    boolean asksFor(Entry entry, long seq) {
      return seq > fromSeq && versions.lowerEntry(seq).getValue().covers(entry);
    }
  }

  private final List<Entry> published = new ArrayList<>();
  private final List<Client> clients = new ArrayList<>();
  private Random random;
  private String source;
  private Hub hub;
  private SubscriberLoop other;
  private long nowNs;
  private int gaps;
  private int overruns;
  private int resumptions;

  @Test
  void everyStreamEndsWithThePresentStateAndGetsEachFactOnceOrAGap() {
    for (int seed = 0; seed < Integer.getInteger("seeds", 150); seed++) {
      // With a long name of a source, a small frame holds few records and catching up takes many.
      boolean large = seed % 3 == 2;
      begin(seed, large ? 1 << 19 : 1 << 15, 100);
      source = large ? "feed".repeat(500) : "feed";
      for (int step = 0; step < 120; step++) {
        act();
        if (random.nextInt(3) > 0) {
          hub.flush(nowNs);
        }
        // The other loop is often behind the hub, but is never lapped.
        if (random.nextInt(4) == 0 || hub.log().ring().end() - other.index.head.records > 1 << 13) {
          other.work(nowNs);
        }
      }
      finish();
      clients.forEach(this::check);
    }
    assertThat(gaps).isGreaterThan(10);
    assertThat(overruns).isGreaterThan(10);
    assertThat(resumptions).isGreaterThan(10);
  }

  @Test
  void aLoopOnAnotherThreadSeesOnlyWholeRecords() throws Exception {
    begin(0, 1 << 24, 65_536);
    for (Conflation conflation : Conflation.values()) {
      open(new Client(other), new Subscription(Selection.everything(), Set.of(), 5, conflation, 1));
    }
    AtomicBoolean publishing = new AtomicBoolean(true);
    AtomicLong clock = new AtomicLong();
    CompletableFuture<Void> reading =
        CompletableFuture.runAsync(
            () -> {
              while (publishing.get()) {
                other.work(clock.incrementAndGet());
              }
            });
    for (int i = 0; i < 30_000; i++) {
      publish();
      if (i % 3000 == 0) {
        open(new Client(other), Subscription.of(Selection.everything()));
      }
      hub.flush(nowNs);
    }
    publishing.set(false);
    reading.get();
    finish();
    assertThat(clients).allMatch(client -> client.failure == null).allSatisfy(this::check);
  }

  @Test
  void aLoopThatIsLappedEndsItsStreamsAndServesNewOnes() {
    begin(0, 1 << 15, 100);
    Client lapped = open(new Client(other), Subscription.of(Selection.everything()));
    finish();
    IntStream.range(0, 1000).forEach(i -> publish());
    finish();
    assertThat(lapped.failure.kind()).isEqualTo(Refusal.Kind.UNAVAILABLE);
    assertThat(hub.subscribers()).isEmpty();

    Client next = open(new Client(other), Subscription.of(Selection.everything()));
    publish();
    finish();
    assertThat(next.failure).isNull();
    check(next);
  }

  @Test
  void anotherLoopSendsNoHeartbeatWhileTheHubIsSilent() {
    begin(0, 1 << 15, 100);
    Client client = open(new Client(other), Subscription.of(Selection.everything()));
    finish();
    int frames = client.frames;
    other.work(nowNs + 2 * Times.SECOND);
    assertThat(client.frames).isEqualTo(frames);
    hub.flush(nowNs + 3 * Times.SECOND);
    other.work(nowNs + 3 * Times.SECOND);
    assertThat(client.frames).isEqualTo(frames - 1);
  }

  @Test
  void aStreamOfBooksThatIsFarBehindAnInstrumentsEndIsNotLeftWithItsOldBook() {
    begin(0, 1 << 15, 100);
    Client client = new Client(null);
    open(client, booksOf("X:OLD", Conflation.INTERVAL));
    publishBook("OLD", 1);
    finish();
    client.frames = 0;
    end("OLD");
    nowNs += 2 * Times.MINUTE;
    publishBook("NEW", 1);
    finish();
    assertThat(client.failure.kind()).isEqualTo(Refusal.Kind.LIMIT);
  }

  @Test
  void aLoopThatIsBehindTheStoreStillSendsTheEndOfAnInstrumentWhoseNumberHasPassedOn() {
    begin(0, 1 << 15, 100);
    Client client = open(new Client(other), booksOf("X:OLD", Conflation.WHEN_SLOW));
    publishBook("OLD", 1);
    finish();
    client.frames = 0;
    end("OLD");
    other.work(nowNs);
    nowNs += 2 * Times.MINUTE;
    client.frames = Integer.MAX_VALUE;
    // The loop's next frame is made while the hub's thread gives the number to another instrument.
    publishBook("NEW", 1);
    client.subscriber.send(new Frame(), nowNs);
    finish();
    assertThat(client.failure).isNull();
    check(client);
  }

  @Test
  void aSessionThatIsOverDoesNotEndAStreamWithALongInterval() {
    begin(0, 1 << 15, 100);
    Client client = new Client(null);
    open(
        client,
        new Subscription(Selection.everything(), Set.of(), 1, Conflation.INTERVAL, Times.HOUR));
    finish();
    for (int day = 0; day < 2; day++) {
      hub.publish(
          new Session("X", "segment" + day, LocalDate.ofEpochDay(day), Phase.CLOSED, 0, Map.of()),
          "feed",
          nowNs);
    }
    nowNs += Times.HOUR;
    publishBook("NEW", 1);
    finish();
    assertThat(client.failure).isNull();
    assertThat(client.state).containsKey("X:NEW BOOK");
  }

  @Test
  void aStreamThatNeverCatchesUpIsSyncedAndKeepsGettingTheBusiestBook() {
    begin(0, 1 << 24, 100);
    int quiet = 4 * Frame.MAX_EVENTS;
    IntStream.range(0, quiet).forEach(i -> publishBook("Q" + i, 1));
    publishBook("BUSY", 1);
    Client client = new Client(null);
    open(client, booksOf("X:*", Conflation.INTERVAL));
    Set<Long> busyBooks = new HashSet<>();
    int next = 0;
    for (int turn = 0; turn < 30; turn++) {
      // The quiet books change in turn, a little faster than the stream is read.
      for (int i = 0; i < Frame.MAX_EVENTS + 200; i++, next++) {
        publishBook("Q" + next % quiet, 2 + next / quiet % 2);
      }
      publishBook("BUSY", 2 + turn % 2);
      client.frames = 1;
      hub.onReady(client.subscriber);
      while (hub.hasWork()) {
        hub.flush(nowNs);
      }
      assertThat(client.subscriber.backlog()).isPositive();
      Optional.ofNullable(client.state.get("X:BUSY BOOK"))
          .ifPresent(book -> busyBooks.add(book.seq()));
    }
    assertThat(client.synced).isTrue();
    assertThat(busyBooks).hasSizeGreaterThan(3);
    finish();
    check(client);
  }

  @Test
  void aChangeIsNotSyncedBeforeTheBookOfAnInstrumentThatItDefines() {
    begin(0, 1 << 24, 100);
    Client client = new Client(null);
    open(client, new Subscription(Selection.everything(), Set.of(), 5, Conflation.INTERVAL, 1));
    finish();
    client.synced = false;
    client.frames = 1;
    InstrumentId id = InstrumentId.of(InstrumentId.REQUESTED, "SPREAD");
    Topic own = hub.ownTopic(id, client.subscriber);
    hub.publishOwn(own, Book.whole(id, Levels.EMPTY, Levels.EMPTY, nowNs), "first", nowNs);
    hub.update(client.subscriber, client.subscriber.subscription());
    IntStream.range(0, Frame.MAX_EVENTS).forEach(i -> publishBook("Q" + i, 1));
    hub.publishOwn(own, Book.whole(id, Levels.EMPTY, Levels.EMPTY, nowNs), "second", nowNs);
    while (hub.hasWork()) {
      hub.flush(nowNs);
    }
    assertThat(client.frames).isZero();
    assertThat(client.synced).isFalse();
    finish();
    assertThat(client.synced).isTrue();
    assertThat(client.state).containsKey(id + " BOOK");
  }

  private static Subscription booksOf(String id, Conflation conflation) {
    return new Subscription(
        Selection.of(List.of(id), List.of()), Set.of(EventType.BOOK), 5, conflation, Times.SECOND);
  }

  private void publishBook(String symbol, int levels) {
    Levels bids = Levels.wrap(new long[levels * Levels.STRIDE]);
    hub.publish(Book.whole(InstrumentId.of("X", symbol), bids, Levels.EMPTY, nowNs), "feed", nowNs);
  }

  private void end(String symbol) {
    publishBook(symbol, 0);
    InstrumentId id = InstrumentId.of("X", symbol);
    hub.publish(Instrument.builder(id).listing(Instrument.Listing.EXPIRED).build(), "feed", nowNs);
  }

  private void begin(int seed, int ringBytes, int facts) {
    random = new Random(seed);
    source = "feed";
    published.clear();
    clients.clear();
    hub =
        new Hub(
            1,
            new HubLimits(100, facts),
            new EventLog(0, Ring.offHeap(ringBytes), Ring.growing(1 << 24), facts));
    hub.addListener(published::add);
    other = hub.newLoop();
    nowNs = Times.DAY;
  }

  private void act() {
    nowNs += random.nextInt(20) == 0 ? 70 * Times.SECOND : random.nextInt(200) * Times.MILLISECOND;
    int dice = random.nextInt(21);
    Client some = clients.isEmpty() ? null : clients.get(random.nextInt(clients.size()));
    if (dice == 0 || some == null) {
      Conflation conflation = List.of(Conflation.values()).get(random.nextInt(3));
      Client client = new Client(random.nextBoolean() ? other : null);
      client.frames = random.nextInt(3);
      if (random.nextBoolean()) {
        client.account = new MemoryBudget(1 << 20).open("caller");
        client.account.add(1 << 19);
      }
      Set<EventType> types = random.nextInt(4) == 0 ? Set.of(EventType.BOOK) : Set.of();
      open(
          client,
          new Subscription(selection(), types, 1 + random.nextInt(3), conflation, Times.SECOND));
    } else if (dice == 1 && hub.subscriber(some.subscriber.id()).isPresent()) {
      Subscription next = some.subscriber.subscription().with(selection(), 1 + random.nextInt(3));
      some.changed = true;
      some.versions.put(hub.seq(), next);
      hub.update(some.subscriber, next);
    } else if (dice == 20 && some.cursorSeq > 0) {
      resume(some);
    } else if (dice < 7) {
      some.frames = random.nextBoolean() ? random.nextInt(3) : 50;
      hub.onReady(some.subscriber);
    } else {
      IntStream.range(0, random.nextInt(30)).forEach(i -> publish());
    }
  }

  /** Cuts a stream off wherever it is, and goes on with the cursor of its last frame. */
  private void resume(Client before) {
    resumptions++;
    before.frames = 0;
    hub.unsubscribe(before.subscriber);
    assertThat(before.seqs).isSorted().doesNotHaveDuplicates();
    Subscription wanted = before.subscriber.subscription();
    Client client = new Client(random.nextBoolean() ? other : null);
    client.frames = random.nextInt(3);
    client.changed = true;
    client.fromSeq = before.fromSeq;
    client.cursorSeq = before.cursorSeq;
    client.facts.addAll(before.facts);
    client.versions.putAll(before.versions.headMap(before.cursorSeq));
    client.versions.put(before.cursorSeq, wanted);
    byte[] cursor = new Cursor(hub.epoch(), before.cursorSeq, 0).encode();
    client.subscriber = hub.subscribe("r" + resumptions, wanted, cursor, client, nowNs);
    clients.set(clients.indexOf(before), client);
  }

  private Selection selection() {
    List<String> ids = IntStream.range(0, 3).mapToObj(i -> id().toString()).toList();
    return Selection.of(
        List.of(List.<String>of(), ids, List.of("X:I1*")).get(random.nextInt(3)), List.of());
  }

  private Client open(Client client, Subscription subscription) {
    client.fromSeq = hub.seq();
    client.versions.put(hub.seq(), subscription);
    client.subscriber =
        hub.subscribe("s" + clients.size(), subscription, new byte[0], client, nowNs);
    clients.add(client);
    return client;
  }

  private void publish() {
    InstrumentId id = id();
    int dice = random.nextInt(100);
    LocalDate day = LocalDate.EPOCH;
    Event event;
    if (dice < 55) {
      long[] levels = new long[3 * Levels.STRIDE];
      levels[1 + Levels.STRIDE * random.nextInt(3)] = random.nextInt(3);
      event = Book.whole(id, Levels.wrap(levels), Levels.EMPTY, nowNs);
    } else if (dice < 85) {
      event = Trade.builder(id, day, "t" + published.size()).price(1).size(1).build();
    } else if (dice < 95) {
      event = Statistics.builder(id, day).volume(random.nextInt(5)).build();
    } else {
      event = Instrument.builder(id).tick(random.nextInt(3)).build();
    }
    if (dice == 99) {
      end(id.symbol());
    } else {
      hub.publish(event, source, nowNs);
    }
  }

  private InstrumentId id() {
    return InstrumentId.of("X", "I" + random.nextInt(INSTRUMENTS));
  }

  private void finish() {
    nowNs += 2 * Times.SECOND;
    for (Client client : clients) {
      client.frames = Integer.MAX_VALUE;
      hub.onReady(client.subscriber);
    }
    for (int i = 0; i < 3 || hub.hasWork() || other.hasWork(); i++) {
      nowNs += i < 3 ? Times.SECOND : 0;
      hub.flush(nowNs);
      other.work(nowNs);
      assertThat(i).as("the work comes to an end").isLessThan(10_000);
    }
  }

  private void check(Client client) {
    assertThat(client.seqs).isSorted().doesNotHaveDuplicates();
    if (client.failure != null) {
      overruns++;
      return;
    }
    assertThat(client.synced).isTrue();
    Subscription wanted = client.subscriber.subscription();
    for (Entry present : hub.state().stream().filter(wanted::covers).toList()) {
      Entry held = client.state.get(keyOf(present));
      assertThat(held).as(keyOf(present)).isNotNull();
      if (present.event() instanceof Book book) {
        assertThat(((Book) held.event()).bids().firstDifference(book.bids()))
            .isGreaterThanOrEqualTo(wanted.depth());
      } else {
        assertThat(held).isEqualTo(present);
      }
    }
    if (!client.changed) {
      checkFacts(client, wanted);
    }
    checkNoFactIsLostUnannounced(client);
    checkEnds(client, wanted);
  }

  private void checkNoFactIsLostUnannounced(Client client) {
    List<Entry> due =
        published.stream()
            .filter(entry -> entry.isFact() && client.asksFor(entry, entry.seq()))
            .toList();
    int next = 0;
    List<Gap> told = new ArrayList<>();
    for (Entry fact : client.facts) {
      if (fact.event() instanceof Gap gap) {
        told.add(gap);
        continue;
      }
      for (; due.get(next).seq() < fact.seq(); next++) {
        checkIsWithin(due.get(next), told);
      }
      assertThat(fact).isEqualTo(due.get(next++));
    }
    due.subList(next, due.size()).forEach(lost -> checkIsWithin(lost, told));
  }

  private static void checkIsWithin(Entry lost, List<Gap> gaps) {
    assertThat(gaps)
        .as("a gap covers %s", lost)
        .anyMatch(gap -> gap.fromNs() <= lost.receivedNs() && lost.receivedNs() <= gap.toNs());
  }

  /** An instrument ends with an empty book, and then its last definition. */
  private void checkEnds(Client client, Subscription wanted) {
    for (Entry held : client.state.values()) {
      boolean isFollowed =
          wanted.covers(held)
              && client
                  .versions
                  .tailMap(client.versions.floorKey(Math.max(client.fromSeq, held.seq())))
                  .values()
                  .stream()
                  .allMatch(version -> version.covers(held));
      if (!isFollowed || hub.topics().find(held.event().instrument()) != null) {
        continue;
      }
      if (held.event() instanceof Instrument definition) {
        assertThat(definition.listing()).as("an end is sent").isEqualTo(Instrument.Listing.EXPIRED);
      } else if (held.event() instanceof Book book) {
        assertThat(book.bids().depth()).as("the last book is sent").isZero();
      }
    }
  }

  private void checkFacts(Client client, Subscription wanted) {
    List<Entry> due =
        published.stream()
            .filter(entry -> entry.isFact() && entry.seq() > client.fromSeq && wanted.covers(entry))
            .toList();
    int next = 0;
    Iterator<Long> cursors = client.cursorsBefore.iterator();
    for (Entry fact : client.facts) {
      assertThat(cursors.next()).as("a cursor passes no fact").isLessThan(due.get(next).seq());
      if (fact.event() instanceof Gap gap) {
        gaps++;
        int from = next;
        while (next < due.size() && due.get(next).seq() <= fact.seq()) {
          next++;
        }
        assertThat(gap.missedEvents()).isIn(Sizes.NONE, (long) next - from);
        assertThat(gap.fromNs()).isLessThanOrEqualTo(due.get(from).receivedNs());
      } else {
        assertThat(fact).isEqualTo(due.get(next++));
      }
    }
    assertThat(next).isEqualTo(due.size());
  }

  private static String keyOf(Entry entry) {
    return entry.event().instrument() + " " + entry.event().type();
  }
}
