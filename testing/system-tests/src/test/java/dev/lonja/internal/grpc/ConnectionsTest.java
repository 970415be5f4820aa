package dev.lonja.internal.grpc;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.testkit.Events;
import dev.lonja.internal.tools.MostlyWaits;
import dev.lonja.v1.GetSnapshotRequest;
import dev.lonja.v1.ListFeedsRequest;
import dev.lonja.v1.MarketDataServiceGrpc;
import dev.lonja.v1.SubscribeRequest;
import dev.lonja.v1.SubscribeResponse;
import io.grpc.CallOptions;
import io.grpc.Channel;
import io.grpc.ClientCall;
import io.grpc.ConnectivityState;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.Status;
import io.grpc.netty.NettyChannelBuilder;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.nio.NioSocketChannel;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Clients that are idle, frozen or greedy, and a server that stops under them. */
@MostlyWaits
class ConnectionsTest {
  private static final SubscribeRequest QUIET =
      SubscribeRequest.newBuilder().addInstruments("X:QUIET").build();

  private final List<ManagedChannel> channels = new ArrayList<>();
  private TextServer lonja;

  @BeforeEach
  void start(@TempDir Path folder) throws IOException {
    lonja = new TextServer(folder, "limits.subscribers = 2");
  }

  @AfterEach
  void stop() throws IOException {
    channels.forEach(ManagedChannel::shutdownNow);
    lonja.close();
  }

  /** One test, as both halves must wait the same 40 s of real keepalive timers. */
  @Test
  void theDocumentedKeepaliveIsWelcomeAndAFrozenPeerIsDropped() {
    ManagedChannel idle = keep(pinging());
    api(idle).listFeeds(ListFeedsRequest.getDefaultInstance());
    Iterator<SubscribeResponse> watcher = api(keep(pinging())).subscribe(QUIET);
    assertThat(watcher.next().getSynced()).isTrue();

    EventLoopGroup thread = new MultiThreadIoEventLoopGroup(1, NioIoHandler.newFactory());
    CountDownLatch thaw = new CountDownLatch(1);
    try {
      api(keep(plain().eventLoopGroup(thread).channelType(NioSocketChannel.class)))
          .subscribe(QUIET)
          .next();
      thread.execute(() -> Uninterruptibles.awaitUninterruptibly(thaw));
      await().atMost(Duration.ofMinutes(1)).until(() -> lonja.subscribers() == 1);
      // A server that counts pings as too many hangs up at the fourth.
      for (int beats = 0; beats < 42; beats++) {
        assertThat(watcher.next().getEventsList()).isEmpty();
      }
      assertThat(idle.getState(false)).isEqualTo(ConnectivityState.READY);
    } finally {
      thaw.countDown();
      thread.shutdownGracefully(0, 1, SECONDS).awaitUninterruptibly();
    }
  }

  @Test
  void aStreamPastTheLimitIsRefusedAndACleanStopIsNeverOk() throws IOException {
    Iterator<SubscribeResponse> stream = api(lonja.connect()).subscribe(QUIET);
    stream.next();
    api(lonja.connect()).subscribe(QUIET).next();
    assertThatThrownBy(() -> api(lonja.connect()).subscribe(QUIET).next())
        .hasMessageStartingWith("RESOURCE_EXHAUSTED")
        .hasMessageContaining("limits.subscribers");

    lonja.server.close();
    assertThatThrownBy(() -> stream.forEachRemaining(response -> {}))
        .hasMessageStartingWith("UNAVAILABLE: the server is stopping");
  }

  @Test
  void anOversizedRequestIsRefused() {
    SubscribeRequest huge = QUIET.toBuilder().addInstruments("X".repeat(2 << 20)).build();
    assertThatThrownBy(() -> api(lonja.connect()).subscribe(huge).next())
        .hasMessageStartingWith("RESOURCE_EXHAUSTED");
    assertThat(lonja.subscribers()).isZero();
  }

  @Test
  void repliesThatAreNotReadAreBoundedForTheirConnectionAlone() throws Exception {
    String levels = "1@1 ".repeat(50) + "|";
    lonja.send(
        "x",
        IntStream.range(0, 2000)
            .mapToObj(i -> Events.book("X:N" + i, levels))
            .toArray(Event[]::new));
    GetSnapshotRequest all = GetSnapshotRequest.getDefaultInstance();
    ManagedChannel greedy = keep(plain().flowControlWindow(65_535));
    CompletableFuture<Status> firstToEnd = new CompletableFuture<>();
    List<ClientCall<?, ?>> calls = new ArrayList<>();
    for (int i = 0; i < 25; i++) {
      var call = greedy.newCall(MarketDataServiceGrpc.getGetSnapshotMethod(), CallOptions.DEFAULT);
      call.start(
          new ClientCall.Listener<>() {
            @Override
            public void onClose(Status status, Metadata trailers) {
              firstToEnd.complete(status);
            }
          },
          new Metadata());
      call.sendMessage(all);
      call.halfClose();
      calls.add(call);
    }

    assertThat(firstToEnd.get().getDescription()).contains("replies unread");
    assertThat(api(lonja.connect()).getSnapshot(all).getInstrumentsCount()).isEqualTo(2000);
    calls.forEach(call -> call.cancel("given up", null));
    await()
        .ignoreExceptions()
        .until(() -> api(greedy).getSnapshot(all).getInstrumentsCount() == 2000);
  }

  private NettyChannelBuilder plain() {
    return NettyChannelBuilder.forTarget(lonja.server.grpcEndpoint().toString()).usePlaintext();
  }

  private NettyChannelBuilder pinging() {
    return plain().keepAliveTime(10, SECONDS).keepAliveWithoutCalls(true);
  }

  private ManagedChannel keep(NettyChannelBuilder builder) {
    channels.add(builder.build());
    return channels.get(channels.size() - 1);
  }

  private static MarketDataServiceGrpc.MarketDataServiceBlockingStub api(Channel channel) {
    return MarketDataServiceGrpc.newBlockingStub(channel);
  }
}
