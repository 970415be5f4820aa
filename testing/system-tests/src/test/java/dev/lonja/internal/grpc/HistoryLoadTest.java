package dev.lonja.internal.grpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lonja.internal.access.Tokens;
import dev.lonja.internal.model.Times;
import dev.lonja.v1.GetCurveRequest;
import dev.lonja.v1.GetSnapshotRequest;
import dev.lonja.v1.HistoryServiceGrpc;
import dev.lonja.v1.ListInstrumentsRequest;
import dev.lonja.v1.MarketDataServiceGrpc;
import dev.lonja.v1.MarketDataServiceGrpc.MarketDataServiceBlockingStub;
import dev.lonja.v1.SampleRequest;
import dev.lonja.v1.SubscribeRequest;
import dev.lonja.v1.SubscribeResponse;
import io.grpc.CallOptions;
import io.grpc.ClientCall;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.netty.NettyChannelBuilder;
import io.grpc.stub.MetadataUtils;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The past of 50,000 books, from a server with a heap of 256 MB. */
class HistoryLoadTest {
  private static final int BOOKS = 50_000;
  private static final String ONE = SmallServer.id(7);

  private static SmallServer server;
  private static long timeNs;

  private final List<ManagedChannel> channels = new ArrayList<>();

  @BeforeAll
  static void start(@TempDir Path folder) throws IOException {
    server = new SmallServer(folder, "256m", token("greedy") + token("modest"));
    server.publishBooks(BOOKS, "1@100 ".repeat(5) + "|" + "1@101 ".repeat(5));
    timeNs = Times.of(Instant.now());
  }

  @AfterAll
  static void stop() throws IOException {
    server.close();
  }

  @AfterEach
  void callsThatHaveEndedHoldNothing() {
    channels.forEach(ManagedChannel::shutdownNow);
    HttpClient http = HttpClient.newHttpClient();
    HttpRequest metrics =
        HttpRequest.newBuilder(URI.create(server.url + "/metrics"))
            .header("authorization", "Bearer modest")
            .build();
    Awaitility.await()
        .atMost(Duration.ofSeconds(60))
        .until(
            () -> http.send(metrics, HttpResponse.BodyHandlers.ofString()).body(),
            body -> body.contains("\nlonja_requests_memory_bytes 0.0\n"));
  }

  @Test
  void streamsOfEverythingAreServedOrRefusedAndNineOfOneInstrumentAreServed() {
    MarketDataServiceBlockingStub api = api("greedy");
    List<Iterator<SubscribeResponse>> wide = open(api, 5, from("*"));
    for (Iterator<SubscribeResponse> stream : wide) {
      try {
        assertThat(booksUntilCaughtUp(stream)).isEqualTo(BOOKS);
      } catch (StatusRuntimeException e) {
        assertThat(e).hasMessageStartingWith("RESOURCE_EXHAUSTED: the server has no memory");
      }
    }

    assertThat(open(api, 9, from(ONE))).allMatch(stream -> booksUntilCaughtUp(stream) == 1);
  }

  @Test
  void questionsAndGridsCostWhatTheyAskFor() {
    ManagedChannel channel = connect("greedy");
    MarketDataServiceBlockingStub api = MarketDataServiceGrpc.newBlockingStub(channel);
    GetSnapshotRequest.Builder snapshot = GetSnapshotRequest.newBuilder().setAtNs(timeNs);
    assertThatThrownBy(() -> api.getSnapshot(snapshot.build()))
        .hasMessageStartingWith("RESOURCE_EXHAUSTED");
    assertThatThrownBy(() -> api.getSnapshot(snapshot.addInstruments(ONE + "X").build()))
        .hasMessageContaining("did you mean " + ONE + "?");
    assertThat(api.getSnapshot(snapshot.addInstruments(ONE).build()).getInstrumentsCount()).isOne();
    assertThatThrownBy(
            () ->
                api.getCurve(
                    GetCurveRequest.newBuilder().setUnderlying("F").setAtNs(timeNs).build()))
        .hasMessageStartingWith("NOT_FOUND: no future");
    ListInstrumentsRequest search =
        ListInstrumentsRequest.newBuilder().setSearch("10007").setAtNs(timeNs).build();
    assertThat(api.listInstruments(search).getInstrumentsList())
        .hasSize(11)
        .isEqualTo(
            api.listInstruments(search.toBuilder().clearAtNs().build()).getInstrumentsList());

    SampleRequest grid =
        SampleRequest.newBuilder()
            .addInstruments(ONE)
            .setFromNs(timeNs)
            .setIntervalMs(1000)
            .build();
    assertThat(
            IntStream.range(0, 9)
                .mapToObj(i -> HistoryServiceGrpc.newBlockingStub(channel).sample(grid))
                .toList())
        .allMatch(
            points -> points.next().getInstruments(0).getBook().getBook().getBidsCount() == 5);
  }

  @Test
  void aCallerWithAllItsStreamsOpenShutsNobodyOutAndGetsAPlaceBackWhenItEndsOne(
      @TempDir Path folder) throws IOException {
    // The small heap would refuse these streams before their number does.
    SmallServer small = server;
    try (SmallServer large = new SmallServer(folder, "1g", token("greedy") + token("modest"))) {
      large.publishBooks(1000, "1@100 ".repeat(5) + "|" + "1@101 ".repeat(5));
      server = large;
      openSixteenStreams(Times.of(Instant.now()));
    } finally {
      server = small;
    }
  }

  private void openSixteenStreams(long toNs) {
    ManagedChannel greedy = connect("greedy");
    MarketDataServiceBlockingStub api = MarketDataServiceGrpc.newBlockingStub(greedy);
    // The range is more than the window and is left unread, so the end of the range cannot be sent.
    SubscribeRequest stuck = from("X:*").toBuilder().setToNs(toNs).build();
    for (int i = 0; i < 16; i++) {
      // A stub would ask for the first response, which may be all of the past.
      var call = greedy.newCall(MarketDataServiceGrpc.getSubscribeMethod(), CallOptions.DEFAULT);
      CompletableFuture<Boolean> begun = new CompletableFuture<>();
      call.start(
          new ClientCall.Listener<>() {
            @Override
            public void onClose(Status status, Metadata trailers) {
              begun.completeExceptionally(status.asException());
            }

            @Override
            public void onHeaders(Metadata headers) {
              begun.complete(true);
            }
          },
          new Metadata());
      call.sendMessage(stuck);
      call.halfClose();
      assertThat(begun).succeedsWithin(Duration.ofSeconds(30));
    }

    assertThatThrownBy(api.subscribe(from(ONE))::next)
        .hasMessageStartingWith("RESOURCE_EXHAUSTED: you have 16 streams in the past");
    assertThat(booksUntilCaughtUp(api("modest").subscribe(from(ONE)))).isOne();

    callsThatHaveEndedHoldNothing();
    assertThat(booksUntilCaughtUp(api("greedy").subscribe(from(ONE)))).isOne();
  }

  private static List<Iterator<SubscribeResponse>> open(
      MarketDataServiceBlockingStub api, int streams, SubscribeRequest request) {
    return IntStream.range(0, streams).mapToObj(i -> api.subscribe(request)).toList();
  }

  private static SubscribeRequest from(String pattern) {
    return SubscribeRequest.newBuilder().addInstruments(pattern).setFromNs(timeNs).build();
  }

  private static long booksUntilCaughtUp(Iterator<SubscribeResponse> stream) {
    long books = 0;
    for (SubscribeResponse next = stream.next(); !next.getCaughtUp(); next = stream.next()) {
      books += next.getEventsList().stream().filter(event -> event.hasBook()).count();
    }
    return books;
  }

  private static String token(String name) {
    return "access.tokens.%s.hash = \"%s\"\n".formatted(name, Tokens.hash(name));
  }

  private MarketDataServiceBlockingStub api(String token) {
    return MarketDataServiceGrpc.newBlockingStub(connect(token));
  }

  private ManagedChannel connect(String token) {
    Metadata headers = new Metadata();
    headers.put(
        Metadata.Key.of("authorization", Metadata.ASCII_STRING_MARSHALLER), "Bearer " + token);
    channels.add(
        NettyChannelBuilder.forTarget(server.target)
            .usePlaintext()
            .flowControlWindow(4096)
            .intercept(MetadataUtils.newAttachHeadersInterceptor(headers))
            .build());
    return channels.get(channels.size() - 1);
  }
}
