package dev.lonja.internal.grpc;

import static dev.lonja.internal.grpc.TextServer.until;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lonja.internal.access.Tokens;
import dev.lonja.v1.Conflation;
import dev.lonja.v1.Event;
import dev.lonja.v1.GetSnapshotRequest;
import dev.lonja.v1.MarketDataServiceGrpc;
import dev.lonja.v1.MarketDataServiceGrpc.MarketDataServiceBlockingStub;
import dev.lonja.v1.SubscribeRequest;
import dev.lonja.v1.SubscribeResponse;
import dev.lonja.v1.Unmatched;
import dev.lonja.v1.UpdateSubscriptionRequest;
import io.grpc.CallOptions;
import io.grpc.Channel;
import io.grpc.ClientCall;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.Status;
import io.grpc.netty.NettyChannelBuilder;
import io.grpc.stub.MetadataUtils;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Requests that are each within the stated limits, and together far too much for a small heap. */
class OverloadTest {
  private static final SubscribeRequest EVERYTHING = SubscribeRequest.getDefaultInstance();
  private static final String TEN_LEVELS = "1@101 ".repeat(10);

  private final List<ManagedChannel> channels = new ArrayList<>();
  private final HttpClient http = HttpClient.newHttpClient();
  private final AtomicInteger begun = new AtomicInteger();
  private final Queue<Status> ended = new ConcurrentLinkedQueue<>();
  private SmallServer server;

  @TempDir Path folder;

  @AfterEach
  void stop() throws IOException {
    channels.forEach(ManagedChannel::shutdownNow);
    server.close();
  }

  @Test
  void streamsThatDoNotReadAreServedOrRefusedAndASteadyReaderMissesNothing() throws Exception {
    start("256m");
    server.publishBooks(5000, TEN_LEVELS + "|" + TEN_LEVELS);
    Iterator<SubscribeResponse> steady =
        api("greedy")
            .subscribe(EVERYTHING.toBuilder().setConflation(Conflation.CONFLATION_NONE).build());
    assertThat(booksUntilSynced(steady)).isEqualTo(5000);

    ManagedChannel frozen = connect("greedy");
    for (int i = 0; i < 3000; i++) {
      leaveUnread(frozen, MarketDataServiceGrpc.getSubscribeMethod(), EVERYTHING);
    }
    awaitEachServedOrRefused(3000);
    assertThat(begun.get()).isBetween(100, 2999);

    for (int size = 2; size < 6; size++) {
      server.publishBooks(5000, size + "@102 " + TEN_LEVELS + "|" + TEN_LEVELS);
      for (int books = 0; books < 5000; ) {
        for (Event event : steady.next().getEventsList()) {
          assertThat(event.getInstrument()).isEqualTo(SmallServer.id(books++));
          assertThat(event.getBook().getBids(0).getSize()).isEqualTo(size);
        }
      }
    }
    assertThat(booksUntilSynced(api("modest").subscribe(EVERYTHING))).isEqualTo(5000);
    assertThat(get("/healthz")).isEqualTo("ok\n");
    awaitNothingHeldOnceAllHaveLeft();
  }

  @Test
  void callsThatHaveEndedAreDroppedAndHoldUpNobody() throws Exception {
    start("256m");
    server.publishBooks(50_000, "1@100 | 1@101");
    ManagedChannel greedy = connect("greedy");
    for (int i = 0; i < 300; i++) {
      leaveUnread(
          greedy, MarketDataServiceGrpc.getGetSnapshotMethod(), snapshot("X:OPZ 1" + (20_000 + i)));
    }
    until(() -> ended.size() == 300);
    assertThat(ended)
        .allMatch(
            status -> status.getDescription().matches(".*OPZ (\\d+): did you mean X:OPT \\1\\?"));

    // Each of these takes five million matches, so all of them would take many minutes.
    ended.clear();
    String[] globs = IntStream.range(0, 100).mapToObj(i -> "*?*Z" + i).toArray(String[]::new);
    for (int i = 0; i < 300; i++) {
      leaveUnread(greedy, MarketDataServiceGrpc.getGetSnapshotMethod(), snapshot(globs));
    }
    MarketDataServiceBlockingStub same = MarketDataServiceGrpc.newBlockingStub(greedy);
    Iterator<SubscribeResponse> stream =
        same.subscribe(EVERYTHING.toBuilder().addInstruments("opt 100007").build());
    SubscribeResponse response = stream.next();
    while (!response.getSynced()) {
      response = stream.next();
    }
    assertThat(response.getUnmatchedList())
        .extracting(Unmatched::getSuggestion)
        .containsExactly(SmallServer.id(7));
    assertThat(api("modest").getSnapshot(snapshot("X:OPT 1001*")).getInstrumentsCount())
        .isEqualTo(100);
    assertThat(get("/healthz")).isEqualTo("ok\n");
    assertThat(ended).hasSizeLessThan(150);

    awaitNothingHeldOnceAllHaveLeft();
    assertThat(api("greedy").getSnapshot(snapshot(SmallServer.id(1))).getInstrumentsCount())
        .isOne();
  }

  @Test
  void largeRequestsChangesAndUnreadRepliesOfManyConnectionsShareOneBudget() throws Exception {
    start("256m");
    server.publishBooks(2000, TEN_LEVELS.repeat(5) + "|");
    List<String> ids =
        IntStream.range(0, 10_000).mapToObj(i -> SmallServer.id(i) + "-".repeat(80)).toList();
    SubscribeRequest large = EVERYTHING.toBuilder().addAllInstruments(ids).build();
    ManagedChannel greedy = connect("greedy");
    for (int i = 0; i < 80; i++) {
      leaveUnread(greedy, MarketDataServiceGrpc.getSubscribeMethod(), large);
    }
    awaitEachServedOrRefused(80);
    awaitNothingHeldOnceAllHaveLeft();

    MarketDataServiceBlockingStub api = api("greedy");
    SubscribeRequest stuck =
        EVERYTHING.toBuilder()
            .addAllInstruments(ids.subList(0, 9000))
            .addInstruments("X:*")
            .build();
    UpdateSubscriptionRequest.Builder change =
        UpdateSubscriptionRequest.newBuilder()
            .setSubscriptionId(api.subscribe(stuck).next().getSubscriptionId());
    assertThatThrownBy(
            () ->
                IntStream.range(1, 200)
                    .forEach(depth -> api.updateSubscription(change.setDepth(depth).build())))
        .hasMessageStartingWith("RESOURCE_EXHAUSTED: the server has no memory");
    awaitNothingHeldOnceAllHaveLeft();

    for (int i = 0; i < 60; i++) {
      leaveUnread(connect("greedy"), MarketDataServiceGrpc.getGetSnapshotMethod(), snapshot("X:*"));
    }
    awaitEachServedOrRefused(60);
    assertThat(api("modest").getSnapshot(snapshot("X:*")).getInstrumentsCount()).isEqualTo(2000);

    MarketDataServiceBlockingStub charts = api("modest");
    SubscribeRequest.Builder bars = EVERYTHING.toBuilder().addInstruments(SmallServer.id(0));
    assertThatThrownBy(
            () ->
                IntStream.of(1, 2, 3, 4, 5, 6)
                    .forEach(
                        seconds ->
                            charts.subscribe(bars.setBarIntervalMs(1000 * seconds).build()).next()))
        .hasMessageContaining("no memory for bars of another length");
  }

  @Test
  void oneCallerGetsTenThousandNarrowStreamsFromAGigabyte() throws Exception {
    start("1g");
    server.publishBooks(500, "1@100 | 1@101");
    List<ManagedChannel> desks = List.of(connect("greedy"), connect("greedy"), connect("greedy"));
    for (int i = 0; i < 10_000; i++) {
      SubscribeRequest one = EVERYTHING.toBuilder().addInstruments(SmallServer.id(i % 500)).build();
      leaveUnread(desks.get(i % 3), MarketDataServiceGrpc.getSubscribeMethod(), one);
    }
    until(() -> begun.get() + ended.size() >= 10_000);
    assertThat(ended).isEmpty();
  }

  private void start(String heap) throws IOException {
    server = new SmallServer(folder, heap, token("greedy") + token("modest"));
  }

  private void awaitEachServedOrRefused(int calls) {
    until(() -> begun.get() + ended.size() >= calls);
    assertThat(ended).extracting(Status::getCode).containsOnly(Status.Code.RESOURCE_EXHAUSTED);
  }

  private void awaitNothingHeldOnceAllHaveLeft() throws InterruptedException {
    for (ManagedChannel channel : channels) {
      assertThat(channel.shutdownNow().awaitTermination(1, TimeUnit.MINUTES)).isTrue();
    }
    until(() -> get("/metrics").contains("\nlonja_requests_memory_bytes 0.0\n"));
    begun.set(0);
    ended.clear();
  }

  private <Q, R> void leaveUnread(Channel channel, MethodDescriptor<Q, R> method, Q request) {
    ClientCall<Q, R> call = channel.newCall(method, CallOptions.DEFAULT);
    call.start(
        new ClientCall.Listener<>() {
          @Override
          public void onHeaders(Metadata headers) {
            begun.incrementAndGet();
          }

          @Override
          public void onClose(Status status, Metadata trailers) {
            ended.add(status);
          }
        },
        new Metadata());
    call.sendMessage(request);
    call.halfClose();
  }

  private static long booksUntilSynced(Iterator<SubscribeResponse> stream) {
    long books = 0;
    SubscribeResponse response;
    do {
      response = stream.next();
      books += response.getEventsList().stream().filter(Event::hasBook).count();
    } while (!response.getSynced());
    return books;
  }

  private static GetSnapshotRequest snapshot(String... patterns) {
    return GetSnapshotRequest.newBuilder().addAllInstruments(List.of(patterns)).build();
  }

  private static String token(String name) {
    return "access.tokens.%s.hash = \"%s\"\n".formatted(name, Tokens.hash(name));
  }

  private MarketDataServiceBlockingStub api(String token) {
    return MarketDataServiceGrpc.newBlockingStub(connect(token));
  }

  /** A small window leaves what is not read in the server, and not in this process. */
  private ManagedChannel connect(String token) {
    Metadata headers = new Metadata();
    headers.put(
        Metadata.Key.of("authorization", Metadata.ASCII_STRING_MARSHALLER), "Bearer " + token);
    channels.add(
        NettyChannelBuilder.forTarget(server.target)
            .usePlaintext()
            .disableRetry()
            .flowControlWindow(65_535)
            .intercept(MetadataUtils.newAttachHeadersInterceptor(headers))
            .build());
    return channels.get(channels.size() - 1);
  }

  private String get(String path) throws IOException, InterruptedException {
    HttpRequest request =
        HttpRequest.newBuilder(URI.create(server.url + path))
            .header("authorization", "Bearer modest")
            .build();
    return http.send(request, HttpResponse.BodyHandlers.ofString()).body();
  }
}
