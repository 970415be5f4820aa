package dev.lonja.internal.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.google.protobuf.ByteString;
import dev.lonja.client.LonjaClient;
import dev.lonja.internal.access.Tokens;
import dev.lonja.internal.drill.Rig;
import dev.lonja.internal.feed.FeedInput;
import dev.lonja.internal.journal.Input;
import dev.lonja.internal.journal.Journal;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.server.ConfigFile;
import dev.lonja.internal.server.Server;
import dev.lonja.internal.server.ServerConfig;
import dev.lonja.internal.simulator.Fault;
import dev.lonja.internal.simulator.Simulation;
import dev.lonja.internal.simulator.SimulationOptions;
import dev.lonja.internal.simulator.Venue;
import dev.lonja.internal.simulator.market.Trade;
import dev.lonja.v1.BookState;
import dev.lonja.v1.Event;
import dev.lonja.v1.GetSnapshotRequest;
import dev.lonja.v1.MarketDataServiceGrpc;
import dev.lonja.v1.SampleRequest;
import dev.lonja.v1.Span;
import dev.lonja.v1.SubscribeRequest;
import dev.lonja.v1.SubscribeResponse;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What the journal carries from one run of a server to the next. */
class RestartTest {
  @TempDir Path folder;

  @Test
  void tradesMissedBeforeDuringAndAfterARestartComeOnceToACursor() throws IOException {
    try (Simulation simulation = Simulation.start(new SimulationOptions().venues(Venue.MEFFGATE))) {
      ByteString cursor;
      long mark;
      try (Server first = serve(simulation, "");
          LonjaClient client = connect(first)) {
        simulation.step(300);
        awaitTrades(simulation, client);
        cursor = stream(client, ByteString.EMPTY).next().getCursor();
        mark = simulation.truth().tradeCount();
        simulation.step(300);
        awaitTrades(simulation, client);
      }
      simulation.step(300);
      long downNs = Times.of(Instant.now());
      try (Server second = serve(simulation, "");
          LonjaClient client = connect(second)) {
        simulation.step(300);
        awaitTrades(simulation, client);

        List<Event> facts = new ArrayList<>();
        Iterator<SubscribeResponse> resumed = stream(client, cursor);
        for (boolean synced = false; !synced; ) {
          SubscribeResponse response = resumed.next();
          assertThat(
                  response.getPast() && response.getEventsList().stream().anyMatch(Event::hasBook))
              .isFalse();
          facts.addAll(response.getEventsList());
          synced = response.getSynced();
        }
        assertThat(facts).noneMatch(Event::hasGap).anyMatch(Event::hasBook);
        assertThat(trades(facts)).isEqualTo(truth(simulation, mark));

        assertThat(client.coverage())
            .extracting(Span::getReason)
            .containsExactly("", "Lonja was not running", "");
        assertThat(
                client
                    .snapshot(GetSnapshotRequest.newBuilder().setAtNs(downNs).build())
                    .getInstrumentsList())
            .isNotEmpty()
            .allMatch(state -> state.getBook().getBook().getState() == BookState.BOOK_STATE_STALE);
      }
      Run verified = Run.of("replay", folder.resolve("data").toString(), "--verify");
      assertThat(verified.exitCode()).as(verified.out() + verified.err()).isZero();
    }
  }

  @Test
  void aCursorOlderThanMemoryIsServedFromTheJournalAndOnlyWithinItsRights() throws IOException {
    String token = Tokens.create();
    String extra =
        "lonja.limits.facts = 100\nlonja.access.tokens.desk { markets = [XMRV], hash = \"%s\" }"
            .formatted(Tokens.hash(token));
    try (Simulation simulation =
            Simulation.start(new SimulationOptions().venues(Venue.MEFFGATE, Venue.FIX42));
        Server server = serve(simulation, extra);
        LonjaClient client =
            LonjaClient.builder(List.of(server.grpcEndpoint().toString()))
                .token(token)
                .timeout(Rig.PATIENCE)
                .build()) {
      ByteString cursor = stream(client, ByteString.EMPTY).next().getCursor();
      simulation.step(4_000);
      awaitTrades(simulation, client);
      List<Event> facts = new ArrayList<>();
      Iterator<SubscribeResponse> resumed = stream(client, cursor);
      for (SubscribeResponse response = resumed.next();
          !response.getSynced();
          response = resumed.next()) {
        facts.addAll(response.getEventsList());
      }
      assertThat(trades(facts)).hasSizeGreaterThan(100).isEqualTo(truth(simulation, 0));

      long nowNs = Times.of(Instant.now()) - Times.MILLISECOND;
      assertThat(
              client
                  .snapshot(GetSnapshotRequest.newBuilder().setAtNs(nowNs).build())
                  .getInstrumentsList())
          .isNotEmpty()
          .allMatch(state -> state.getInstrument().startsWith("XMRV:"));
      SampleRequest other =
          SampleRequest.newBuilder()
              .addInstruments("XOFF:ABC")
              .setFromNs(nowNs)
              .setIntervalMs(1)
              .build();
      assertThatThrownBy(() -> client.sample(other, point -> {}))
          .hasMessageStartingWith("PERMISSION_DENIED");
    }
  }

  @Test
  void noRecordedInputHoldsAPasswordAndAServerThatDoesNotRecordSaysSo() throws IOException {
    try (Rig rig = Rig.start(new SimulationOptions(), "")) {
      rig.apply(Fault.INTRA_GAP::begin);
      rig.simulation().step(100);
      assertThat(rig.settle(Rig.PATIENCE)).isTrue();
      rig.client().coverage();
      Map<String, StringBuilder> traffic = new TreeMap<>();
      Journal.in(List.of(rig.folder().resolve("data")))
          .inputs(
              1,
              Times.NEVER,
              input ->
                  traffic
                      .computeIfAbsent(input.feed(), f -> new StringBuilder())
                      .append(text(input)),
              hole -> {});
      List<String> passwords =
          Pattern.compile("password = \"([^\"]+)\"")
              .matcher(rig.simulation().configuration())
              .results()
              .map(m -> m.group(1))
              .toList();
      assertThat(passwords).hasSizeGreaterThan(2);
      assertThat(traffic.toString()).doesNotContain(passwords);
      for (String feed :
          List.of("", Venue.INTRA.feed(), Venue.MEXFIX.feed(), Venue.MEFFGATE.feed())) {
        assertThat(traffic.get(feed)).as(feed).contains("*****");
      }
      try (Server server = serve(rig.simulation(), 2, "lonja.journal.enabled = false")) {
        Run run = Run.of("history", "--target", server.grpcEndpoint().toString());
        assertThat(run.err()).contains("set journal.enabled = true");
        assertThat(folder.resolve("data/journal")).doesNotExist();
      }
    }
  }

  private static String text(Input input) {
    if (input instanceof Input.Consumed consumed
        && consumed.input() instanceof FeedInput.Received received) {
      return new String(received.bytes(), ISO_8859_1);
    }
    return input instanceof Input.Sent sent
        ? new String(sent.bytes(), ISO_8859_1)
        : input.toString();
  }

  private Server serve(Simulation simulation, String extra) throws IOException {
    Server server = serve(simulation, 1, extra);
    await()
        .atMost(Rig.PATIENCE)
        .until(
            () ->
                server
                    .aggregator()
                    .ask(core -> core.hub().feeds())
                    .toCompletableFuture()
                    .join()
                    .stream()
                    .allMatch(feed -> feed.state() == FeedStatus.State.LIVE));
    return server;
  }

  private Server serve(Simulation simulation, int user, String extra) throws IOException {
    String text =
        simulation.configuration(user) + "lonja.grpc.port = 0\nlonja.http.port = 0\n" + extra;
    return Server.start(
        ServerConfig.read(ConfigFile.load(Files.writeString(folder.resolve("lonja.conf"), text))));
  }

  private static LonjaClient connect(Server server) {
    return LonjaClient.builder(List.of(server.grpcEndpoint().toString()))
        .timeout(Rig.PATIENCE)
        .build();
  }

  /** A bare stream: the client's own would hide a repeated trade. */
  private static Iterator<SubscribeResponse> stream(LonjaClient client, ByteString cursor) {
    SubscribeRequest request = SubscribeRequest.newBuilder().setCursor(cursor).build();
    return client.call(
        channel -> MarketDataServiceGrpc.newBlockingStub(channel).subscribe(request));
  }

  private static void awaitTrades(Simulation simulation, LonjaClient client) {
    SubscribeRequest.Builder all =
        SubscribeRequest.newBuilder()
            .addTypes(dev.lonja.v1.EventType.EVENT_TYPE_TRADE)
            .setFromNs(1)
            .setToNs(Long.MAX_VALUE);
    await()
        .atMost(Duration.ofSeconds(40))
        .untilAsserted(
            () ->
                assertThat(trades(HistoryTest.read(client, all))).isEqualTo(truth(simulation, 0)));
  }

  private static List<String> trades(List<Event> events) {
    return events.stream()
        .filter(Event::hasTrade)
        .map(
            e ->
                e.getInstrument()
                    + " "
                    + e.getTrade().getSize()
                    + "@"
                    + e.getTrade().getPriceNanos())
        .toList();
  }

  private static List<String> truth(Simulation simulation, long mark) {
    List<Trade> trades = simulation.truth().tradesFrom(mark);
    return trades.stream()
        .filter(trade -> trade.instrument().startsWith("XMRV:"))
        .map(trade -> trade.instrument() + " " + trade.size() + "@" + trade.price())
        .toList();
  }
}
