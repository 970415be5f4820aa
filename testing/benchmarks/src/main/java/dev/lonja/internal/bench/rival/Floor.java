package dev.lonja.internal.bench.rival;

import com.google.protobuf.ByteString;
import dev.lonja.internal.bench.load.LoadMarket;
import dev.lonja.internal.bench.load.Ports;
import dev.lonja.internal.bench.load.Protocol;
import dev.lonja.v1.Book;
import dev.lonja.v1.BookState;
import dev.lonja.v1.Event;
import dev.lonja.v1.Level;
import dev.lonja.v1.MarketDataServiceGrpc;
import dev.lonja.v1.SubscribeRequest;
import dev.lonja.v1.SubscribeResponse;
import io.grpc.Drainable;
import io.grpc.KnownLength;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.ServerCall;
import io.grpc.ServerServiceDefinition;
import io.grpc.netty.NettyServerBuilder;
import io.netty.bootstrap.Bootstrap;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.DatagramPacket;
import io.netty.channel.socket.nio.NioDatagramChannel;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;

/**
 * The least that any server on grpc-java could do: on one event loop, it answers each datagram with
 * one ready-made message of the size of Lonja's.
 */
public final class Floor extends SimpleChannelInboundHandler<DatagramPacket> {
  private static final int CURSOR_BYTES = 25;

  private final byte[] message = typicalResponse().toByteArray();
  private final List<ServerCall<SubscribeRequest, byte[]>> calls = new ArrayList<>();

  private Floor() {}

  /** Takes the gRPC port and the UDP port. */
  public static void main(String[] args) throws IOException, InterruptedException {
    Rivals.prepareProcess();
    Floor floor = new Floor();
    EventLoopGroup loop = new MultiThreadIoEventLoopGroup(1, NioIoHandler.newFactory());
    new Bootstrap()
        .group(loop)
        .channel(NioDatagramChannel.class)
        .option(ChannelOption.SO_RCVBUF, Rivals.RECEIVE_BUFFER_BYTES)
        .handler(floor)
        .bind(Ports.loopback(Integer.parseInt(args[1])))
        .sync();
    var subscribe = MarketDataServiceGrpc.getSubscribeMethod();
    NettyServerBuilder.forAddress(Ports.loopback(Integer.parseInt(args[0])))
        .channelType(NioServerSocketChannel.class)
        .bossEventLoopGroup(loop)
        .workerEventLoopGroup(loop)
        .directExecutor()
        .addService(
            ServerServiceDefinition.builder(MarketDataServiceGrpc.SERVICE_NAME)
                .addMethod(
                    subscribe.toBuilder(subscribe.getRequestMarshaller(), new AsItIs()).build(),
                    (call, headers) -> floor.subscribe(call))
                .build())
        .build()
        .start()
        .awaitTermination();
  }

  @Override
  protected void channelRead0(ChannelHandlerContext context, DatagramPacket packet) {
    for (int i = 0; i < calls.size(); i++) {
      calls.get(i).sendMessage(message);
    }
  }

  private ServerCall.Listener<SubscribeRequest> subscribe(
      ServerCall<SubscribeRequest, byte[]> call) {
    call.request(1);
    call.sendHeaders(new Metadata());
    call.sendMessage(Rivals.SYNCED.toByteArray());
    calls.add(call);
    return new ServerCall.Listener<>() {};
  }

  private static SubscribeResponse typicalResponse() {
    LoadMarket market = new LoadMarket(3);
    Book.Builder book = Book.newBuilder().setState(BookState.BOOK_STATE_LIVE);
    for (int level = 0; level < LoadMarket.DEPTH; level++) {
      book.addBids(level(market, LoadMarket.BID, level))
          .addAsks(level(market, LoadMarket.ASK, level));
    }
    long nowNs = Rivals.nowNs();
    return SubscribeResponse.newBuilder()
        .addEvents(
            Event.newBuilder()
                .setSeq(100_000)
                .setInstrument(Protocol.INTRA.id(0))
                .setSource(Protocol.INTRA.type())
                .setVenueTimeNs(nowNs)
                .setReceiveTimeNs(nowNs)
                .setBook(book))
        .setCursor(ByteString.copyFrom(new byte[CURSOR_BYTES]))
        .setSendTimeNs(nowNs)
        .build();
  }

  private static Level.Builder level(LoadMarket market, int side, int level) {
    int instrument = market.instruments() - 1;
    return Level.newBuilder()
        .setPriceNanos(market.price(instrument, side, level) * LoadMarket.NANOS_PER_CENT)
        .setSize(market.size(instrument, side, level))
        .setOrders(market.orders(instrument, side, level));
  }

  private static final class AsItIs implements MethodDescriptor.Marshaller<byte[]> {
    @Override
    public InputStream stream(byte[] bytes) {
      return new ReadyMade(bytes);
    }

    @Override
    public byte[] parse(InputStream stream) {
      throw new UnsupportedOperationException("the floor only writes");
    }
  }

  private static final class ReadyMade extends ByteArrayInputStream
      implements KnownLength, Drainable {
    ReadyMade(byte[] bytes) {
      super(bytes);
    }

    @Override
    public int drainTo(OutputStream target) throws IOException {
      return (int) transferTo(target);
    }
  }
}
