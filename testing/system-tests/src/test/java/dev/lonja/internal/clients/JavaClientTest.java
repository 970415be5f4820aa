package dev.lonja.internal.clients;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.lonja.client.LonjaClient;
import dev.lonja.client.Subscription;
import dev.lonja.internal.drill.Rig;
import dev.lonja.internal.simulator.SimulationOptions;
import dev.lonja.internal.simulator.Venue;
import dev.lonja.v1.BookState;
import dev.lonja.v1.Event;
import dev.lonja.v1.EventType;
import dev.lonja.v1.SampleRequest;
import dev.lonja.v1.SampleResponse;
import dev.lonja.v1.Span;
import dev.lonja.v1.SubscribeRequest;
import io.grpc.StatusRuntimeException;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** The Java client against a real server. */
class JavaClientTest {
  private static final SubscribeRequest TRADES =
      SubscribeRequest.newBuilder().addTypes(EventType.EVENT_TYPE_TRADE).build();

  private final Rig rig = Rig.start(new SimulationOptions().venues(Venue.MEFFGATE), "");

  JavaClientTest() throws IOException {}

  @AfterEach
  void stop() throws IOException {
    rig.close();
  }

  @Test
  void cutOff100TimesItEndsWithExactlyTheTradesOfOneNeverCut() throws IOException {
    try (FaultyProxy proxy = FaultyProxy.cutting(rig.server().grpcEndpoint());
        LonjaClient client =
            LonjaClient.builder(List.of(proxy.address())).timeout(Rig.PATIENCE).build()) {
      Subscription steady = rig.client().subscribe(TRADES);
      Subscription cut =
          await()
              .atMost(Rig.PATIENCE)
              .ignoreException(StatusRuntimeException.class)
              .until(() -> client.subscribe(TRADES), Objects::nonNull);
      List<Event> got = new ArrayList<>();
      rig.rate(3_000);
      for (int cuts = 0; cuts < 100; cuts += cut.outage().isPresent() ? 1 : 0) {
        got.addAll(cut.poll(Rig.PATIENCE).orElseThrow().getEventsList());
      }
      rig.rate(0);
      proxy.heal();

      long trades = rig.simulation().truth().tradeCount();
      assertThat(trades).isGreaterThan(500);
      assertThat(readTrades(cut, got, trades))
          .isEqualTo(readTrades(steady, new ArrayList<>(), trades));
    }
  }

  @Test
  void aFrozenPathMakesBooksStaleAndTheNextServerTakesOver() throws IOException {
    rig.rate(1_000);
    try (FaultyProxy frozen = FaultyProxy.freezing(rig.server().grpcEndpoint());
        LonjaClient client =
            LonjaClient.builder(List.of(frozen.address(), rig.target()))
                .timeout(Rig.PATIENCE)
                .build()) {
      Iterator<Event> events = client.subscribe("XMRV:FIBX*").iterator();
      assertThat(nextBook(events, BookState.BOOK_STATE_STALE).getBook().getReason().getText())
          .contains("nothing came for 0.75 s");
      assertThat(nextBook(events, BookState.BOOK_STATE_LIVE).getSeq()).isPositive();
    }
  }

  @Test
  void historyRepeatsWhatWasLiveAndEnds() {
    Subscription live = rig.client().subscribe(TRADES);
    long fromNs = rig.nowNs();
    rig.simulation().step(500);
    List<Event> seen = readTrades(live, new ArrayList<>(), rig.simulation().truth().tradeCount());
    long toNs = seen.get(seen.size() - 1).getReceiveTimeNs() + 1;

    Subscription past =
        rig.client().subscribe(TRADES.toBuilder().setFromNs(fromNs).setToNs(toNs).build());
    List<Event> repeated = new ArrayList<>();
    past.forEach(repeated::add);
    assertThat(repeated.stream().filter(Event::hasTrade).map(Event::getTrade))
        .containsExactlyElementsOf(
            seen.stream().filter(Event::hasTrade).map(Event::getTrade).toList());
    assertThat(past.isClosed()).isTrue();

    List<SampleResponse> points = new ArrayList<>();
    SampleRequest.Builder grid = SampleRequest.newBuilder().setFromNs(fromNs).setIntervalMs(1);
    rig.client().sample(grid.setToNs(fromNs + Duration.ofMillis(2).toNanos()).build(), points::add);
    assertThat(points)
        .extracting(point -> point.getTimeNs() - fromNs)
        .containsExactly(0L, 1_000_000L);
    assertThat(rig.client().coverage()).anyMatch(Span::getRecorded);
  }

  /** Reads on until the events hold that many trades, and gives them up to the last of those. */
  private static List<Event> readTrades(Subscription from, List<Event> events, long count) {
    Iterator<Event> more = from.iterator();
    int end = 0;
    for (long trades = 0; trades < count; end++) {
      if (end == events.size()) {
        events.add(more.next());
      }
      assertThat(events.get(end).hasGap()).isFalse();
      trades += events.get(end).hasTrade() ? 1 : 0;
    }
    return events.subList(0, end);
  }

  private static Event nextBook(Iterator<Event> events, BookState state) {
    Event event = events.next();
    while (event.getBook().getState() != state) {
      event = events.next();
    }
    return event;
  }
}
