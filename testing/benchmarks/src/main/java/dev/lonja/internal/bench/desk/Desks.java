package dev.lonja.internal.bench.desk;

import dev.lonja.internal.bench.load.Ports;
import dev.lonja.internal.bench.load.Protocol;
import dev.lonja.internal.bench.load.Schedule;
import dev.lonja.v1.Feed;
import dev.lonja.v1.ListFeedsRequest;
import dev.lonja.v1.MarketDataServiceGrpc;
import dev.lonja.v1.SubscribeRequest;
import io.grpc.CallOptions;
import io.grpc.ClientCall;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.Status;
import io.grpc.netty.NettyChannelBuilder;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The subscribers of one server, each on a connection of its own, and all on one thread. */
public final class Desks implements AutoCloseable {
  private static final int WINDOW_BYTES = 4 << 20;

  private final EventLoopGroup loop =
      new MultiThreadIoEventLoopGroup(
          1, new DefaultThreadFactory("desks", true), NioIoHandler.newFactory());
  private final List<ManagedChannel> channels = new ArrayList<>();
  private final List<HeldBooks> held = new ArrayList<>();
  private final Skimmer skimmer = new Skimmer();
  private final int port;

  private Tally tally = new Tally(new Schedule(System.nanoTime(), 1, 0, Schedule.Pace.PACKED));
  private volatile int synced;
  private volatile long events;
  private volatile @Nullable String fault;

  public Desks(int port) {
    this.port = port;
  }

  public int port() {
    return port;
  }

  /** Adds subscribers to everything. The first and the last keep their books, to be judged. */
  public void subscribeToAll(int subscribers, int instruments) {
    for (int i = 0; i < subscribers; i++) {
      HeldBooks books = i == 0 || i == subscribers - 1 ? hold(instruments) : null;
      subscribe(SubscribeRequest.getDefaultInstance(), new Desk(books, i == 0));
    }
  }

  /** Adds subscribers who share the instruments out, so that each event goes to just one. */
  public void subscribeToShares(int subscribers, int instruments, Protocol protocol) {
    HeldBooks books = hold(instruments);
    for (int i = 0; i < subscribers; i++) {
      SubscribeRequest.Builder request = SubscribeRequest.newBuilder();
      for (int number = i; number < Math.max(instruments, subscribers); number += subscribers) {
        request.addInstruments(protocol.id(number));
      }
      subscribe(request.build(), new Desk(books, false));
    }
  }

  /** How many streams have had their current state. */
  public int synced() throws IOException {
    checkStreams();
    return synced;
  }

  /** The books and trades that have come, ever. */
  public long events() throws IOException {
    checkStreams();
    return events;
  }

  /** Begins a new tally, and returns the last, which then changes no more. */
  public Tally expect(Schedule schedule) {
    return onLoop(
        () -> {
          Tally last = tally;
          tally = new Tally(schedule);
          return last;
        });
  }

  /** How many of the books held are not live, or differ from the truth. */
  public int countWrong(long[] truth) {
    return onLoop(
        () -> {
          int wrong = 0;
          for (HeldBooks books : held) {
            wrong += books.countWrong(truth);
          }
          return wrong;
        });
  }

  /** What Lonja says of its feeds. */
  public List<Feed> feeds() {
    return MarketDataServiceGrpc.newBlockingStub(channels.isEmpty() ? connect() : channels.get(0))
        .withDeadlineAfter(1, TimeUnit.MINUTES)
        .listFeeds(ListFeedsRequest.getDefaultInstance())
        .getFeedsList();
  }

  @Override
  public void close() {
    channels.forEach(ManagedChannel::shutdownNow);
    loop.shutdownGracefully(50, 5_000, TimeUnit.MILLISECONDS).awaitUninterruptibly();
  }

  private HeldBooks hold(int instruments) {
    HeldBooks books = new HeldBooks(instruments);
    held.add(books);
    return books;
  }

  private ManagedChannel connect() {
    ManagedChannel channel =
        NettyChannelBuilder.forAddress(Ports.loopback(port))
            .usePlaintext()
            .channelType(NioSocketChannel.class)
            .eventLoopGroup(loop)
            .directExecutor()
            .disableRetry()
            .flowControlWindow(WINDOW_BYTES)
            .build();
    channels.add(channel);
    return channel;
  }

  private void subscribe(SubscribeRequest request, Desk desk) {
    var method = MarketDataServiceGrpc.getSubscribeMethod();
    ManagedChannel channel = connect();
    loop.execute(
        () -> {
          ClientCall<SubscribeRequest, Skimmer> call =
              channel.newCall(
                  method.toBuilder(method.getRequestMarshaller(), skimmer).build(),
                  CallOptions.DEFAULT);
          call.start(desk, new Metadata());
          call.sendMessage(request);
          call.halfClose();
          call.request(Integer.MAX_VALUE);
        });
  }

  private void checkStreams() throws IOException {
    if (fault != null) {
      throw new IOException("a subscriber's stream ended: " + fault);
    }
  }

  private <T> T onLoop(Callable<T> task) {
    return loop.submit(task).syncUninterruptibly().getNow();
  }

  @SuppressWarnings("NonAtomicVolatileUpdate") // Only the loop writes.
  private final class Desk extends ClientCall.Listener<Skimmer> {
    private final @Nullable HeldBooks books;
    private final boolean timed;

    Desk(@Nullable HeldBooks books, boolean timed) {
      this.books = books;
      this.timed = timed;
    }

    @Override
    public void onMessage(Skimmer response) {
      try {
        response.skim(books);
      } catch (IOException e) {
        fault = e.toString();
      }
      tally.count(response.booksAndTrades, response.flawed);
      if (timed) {
        tally.time(response.booksAndTrades, response.readNs);
      }
      events += response.booksAndTrades;
      if (response.synced) {
        synced++;
      }
    }

    @Override
    public void onClose(Status status, Metadata trailers) {
      fault = status.toString();
    }
  }
}
