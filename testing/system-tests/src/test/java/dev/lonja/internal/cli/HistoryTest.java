package dev.lonja.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.ByteString;
import dev.lonja.client.LonjaClient;
import dev.lonja.client.Subscription;
import dev.lonja.internal.drill.Rig;
import dev.lonja.internal.fanout.Cursor;
import dev.lonja.internal.history.ReplayClock;
import dev.lonja.internal.journal.Journal;
import dev.lonja.internal.json.Json;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.server.ReplayServer;
import dev.lonja.internal.simulator.Fault;
import dev.lonja.internal.simulator.SimulationOptions;
import dev.lonja.internal.simulator.Venue;
import dev.lonja.internal.simulator.market.Mic;
import dev.lonja.v1.BookState;
import dev.lonja.v1.Conflation;
import dev.lonja.v1.Continuous;
import dev.lonja.v1.CrossInstrument;
import dev.lonja.v1.Event;
import dev.lonja.v1.EventType;
import dev.lonja.v1.FeedAction;
import dev.lonja.v1.FeedState;
import dev.lonja.v1.GetChainRequest;
import dev.lonja.v1.GetCurveRequest;
import dev.lonja.v1.GetSnapshotRequest;
import dev.lonja.v1.GetSnapshotResponse;
import dev.lonja.v1.ListInstrumentsRequest;
import dev.lonja.v1.MarketDataServiceGrpc;
import dev.lonja.v1.ReasonCode;
import dev.lonja.v1.SampleRequest;
import dev.lonja.v1.SampleResponse;
import dev.lonja.v1.Span;
import dev.lonja.v1.SubscribeRequest;
import dev.lonja.v1.SubscribeResponse;
import dev.lonja.v1.UpdateSubscriptionRequest;
import io.grpc.ManagedChannel;
import io.grpc.Status;
import io.grpc.netty.NettyChannelBuilder;
import java.io.IOException;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;

/** A real server's past, held against what a client of it saw at the time. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class HistoryTest {
  private static final List<Fault> FAULTS =
      List.of(
          Fault.INTRA_GAP,
          Fault.MEXFIX_DISCONNECT,
          Fault.MEFFGATE_GATEWAY_KILLED,
          Fault.INTRA_LOSS_ON_ONE_LINE,
          Fault.MEXFIX_BAD_CHECKSUM,
          Fault.MEFFGATE_GAP,
          Fault.FIX42_GAP);
  private static final CrossInstrument FRONT =
      CrossInstrument.newBuilder()
          .setName("F")
          .setContinuous(Continuous.newBuilder().setRoot("XMRV:IBX"))
          .build();
  private static final SubscribeRequest ALL =
      SubscribeRequest.newBuilder()
          .addInstruments("*")
          .addDefine(FRONT)
          .setConflation(Conflation.CONFLATION_NONE)
          .build();

  private Rig rig;
  private Watcher live;

  private long fromNs;
  private long toNs;
  private List<Event> seen;
  private GetSnapshotResponse midway;
  private List<Object> midwaySearches;

  @BeforeAll
  void recordARunWithFaults() throws IOException {
    rig =
        Rig.start(
            new SimulationOptions().seed(3),
            "lonja.cross.IPC.continuous = \"XEMD:IPC\"\nlonja.failover.steady = 200ms\n"
                + "lonja.limits.facts = 100");
    live = new Watcher(rig.client().subscribe(ALL));
    live.awaitSynced();

    fromNs = rig.nowNs();
    for (Fault fault : FAULTS) {
      rig.apply(fault::begin);
      rig.simulation().step(300);
      rig.apply(fault::end);
      rig.simulation().step(100);
    }
    rig.operate(Venue.MEXFIX.feed(), FeedAction.FEED_ACTION_PIN);
    rig.operate(Venue.MEFFGATE.feed(), FeedAction.FEED_ACTION_RESYNC);
    rig.operate(Venue.MEXFIX.feed(), FeedAction.FEED_ACTION_RELEASE);
    assertThat(rig.settle(Rig.PATIENCE)).isTrue();
    midway = rig.client().snapshot(GetSnapshotRequest.getDefaultInstance());
    midwaySearches = searchesAt(0);
    toNs = rig.nowNs();
    rig.simulation().step(200);
    rig.await(Rig.PATIENCE, () -> live.has(event -> event.getReceiveTimeNs() > toNs));
    seen = between(live.events(), fromNs, toNs);
  }

  @AfterAll
  void stop() throws IOException {
    live.close();
    rig.close();
  }

  @Test
  void aRangeGivesWhatWasSeenLive() {
    List<Event> read = read(rig.client(), ALL.toBuilder().setFromNs(fromNs).setToNs(toNs));
    assertThat(seen)
        .hasSizeGreaterThan(500)
        .anyMatch(event -> event.getInstrument().equals("MY:F"));
    assertThat(seen).anyMatch(e -> e.getBook().getState() == BookState.BOOK_STATE_STALE);
    assertThat(between(read, fromNs, Long.MAX_VALUE)).isEqualTo(seen);
  }

  @Test
  void twoRangesThatMeetAtATradeHoldItOnce() {
    List<Event> trades = seen.stream().filter(Event::hasTrade).toList();
    long cutNs = trades.get(trades.size() / 2).getReceiveTimeNs();
    SubscribeRequest.Builder request =
        SubscribeRequest.newBuilder().addTypes(EventType.EVENT_TYPE_TRADE);
    List<Event> both = read(rig.client(), request.setFromNs(fromNs).setToNs(cutNs));
    assertThat(both).allMatch(event -> event.getReceiveTimeNs() < cutNs);
    both.addAll(read(rig.client(), request.setFromNs(cutNs).setToNs(toNs)));
    assertThat(between(both, 0, toNs).stream().filter(Event::hasTrade).toList()).isEqualTo(trades);
  }

  @Test
  void aSnapshotAsOfATimeIsTheOneThatWasTakenThen() {
    assertThat(
            rig.client()
                .snapshot(GetSnapshotRequest.newBuilder().setAtNs(toNs).build())
                .getInstrumentsList())
        .isEqualTo(midway.getInstrumentsList());
  }

  @Test
  void aListACurveAndAChainAsOfATimeAreThoseThatWereGivenThen() {
    assertThat(searchesAt(toNs)).isEqualTo(midwaySearches);
  }

  @Test
  void aBookIsKnownFromTheNanosecondThatItWasReceived() {
    String id = rig.simulation().truth().instruments(Mic.XMRV).get(0);
    List<Event> books =
        seen.stream().filter(e -> e.hasBook() && e.getInstrument().equals(id)).toList();
    int checked = 0;
    for (int i = 1; i < books.size() && checked < 10; i++) {
      long atNs = books.get(i).getReceiveTimeNs();
      int place = seen.indexOf(books.get(i));
      // A batch that waited for its turn may be published after something of a later time.
      boolean inOrder =
          seen.subList(0, place).stream().allMatch(e -> e.getReceiveTimeNs() <= atNs)
              && seen.subList(place, seen.size()).stream()
                  .allMatch(e -> e.getReceiveTimeNs() >= atNs);
      if (inOrder && books.get(i - 1).getReceiveTimeNs() < atNs) {
        Event last =
            books.stream().filter(e -> e.getReceiveTimeNs() <= atNs).reduce((a, b) -> b).get();
        assertThat(bookAt(id, atNs - 1).getBook()).isEqualTo(books.get(i - 1).getBook());
        assertThat(bookAt(id, atNs).getBook()).isEqualTo(last.getBook());
        checked++;
      }
    }
    assertThat(checked).isGreaterThan(2);
  }

  @Test
  void aGridHoldsTheSnapshotsOfItsPoints() {
    List<SampleResponse> points = new ArrayList<>();
    int intervalMs = (int) ((toNs - fromNs) / 7_000_000);
    SampleRequest request =
        SampleRequest.newBuilder()
            .addInstruments("XEMD:IPC *")
            .addDefine(FRONT)
            .setFromNs(fromNs)
            .setToNs(fromNs + 7L * intervalMs * 1_000_000)
            .setIntervalMs(intervalMs)
            .build();
    rig.client().sample(request, points::add);
    assertThat(points).hasSize(7);
    for (SampleResponse point : points) {
      GetSnapshotRequest then =
          GetSnapshotRequest.newBuilder()
              .addInstruments("XEMD:IPC *")
              .addDefine(FRONT)
              .setAtNs(point.getTimeNs())
              .build();
      assertThat(point.getInstrumentsList())
          .extracting(state -> state.getBook().getBook())
          .isEqualTo(
              rig.client().snapshot(then).getInstrumentsList().stream()
                  .map(s -> s.getBook().getBook())
                  .toList());
    }
  }

  @Test
  void barsOfARangeAddUpToItsTrades() {
    SubscribeRequest.Builder request =
        SubscribeRequest.newBuilder()
            .addTypes(EventType.EVENT_TYPE_TRADE)
            .setBarIntervalMs(1000)
            .setFromNs(1)
            .setToNs(toNs);
    List<Event> events = read(rig.client(), request);
    Map<String, Long> bars = new HashMap<>();
    Map<String, Long> trades = new HashMap<>();
    for (Event event : events) {
      if (event.hasBar()) {
        bars.put(event.getInstrument() + event.getBar().getStartNs(), event.getBar().getVolume());
      } else if (event.getTrade().getCountsForVolume()) {
        trades.put(event.getTrade().getId(), event.getTrade().getSize());
      }
      trades.remove(event.getTradeCancel().getId());
    }
    assertThat(events.get(0).getGap().getReason().getCode())
        .isEqualTo(ReasonCode.REASON_CODE_NOT_RECORDED);
    assertThat(events).allMatch(event -> event.getReceiveTimeNs() < toNs);
    assertThat(bars.values().stream().mapToLong(v -> v).sum())
        .isPositive()
        .isEqualTo(trades.values().stream().mapToLong(v -> v).sum());
  }

  @Test
  void aStreamFromThePastJoinsABusyLiveOneWithNoHoleOrRepeat() {
    rig.rate(3_000);
    try (Watcher late =
        new Watcher(rig.client().subscribe(ALL.toBuilder().setFromNs(fromNs).build()))) {
      rig.await(
          Rig.PATIENCE, () -> late.responses().stream().anyMatch(SubscribeResponse::getCaughtUp));
      long endNs = rig.nowNs() + 100_000_000;
      rig.await(
          Rig.PATIENCE,
          () ->
              Stream.of(late, live)
                  .allMatch(w -> w.has(e -> e.getReceiveTimeNs() > endNs + 100_000_000)));
      assertThat(between(late.events(), fromNs, endNs))
          .isEqualTo(between(live.events(), fromNs, endNs));
      assertThat(late.events().stream().map(Event::getSeq).toList())
          .isSorted()
          .doesNotHaveDuplicates();
      assertThat(late.responses().stream().map(HistoryTest::markOf).collect(Collectors.joining()))
          .matches("p+\\|l+");
    } finally {
      rig.rate(0);
    }
  }

  @Test
  void aRangeResumedAtEveryResponseGivesEachTradeOnce() {
    SubscribeRequest.Builder request =
        SubscribeRequest.newBuilder().setFromNs(fromNs).setToNs(toNs);
    List<Event> trades = new ArrayList<>();
    int streams = 0;
    for (boolean finished = false; !finished; streams++) {
      try (Subscription stream = rig.client().subscribe(request.build())) {
        for (boolean traded = false; !traded && !finished; ) {
          SubscribeResponse response = stream.poll(Rig.PATIENCE).orElseThrow();
          traded =
              trades.addAll(response.getEventsList().stream().filter(Event::hasTrade).toList());
          request.setCursor(response.getCursor());
          finished = response.getFinished();
        }
      }
    }
    assertThat(streams).isGreaterThan(3);
    assertThat(between(trades, 0, toNs)).isEqualTo(seen.stream().filter(Event::hasTrade).toList());
  }

  @Test
  void theInputsGiveTheSameEventsAgain() {
    assertThat(rig.client().coverage()).extracting(Span::getRecorded).containsExactly(true);
    Run run = Run.of("replay", rig.folder().resolve("data").toString(), "--verify");
    assertThat(run.exitCode()).as(run.out() + run.err()).isZero();
    assertThat(run.out()).matches("[\\d,]{5,} events are the same, and there is no difference.\n");
  }

  @Test
  void aReplayServesWhatWasSeenLiveAsOftenAsItIsAsked() throws IOException {
    Journal journal = Journal.in(List.of(rig.folder().resolve("data")));
    ReplayClock clock =
        new ReplayClock(fromNs, fromNs, toNs, ReplayClock.UNPACED, System::nanoTime);
    try (ReplayServer server = new ReplayServer(journal, clock, 0, null);
        LonjaClient client =
            LonjaClient.builder(List.of(server.target())).timeout(Rig.PATIENCE).build()) {
      assertThat(client.feeds().getFeedsList())
          .hasSize(4)
          .allMatch(f -> f.getState() == FeedState.FEED_STATE_LIVE);
      for (int run = 0; run < 2; run++) {
        assertThat(between(read(client, ALL.toBuilder()), fromNs, Long.MAX_VALUE)).isEqualTo(seen);
      }
    }
  }

  @Test
  void aReplayGivesAStreamFromAnEarlierTimeItsPastAndThenCatchesUp() throws IOException {
    long presentNs = seen.get(seen.size() / 2).getReceiveTimeNs();
    Journal journal = Journal.in(List.of(rig.folder().resolve("data")));
    AtomicLong ticksNs = new AtomicLong();
    ReplayClock clock = new ReplayClock(presentNs, presentNs, toNs, 1, ticksNs::get);
    List<Event> events = new ArrayList<>();
    StringBuilder marks = new StringBuilder();
    try (ReplayServer server = new ReplayServer(journal, clock, 0, null);
        LonjaClient client =
            LonjaClient.builder(List.of(server.target())).timeout(Rig.PATIENCE).build();
        Subscription stream = client.subscribe(ALL.toBuilder().setFromNs(fromNs).build())) {
      while (!stream.isClosed()) {
        SubscribeResponse response = stream.poll(Rig.PATIENCE).orElseThrow();
        events.addAll(response.getEventsList());
        marks.append(markOf(response));
        if (response.getCaughtUp()) {
          assertThat(events).allMatch(event -> event.getReceiveTimeNs() < presentNs);
          assertThat(client.snapshot(GetSnapshotRequest.getDefaultInstance()).getInstrumentsList())
              .isEqualTo(
                  rig.client()
                      .snapshot(GetSnapshotRequest.newBuilder().setAtNs(presentNs).build())
                      .getInstrumentsList());
          ticksNs.set(toNs - fromNs);
        }
      }
    }
    assertThat(marks).matches("p+\\|l+");
    assertThat(between(events, fromNs, Long.MAX_VALUE)).isEqualTo(seen);
  }

  @Test
  void aCursorOfAnotherServerIsResumedFromTheJournal() {
    List<Event> trades = seen.stream().filter(Event::hasTrade).toList();
    long reachedNs = trades.get(1).getReceiveTimeNs();
    // More facts have come since then than memory keeps.
    Cursor foreign = new Cursor(1, 1, reachedNs + Cursor.OVERLAP_NS);
    SubscribeRequest request =
        SubscribeRequest.newBuilder()
            .setCursor(ByteString.copyFrom(foreign.encode()))
            .setConflation(Conflation.CONFLATION_NONE)
            .build();
    try (Watcher moved = new Watcher(rig.client().subscribe(request))) {
      moved.awaitSynced();
      List<Event> past = new ArrayList<>();
      moved.responses().stream()
          .filter(SubscribeResponse::getPast)
          .forEach(response -> past.addAll(response.getEventsList()));

      assertThat(past).noneMatch(Event::hasBook);
      assertThat(moved.events())
          .noneMatch(
              e -> e.getGap().getReason().getCode() == ReasonCode.REASON_CODE_CURSOR_EXPIRED);
      assertThat(between(past, 0, toNs).stream().filter(Event::hasTrade))
          .isEqualTo(between(trades, reachedNs, toNs));
      assertThat(moved.events().stream().map(Event::getSeq)).isSorted().doesNotHaveDuplicates();
      assertThat(moved.events().stream().filter(Event::hasBook).map(Event::getInstrument))
          .containsAll(rig.simulation().truth().instruments());
    }
  }

  @Test
  void aStreamThatIsChangedInThePastGetsTheNewStateAndKeepsTheChangeWhenLive() {
    String id = rig.simulation().truth().instruments(Mic.XMRV).get(0);
    // So small a window holds the stream in the past until it is read.
    ManagedChannel channel =
        NettyChannelBuilder.forTarget(rig.target()).usePlaintext().flowControlWindow(4096).build();
    try {
      var stub = MarketDataServiceGrpc.newBlockingStub(channel);
      Iterator<SubscribeResponse> responses =
          stub.subscribe(
              SubscribeRequest.newBuilder().addInstruments("XEMD:*").setFromNs(fromNs).build());
      SubscribeResponse response = responses.next();
      String subscription = response.getSubscriptionId();
      while (!response.getSynced()) {
        response = responses.next();
      }
      rig.client()
          .call(
              other ->
                  MarketDataServiceGrpc.newBlockingStub(other)
                      .updateSubscription(
                          UpdateSubscriptionRequest.newBuilder()
                              .setSubscriptionId(subscription)
                              .addRemove("XEMD:*")
                              .addAdd(id)
                              .setDepth(1)
                              .build()));
      List<Event> past = new ArrayList<>();
      boolean synced = false;
      do {
        response = responses.next();
        past.addAll(response.getEventsList());
        synced |= response.getSynced();
      } while (!response.getCaughtUp());
      rig.simulation().step(300);
      List<Event> books = new ArrayList<>();
      while (books.isEmpty()) {
        responses.next().getEventsList().stream().filter(Event::hasBook).forEach(books::add);
      }

      assertThat(synced).isTrue();
      assertThat(past.stream().filter(event -> event.getInstrument().equals(id)))
          .anyMatch(Event::hasDefinition)
          .anyMatch(Event::hasBook);
      assertThat(books)
          .allMatch(book -> book.getInstrument().equals(id) && book.getBook().getBidsCount() <= 1);
    } finally {
      channel.shutdownNow();
    }
  }

  @Test
  void aPacedReplayGivesNothingBeforeItsTimeAndHidesTheFuture() throws IOException {
    AtomicLong ticksNs = new AtomicLong();
    long halfNs = seen.get(seen.size() / 2).getReceiveTimeNs() - fromNs;
    Journal journal = Journal.in(List.of(rig.folder().resolve("data")));
    ReplayClock clock = new ReplayClock(fromNs, fromNs, toNs, 2, ticksNs::get);
    try (ReplayServer server = new ReplayServer(journal, clock, 0, null);
        LonjaClient client =
            LonjaClient.builder(List.of(server.target())).timeout(Rig.PATIENCE).build();
        Subscription stream = client.subscribe(ALL)) {
      ticksNs.set(halfNs / 2);
      long nowNs = fromNs + halfNs / 2 * 2;
      List<Event> events = new ArrayList<>();
      int due = between(seen, fromNs, nowNs - 50_000_000).size();
      for (int heartbeats = 0; heartbeats < 2; ) {
        List<Event> came = stream.poll(Rig.PATIENCE).orElseThrow().getEventsList();
        events.addAll(between(came, fromNs, Long.MAX_VALUE));
        heartbeats += came.isEmpty() && events.size() >= due ? 1 : 0;
      }
      assertThat(events).isNotEmpty().allMatch(event -> event.getReceiveTimeNs() < nowNs);
      assertThatThrownBy(
              () -> client.snapshot(GetSnapshotRequest.newBuilder().setAtNs(toNs - 1).build()))
          .hasMessageContaining("still to come");
      ticksNs.set(toNs - fromNs);
      stream.forEach(events::add);
      assertThat(between(events, fromNs, Long.MAX_VALUE)).isEqualTo(seen);
    }
  }

  @Test
  void timesThatMakeNoSenseAreRefused() {
    String id = rig.simulation().truth().instruments().get(0);
    assertRefused(() -> bookAt(id, toNs * 2), Status.Code.INVALID_ARGUMENT, "still to come");
    assertRefused(() -> bookAt(id, 5), Status.Code.NOT_FOUND, "the journal begins at");
    assertRefused(() -> bookAt(id + "X", toNs), Status.Code.NOT_FOUND, "did you mean " + id);
    assertRefused(
        () -> read(rig.client(), SubscribeRequest.newBuilder().setToNs(toNs)),
        Status.Code.INVALID_ARGUMENT,
        "from_ns is missing");
    assertRefused(
        () ->
            rig.client()
                .sample(
                    SampleRequest.newBuilder().setFromNs(1).setIntervalMs(1).build(), point -> {}),
        Status.Code.RESOURCE_EXHAUSTED,
        "10,000,000 points");
  }

  @Test
  void theCommandsAskAServerOrReadAFolder() {
    Event book = midway.getInstruments(midway.getInstrumentsCount() - 1).getBook();
    String at =
        Times.toInstant(toNs).atZone(ZoneId.of("Europe/Madrid")).toLocalDateTime()
            + " europe/madrid";
    for (List<String> source :
        List.of(
            List.of("--target", rig.target()),
            List.of("--journal", rig.folder().resolve("data").toString()))) {
      assertThat(Run.of("history", source.get(0), source.get(1), "--json").out())
          .contains("{\"type\":\"span\",", "\"recorded\":true");
      assertThat(
              Run.of(
                      "book",
                      book.getInstrument(),
                      "--at",
                      at,
                      "--json",
                      source.get(0),
                      source.get(1))
                  .lines())
          .containsExactly(Json.line(book));
      Run trades =
          Run.of(
              "watch",
              "--type",
              "trade",
              "--json",
              "--from",
              "" + fromNs,
              "--to",
              at,
              source.get(0),
              source.get(1));
      assertThat(trades.lines().stream().filter(line -> line.startsWith("{\"type\":\"trade\"")))
          .hasSize((int) seen.stream().filter(Event::hasTrade).count());
    }
  }

  private List<Object> searchesAt(long atNs) {
    return rig.client()
        .call(
            channel -> {
              var api = MarketDataServiceGrpc.newBlockingStub(channel);
              var page = ListInstrumentsRequest.newBuilder().setPageToken("XEMD:J").setPageSize(5);
              return List.of(
                  api.listInstruments(page.setAtNs(atNs).build()),
                  api.getCurve(
                          GetCurveRequest.newBuilder().setUnderlying("IBX").setAtNs(atNs).build())
                      .getFuturesList(),
                  api.getChain(
                          GetChainRequest.newBuilder().setUnderlying("IPC").setAtNs(atNs).build())
                      .getRowsList());
            });
  }

  private static String markOf(SubscribeResponse response) {
    return response.getCaughtUp() ? "|" : response.getPast() ? "p" : "l";
  }

  private Event bookAt(String id, long atNs) {
    return rig.client()
        .snapshot(GetSnapshotRequest.newBuilder().addInstruments(id).setAtNs(atNs).build())
        .getInstruments(0)
        .getBook();
  }

  private static void assertRefused(Runnable call, Status.Code code, String text) {
    assertThatThrownBy(call::run).hasMessageStartingWith(code.name()).hasMessageContaining(text);
  }

  static List<Event> read(LonjaClient client, SubscribeRequest.Builder request) {
    List<Event> events = new ArrayList<>();
    try (Subscription stream = client.subscribe(request.build())) {
      stream.forEach(events::add);
    }
    return events;
  }

  /** Without their numbers, which each stream gives for itself. */
  static List<Event> between(List<Event> events, long fromNs, long toNs) {
    return events.stream()
        .filter(event -> event.getReceiveTimeNs() >= fromNs && event.getReceiveTimeNs() < toNs)
        .map(event -> event.toBuilder().clearSeq().build())
        .toList();
  }
}
