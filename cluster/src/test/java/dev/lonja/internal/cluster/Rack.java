package dev.lonja.internal.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.cluster.wire.Wire;
import dev.lonja.internal.connector.EarlierRun;
import dev.lonja.internal.connector.FeedCommand;
import dev.lonja.internal.connector.FeedIdentity;
import dev.lonja.internal.fanout.Refusal;
import dev.lonja.internal.feed.Batch;
import dev.lonja.internal.feed.FeedBooks;
import dev.lonja.internal.feed.FeedConfig;
import dev.lonja.internal.feed.LatenessLimits;
import dev.lonja.internal.ingest.FeedWiring;
import dev.lonja.internal.ingest.StateStore;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Levels;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.model.TradeCancel;
import dev.lonja.internal.runtime.Member;
import dev.lonja.internal.runtime.RuleCount;
import dev.lonja.internal.settings.Endpoint;
import java.time.Duration;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Real {@link Node}s on a virtual clock and network, with two made-up feeds: "fix", which has a
 * login and replays its day, and "cast", which is multicast. Each makes a trade and a book every 20
 * ms, numbered by its price. Pekko's part, the view and the election, is left to the test.
 */
final class Rack {
  static final long MS = Times.MILLISECOND;
  static final FeedConfig FIX = feed("fix", "XMRV");
  static final FeedConfig CAST = feed("cast", "XEMD");
  static final LocalDate DAY = LocalDate.of(2027, 1, 15);

  private static final long START = Times.startOf(DAY, ZoneOffset.UTC) + 36_000 * Times.SECOND;
  private static final long PERIOD = 20 * MS;
  private static final List<String> VOTERS = List.of("a:1", "b:1", "c:1");

  private record Task(long at, long order, Machine on, Runnable action) {}

  final Map<String, Machine> machines = new TreeMap<>();
  long now = START;
  Predicate<Wire.Envelope> lose = envelope -> false;
  boolean still;

  private final Queue<Task> tasks =
      new PriorityQueue<>(Comparator.comparingLong(Task::at).thenComparingLong(Task::order));
  private final MessageSerializer serializer = new MessageSerializer();
  private final List<Long> madeAt = new ArrayList<>();
  private long order;

  /** Three members, of which "a" holds the FIX feed, all serving. */
  static Rack running() {
    Rack rack = new Rack();
    List.of("a", "b", "c").forEach(rack::boot);
    rack.view("a", "b", "c");
    rack.get("a").post(rack.get("a").node::onElected);
    rack.run(6_000);
    return rack;
  }

  Machine get(String name) {
    return machines.get(name);
  }

  /** Starts a process. It has the disk of any earlier one of that name. */
  Machine boot(String name) {
    Machine earlier = machines.get(name);
    if (earlier != null) {
      earlier.dead = true;
    }
    Machine machine = new Machine(name, earlier == null ? Map.of() : earlier.disk);
    machines.put(name, machine);
    return machine;
  }

  /** Tells these nodes that they, and no others, are the members. */
  void view(String... names) {
    Map<String, Member.State> view = new HashMap<>();
    Stream.of(names).forEach(name -> view.put(name + ":1", Member.State.UP));
    Stream.of(names)
        .map(this::get)
        .forEach(machine -> machine.post(() -> machine.node.onView(view)));
  }

  /** Lets time go by, and checks all the while that at most one node may use the login. */
  void run(long millis) {
    for (long end = now + millis * MS; now < end; ) {
      now += MS;
      if (now % PERIOD == 0 && !still) {
        madeAt.add(now);
        int number = madeAt.size();
        machines
            .values()
            .forEach(machine -> machine.runs.values().forEach(run -> run.hear(number)));
      }
      while (!tasks.isEmpty() && tasks.peek().at <= now) {
        Task task = tasks.remove();
        if (task.on.frozen) {
          task.on.deferred.add(task.action);
        } else if (!task.on.dead) {
          task.action.run();
        }
      }
      assertThat(machines.values().stream().filter(Machine::mayUseLogin)).hasSizeLessThan(2);
    }
  }

  /** Stills the markets, and lets the last events arrive. */
  void settle() {
    still = true;
    run(500);
  }

  int made() {
    return madeAt.size();
  }

  private static FeedConfig feed(String name, String market) {
    return new FeedConfig(
        new FeedIdentity(name, market, ZoneOffset.UTC),
        name,
        1,
        null,
        Duration.ZERO,
        LatenessLimits.DEFAULT,
        List.of(),
        null);
  }

  /** What one node's engine has been given of one feed. */
  final class Seen {
    final List<Integer> trades = new ArrayList<>();
    final List<Gap> gaps = new ArrayList<>();
    final List<TradeCancel> cancels = new ArrayList<>();
    final FeedBooks books = new FeedBooks();
    final List<String> positions = new ArrayList<>();
    FeedStatus status;
    int book;
    int interruptions;
    private int liveBook;

    boolean isLive() {
      return status != null && status.state() == FeedStatus.State.LIVE;
    }

    /** The trades since its first that have neither come nor been announced. */
    List<Integer> lost() {
      Set<Integer> have = new HashSet<>(trades);
      return IntStream.rangeClosed(trades.get(0), made())
          .filter(n -> !have.contains(n))
          .filter(
              n ->
                  gaps.stream()
                      .noneMatch(
                          gap ->
                              gap.fromNs() <= madeAt.get(n - 1) && madeAt.get(n - 1) <= gap.toNs()))
          .boxed()
          .toList();
    }

    private void accept(Event event) {
      if (event instanceof FeedStatus next) {
        interruptions += isLive() && next.state() != FeedStatus.State.LIVE ? 1 : 0;
        status = next;
      } else if (event instanceof Trade trade) {
        trades.add((int) trade.price());
      } else if (event instanceof TradeCancel cancel) {
        cancels.add(cancel);
      } else if (event instanceof Gap gap) {
        gaps.add(gap);
      } else if (event instanceof Book sent) {
        book = (int) sent.bids().price(0);
      }
    }

    private void check(String who) {
      if (isLive() && book > 0) {
        assertThat(book)
            .as("%s takes a live book back in time", who)
            .isGreaterThanOrEqualTo(liveBook);
        liveBook = book;
        long replacedAt = book < made() ? madeAt.get(book) : now;
        assertThat(now - replacedAt).as("%s shows an old book as live", who).isLessThan(1_100 * MS);
      }
    }
  }

  /** One life of a connector. */
  final class Run {
    final Machine on;
    final FeedConfig feed;
    final FeedWiring.Consumer consumer;
    boolean live;
    private int heard;

    Run(Machine on, FeedConfig feed, FeedWiring.Consumer consumer) {
      this.on = on;
      this.feed = feed;
      this.consumer = consumer;
    }

    void logOn(EarlierRun earlier) {
      List<Event> events = new ArrayList<>();
      for (int n = 1; earlier != null && n <= made(); n++) {
        boolean history = madeAt.get(n - 1) < earlier.sinceNs();
        if (!history && !earlier.facts().contains(trade(n).id())) {
          events.add(trade(n));
        }
      }
      heard = made();
      if (heard > 0) {
        events.add(book(heard));
      }
      events.add(status(FeedStatus.State.LIVE));
      live = true;
      deliver(events);
    }

    void hear(int number) {
      if (live && !(feed.equals(CAST) && on.deaf)) {
        on.post(
            () -> {
              List<Event> events = new ArrayList<>();
              while (heard < number) {
                events.add(trade(++heard));
              }
              events.add(book(number));
              deliver(events);
            });
      }
    }

    void deliver(List<Event> events) {
      consumer.deliver(new Batch(feed.name(), now, events));
    }

    FeedStatus status(FeedStatus.State state) {
      return new FeedStatus(
          feed.name(), feed.type(), feed.market(), state, null, null, now, List.of());
    }

    Trade trade(int number) {
      return Trade.builder(id(), DAY, "" + number).price(number).size(1).build();
    }

    private Book book(int number) {
      return Book.whole(id(), Levels.wrap(new long[] {number, 1, 1}), Levels.EMPTY, 0);
    }

    private InstrumentId id() {
      return InstrumentId.of(feed.market(), "F");
    }
  }

  /** One process. */
  final class Machine implements Host {
    final String name;
    final Node node;
    final Seen fix = new Seen();
    final Seen cast = new Seen();
    final Map<String, Run> runs = new HashMap<>();
    final List<String> obeyed = new ArrayList<>();
    final List<String> joined = new ArrayList<>();
    UnaryOperator<Message> garble = message -> message;
    int unreadFrames;
    Map<String, String> disk;
    Map<String, String> startedWith;
    EarlierRun followedOn;
    SharedState.Outcome saved;
    boolean dead;
    boolean cut;
    boolean deaf;
    boolean stuck;
    boolean diskFails;
    boolean serving;
    int startsOver;

    private final List<Runnable> deferred = new ArrayList<>();
    private final long incarnation = ++order;
    private boolean frozen;

    Machine(String name, Map<String, String> disk) {
      this.name = name;
      this.disk = disk;
      Endpoint address = new Endpoint(name, 1);
      ClusterConfig config =
          new ClusterConfig(
              name,
              address,
              address,
              VOTERS,
              Duration.ofMillis(750),
              Duration.ofSeconds(2),
              null,
              Set.of("cast"));
      node =
          new Node(
              config,
              this,
              incarnation,
              List.of(
                  new Node.Start(FIX, file(disk), null),
                  new Node.Start(CAST, file(Map.of()), null)));
      post(this::onTimer);
    }

    void freeze(boolean on) {
      frozen = on;
      deferred.forEach(this::post);
      deferred.clear();
    }

    void post(Runnable action) {
      after(0, action);
    }

    boolean mayUseLogin() {
      return !dead && runs.containsKey("fix") && runs.get("fix").consumer.maySend();
    }

    CompletableFuture<Boolean> operate(String feed, FeedCommand.Action action) {
      CompletableFuture<Boolean> understood = new CompletableFuture<>();
      node.operate(feed, FeedCommand.of(action), understood);
      return understood;
    }

    private void after(long delay, Runnable action) {
      tasks.add(new Task(now + delay, ++order, this, action));
    }

    private void receive(Message message) {
      if (stuck && message.envelope().hasFrame()) {
        unreadFrames++;
      } else {
        node.onMessage(garble.apply(message));
      }
    }

    private void onTimer() {
      node.onTimer();
      fix.check(name);
      cast.check(name);
      after(Node.TIMER_NS, this::onTimer);
    }

    private static StateStore file(Map<String, String> state) {
      return new StateStore() {
        @Override
        public Map<String, String> current() {
          return state;
        }

        @Override
        public void save(Map<String, String> ignored) {
          throw new AssertionError("only the host writes files");
        }
      };
    }

    /** Each machine's monotonic clock has an origin of its own. */
    @Override
    public long monotonicNs() {
      return now + name.charAt(0) * 1_000 * Times.SECOND - incarnation * Times.SECOND;
    }

    @Override
    public long nowNs() {
      return now;
    }

    @Override
    public void later(Runnable action) {
      post(action);
    }

    @Override
    public void send(String address, Wire.Envelope.Builder envelope) {
      Machine to = get(address.replace(":1", ""));
      Message message =
          new Message(
              envelope
                  .setVersion(Message.VERSION)
                  .setFrom(name + ":1")
                  .setIncarnation(incarnation)
                  .build());
      if (to != null && !cut && !to.cut && !lose.test(message.envelope())) {
        byte[] bytes = serializer.toBinary(message);
        assertThat(bytes.length).isLessThan(1 << 20);
        to.after(MS, () -> to.receive((Message) serializer.fromBinaryJava(bytes, null)));
      }
    }

    @Override
    public void deliver(Batch batch) {
      Seen seen = batch.feed().equals("fix") ? fix : cast;
      seen.books.eventsOf(batch).forEach(seen::accept);
      for (int i = 0; i < batch.size(); i++) {
        if (batch.get(i).number() != 0) {
          seen.positions.add(batch.get(i).session() + "/" + batch.get(i).number());
        }
      }
      seen.check(name);
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // It only posts a task.
    public void startFeed(
        FeedConfig feed, StateStore state, EarlierRun earlier, FeedWiring.Consumer consumer) {
      Run run = new Run(this, feed, consumer);
      runs.put(feed.name(), run);
      if (state instanceof SharedState shared) {
        startedWith = state.current();
        followedOn = earlier;
        int logons = Integer.parseInt(startedWith.getOrDefault("logons", "0")) + 1;
        shared
            .begin(Map.of("logons", "" + logons))
            .thenAccept(
                outcome ->
                    post(
                        () -> {
                          saved = outcome;
                          if (consumer.maySend()) {
                            run.logOn(earlier);
                          }
                        }));
      } else {
        after(
            300 * MS,
            () -> {
              if (!deaf) {
                run.logOn(null);
              }
            });
      }
    }

    @Override
    public void stopFeed(String feed, Runnable stopped) {
      Run run = runs.get(feed);
      run.live = false;
      post(
          () -> {
            obeyed.add(run.consumer.maySend() ? "logged out" : "dropped");
            run.deliver(List.of(run.status(FeedStatus.State.DOWN)));
            runs.remove(feed);
            stopped.run();
          });
    }

    @Override
    public void operate(String feed, FeedCommand command, Consumer<Boolean> understood) {
      obeyed.add(command.action() + " " + feed);
      post(() -> understood.accept(command.action() != FeedCommand.Action.DROP_RESUME_POINT));
    }

    @Override
    public void pin(String feed, boolean pinned) {
      obeyed.add((pinned ? "PIN " : "RELEASE ") + feed);
    }

    @Override
    public void store(String feed, Map<String, String> state, Consumer<Boolean> written) {
      after(
          5 * MS,
          () -> {
            disk = diskFails ? disk : state;
            written.accept(!diskFails);
          });
    }

    @Override
    public void serve(Refusal unless) {
      serving = unless == null;
    }

    @Override
    public List<RuleCount> rules(String feed) {
      return List.of();
    }

    @Override
    public int subscribers() {
      return 0;
    }

    @Override
    public void join(String address) {
      joined.add(address);
    }

    @Override
    public void startOver() {
      startsOver++;
    }

    @Override
    public String toString() {
      return name;
    }
  }
}
