package dev.lonja.internal.bench.desk;

import com.google.protobuf.ByteString;
import com.google.protobuf.CodedInputStream;
import com.google.protobuf.WireFormat;
import dev.lonja.internal.bench.load.Ports;
import dev.lonja.internal.bench.load.Protocol;
import dev.lonja.internal.bench.load.VenueMain;
import dev.lonja.v1.Conflation;
import dev.lonja.v1.GetSnapshotRequest;
import dev.lonja.v1.ListInstrumentsRequest;
import dev.lonja.v1.MarketDataServiceGrpc;
import dev.lonja.v1.SubscribeRequest;
import dev.lonja.v1.SubscribeResponse;
import io.grpc.CallOptions;
import io.grpc.ClientCall;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.Status;
import io.grpc.netty.NettyChannelBuilder;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;

/**
 * Clients that keep a server's searches, history streams and resumes at their limits. They have a
 * process of their own, so that their garbage does not pause the client that is timed.
 */
@SuppressWarnings("FutureReturnValueIgnored") // A timer ends with its thread.
public final class Storm implements AutoCloseable {
  private static final int SEARCHES = 1024;
  private static final int HISTORY_STREAMS = 16;
  private static final int SUBSCRIBERS = 64;
  private static final int INSTRUMENTS_EACH = 10;

  /** One subscriber in so many takes everything, once a second. */
  private static final int WIDE_EVERY = 16;

  private static final int DEADLINE_MS = 5_000;
  private static final int STAY_MS = 500;
  private static final int RETRY_MS = 100;

  /** Leaves a response as bytes, as the clients share the machine with the server. */
  private static final MethodDescriptor.Marshaller<byte[]> BYTES =
      new MethodDescriptor.Marshaller<>() {
        @Override
        public InputStream stream(byte[] response) {
          throw new UnsupportedOperationException("a client sends no response");
        }

        @Override
        public byte[] parse(InputStream response) {
          try {
            return response.readNBytes(response.available());
          } catch (IOException e) {
            throw new UncheckedIOException(e);
          }
        }
      };

  private final EventLoopGroup loop =
      new MultiThreadIoEventLoopGroup(
          1, new DefaultThreadFactory("storm", true), NioIoHandler.newFactory());
  private final Set<ManagedChannel> channels = new HashSet<>();
  private final Map<String, LongAdder> counts = new ConcurrentSkipListMap<>();
  private final int port;
  private final int instruments;
  private boolean over;

  /** Begins. The history streams read everything in the given range of time, again and again. */
  private Storm(int port, int instruments, long fromNs, long toNs) {
    this.port = port;
    this.instruments = instruments;
    SubscribeRequest past = SubscribeRequest.newBuilder().setFromNs(fromNs).setToNs(toNs).build();
    loop.execute(
        () -> {
          ManagedChannel searcher = connect();
          for (int i = 0; i < SEARCHES; i++) {
            search(searcher, i);
          }
          for (int i = 0; i < HISTORY_STREAMS; i++) {
            readHistory(connect(), past);
          }
          for (int i = 0; i < SUBSCRIBERS; i++) {
            SubscribeRequest request = subscription(i);
            after(i * STAY_MS / SUBSCRIBERS, () -> reconnect(request));
          }
        });
  }

  /**
   * A line with the constructor's arguments begins a storm, and the next line ends the storm. Each
   * answer tells how many calls have ended, by their kind and status.
   */
  public static void main(String[] args) throws IOException {
    BufferedReader in =
        new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    for (String line = in.readLine(); line != null; line = in.readLine()) {
      String[] words = line.split(" ", -1);
      Storm storm =
          new Storm(
              Integer.parseInt(words[0]),
              Integer.parseInt(words[1]),
              Long.parseLong(words[2]),
              Long.parseLong(words[3]));
      try (storm) {
        System.out.println(VenueMain.ANSWER + storm.counts);
        in.readLine();
      }
      System.out.println(VenueMain.ANSWER + storm.counts);
    }
  }

  @Override
  public void close() {
    loop.submit(
            () -> {
              over = true;
              channels.forEach(ManagedChannel::shutdownNow);
            })
        .awaitUninterruptibly();
    loop.shutdownGracefully(50, 5_000, TimeUnit.MILLISECONDS).awaitUninterruptibly();
  }

  /** Words, a misspelt id, or a glob that begins with a star: each takes a pass over all ids. */
  private void search(ManagedChannel channel, int number) {
    CallOptions options = CallOptions.DEFAULT.withDeadlineAfter(DEADLINE_MS, TimeUnit.MILLISECONDS);
    Runnable again = () -> search(channel, number);
    String id = Protocol.INTRA.id(number % instruments);
    String digits = id.substring(id.length() - 4);
    if (number % 3 == 0) {
      var request = ListInstrumentsRequest.newBuilder().setSearch("ipc " + digits).build();
      call(
          "searches",
          channel,
          MarketDataServiceGrpc.getListInstrumentsMethod(),
          options,
          request,
          reply -> {},
          again);
    } else {
      var request =
          GetSnapshotRequest.newBuilder()
              .addInstruments(number % 3 == 1 ? id.replace("IPC", "IPX") : "*" + digits)
              .build();
      call(
          "searches",
          channel,
          MarketDataServiceGrpc.getGetSnapshotMethod(),
          options,
          request,
          reply -> {},
          again);
    }
  }

  private void readHistory(ManagedChannel channel, SubscribeRequest request) {
    subscribe(
        "history streams",
        channel,
        request,
        response -> count("history responses"),
        () -> readHistory(channel, request));
  }

  private SubscribeRequest subscription(int number) {
    SubscribeRequest.Builder request = SubscribeRequest.newBuilder();
    if (number % WIDE_EVERY == 0) {
      return request
          .setConflation(Conflation.CONFLATION_INTERVAL)
          .setConflationIntervalMs(1000)
          .build();
    }
    for (int i = 0; i < INSTRUMENTS_EACH; i++) {
      request.addInstruments(Protocol.INTRA.id((number + i * SUBSCRIBERS) % instruments));
    }
    return request.build();
  }

  /** Stays for a while on a new connection, drops the connection, and comes back with a cursor. */
  private void reconnect(SubscribeRequest request) {
    ManagedChannel channel = connect();
    byte[][] last = {{}};
    subscribe(
        "reconnections",
        channel,
        request,
        response -> last[0] = response,
        () ->
            reconnect(
                request.toBuilder().setCursor(cursorOf(last[0], request.getCursor())).build()));
    after(STAY_MS, () -> channels.remove(channel.shutdownNow()));
  }

  private void subscribe(
      String kind,
      ManagedChannel channel,
      SubscribeRequest request,
      Consumer<byte[]> reader,
      Runnable again) {
    call(
        kind,
        channel,
        MarketDataServiceGrpc.getSubscribeMethod(),
        CallOptions.DEFAULT,
        request,
        reader,
        again);
  }

  private <Q> void call(
      String kind,
      ManagedChannel channel,
      MethodDescriptor<Q, ?> method,
      CallOptions options,
      Q request,
      Consumer<byte[]> reader,
      Runnable again) {
    ClientCall<Q, byte[]> call =
        channel.newCall(method.toBuilder(method.getRequestMarshaller(), BYTES).build(), options);
    call.start(
        new ClientCall.Listener<>() {
          @Override
          public void onMessage(byte[] response) {
            reader.accept(response);
          }

          @Override
          public void onClose(Status status, Metadata trailers) {
            count(kind + (channel.isShutdown() ? " dropped" : " " + status.getCode()));
            after(status.isOk() || status.getCode() == Status.Code.NOT_FOUND ? 0 : RETRY_MS, again);
          }
        },
        new Metadata());
    call.sendMessage(request);
    call.halfClose();
    call.request(Integer.MAX_VALUE);
  }

  private static ByteString cursorOf(byte[] response, ByteString otherwise) {
    try {
      CodedInputStream in = CodedInputStream.newInstance(response);
      for (int tag = in.readTag(); tag != 0; tag = in.readTag()) {
        if (WireFormat.getTagFieldNumber(tag) == SubscribeResponse.CURSOR_FIELD_NUMBER) {
          return in.readBytes();
        }
        in.skipField(tag);
      }
      return otherwise;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void count(String what) {
    counts.computeIfAbsent(what, unused -> new LongAdder()).increment();
  }

  private void after(long delayMs, Runnable action) {
    loop.schedule(
        () -> {
          if (!over) {
            action.run();
          }
        },
        delayMs,
        TimeUnit.MILLISECONDS);
  }

  private ManagedChannel connect() {
    ManagedChannel channel =
        NettyChannelBuilder.forAddress(Ports.loopback(port))
            .usePlaintext()
            .channelType(NioSocketChannel.class)
            .eventLoopGroup(loop)
            .directExecutor()
            .disableRetry()
            .build();
    channels.add(channel);
    return channel;
  }
}
