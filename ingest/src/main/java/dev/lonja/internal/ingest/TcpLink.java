package dev.lonja.internal.ingest;

import dev.lonja.internal.connector.Tls;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.settings.Endpoint;
import io.netty.bootstrap.Bootstrap;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOption;
import io.netty.channel.DefaultMaxMessagesRecvByteBufAllocator;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.handler.ssl.SslHandler;
import java.net.InetAddress;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** A TCP connection to a venue: its name looked up afresh, off the loop, and with TLS if asked. */
@SuppressWarnings("FutureReturnValueIgnored") // A failed write or close ends in channelInactive.
final class TcpLink extends SimpleChannelInboundHandler<ByteBuf> implements Link {
  private static final int CONNECT_TIMEOUT_MS = 5_000;

  /**
   * One read makes about as many books as one frame holds, and a stream gets one frame in a turn.
   */
  private static final int READS_PER_TURN = 1;

  static final int READ_BYTES = 65_536;
  private static final int MAX_UNSENT_BYTES = 1 << 20;

  private final Loop loop;
  private final Endpoint endpoint;
  private final @Nullable Tls tls;
  private final Listener listener;
  private final byte[] read = new byte[READ_BYTES];
  private @Nullable Channel channel;
  private boolean ended;

  TcpLink(Loop loop, Endpoint endpoint, @Nullable Tls tls, Listener listener) {
    this.loop = loop;
    this.endpoint = endpoint;
    this.tls = tls;
    this.listener = listener;
  }

  @Override
  public void open(NameLookup names) {
    names.findFor(loop, endpoint.host(), this::connect, this::fail);
  }

  @Override
  public void send(byte[] bytes) {
    if (channel == null) {
      return;
    }
    if (channel.bytesBeforeWritable() > MAX_UNSENT_BYTES) {
      fail("the venue has stopped reading");
    } else {
      channel.writeAndFlush(Unpooled.wrappedBuffer(bytes));
    }
  }

  @Override
  public void close() {
    ended = true;
    Channel closing = channel;
    if (closing != null) {
      closing.writeAndFlush(Unpooled.EMPTY_BUFFER).addListener(ChannelFutureListener.CLOSE);
      loop.thread().schedule(() -> closing.close(), 1, TimeUnit.SECONDS);
    }
  }

  @Override
  public void channelActive(ChannelHandlerContext context) {
    if (tls == null) {
      ready();
      return;
    }
    SslHandler handler = new SslHandler(tls.newEngine(endpoint.host(), endpoint.port()));
    context.pipeline().addFirst(handler);
    handler
        .handshakeFuture()
        .addListener(
            handshake -> {
              if (handshake.isSuccess()) {
                ready();
              } else {
                fail("TLS failed: " + Link.describe(handshake.cause()));
              }
            });
  }

  @Override
  protected void channelRead0(ChannelHandlerContext context, ByteBuf bytes) {
    while (!ended && bytes.isReadable()) {
      int length = Math.min(bytes.readableBytes(), read.length);
      bytes.readBytes(read, 0, length);
      loop.arrivals().currentNs = loop.arrivals().earliestNs();
      listener.onReceived(read, length);
      loop.arrivals().currentNs = Times.NEVER;
    }
  }

  @Override
  public void channelInactive(ChannelHandlerContext context) {
    fail("the venue closed the connection");
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    fail(Link.describe(cause));
  }

  private void connect(InetAddress address) {
    if (ended) {
      return;
    }
    ChannelFuture connecting =
        new Bootstrap()
            .group(loop.thread())
            .channel(NioSocketChannel.class)
            .option(ChannelOption.TCP_NODELAY, true)
            .option(ChannelOption.CONNECT_TIMEOUT_MILLIS, CONNECT_TIMEOUT_MS)
            .option(
                ChannelOption.RECVBUF_ALLOCATOR,
                new ReadBuffer().maxMessagesPerRead(READS_PER_TURN))
            .handler(this)
            .connect(address, endpoint.port());
    channel = connecting.channel();
    connecting.addListener(
        outcome -> {
          if (!outcome.isSuccess()) {
            fail(Link.describe(outcome.cause()));
          }
        });
  }

  private void ready() {
    if (!ended) {
      listener.onConnected();
    }
  }

  private void fail(String cause) {
    if (!ended) {
      ended = true;
      listener.onClosed(cause);
      if (channel != null && channel.isRegistered()) {
        channel.close();
      }
    }
  }

  /** Every plain read goes into one buffer. TLS keeps parts of its reads, so it needs the pool. */
  private final class ReadBuffer extends DefaultMaxMessagesRecvByteBufAllocator {
    @Override
    public ExtendedHandle newHandle() {
      return new MaxMessageHandle() {
        @Override
        public ByteBuf allocate(ByteBufAllocator pool) {
          return tls == null ? loop.tcpReads.clear() : pool.ioBuffer(READ_BYTES);
        }

        @Override
        public int guess() {
          return READ_BYTES;
        }
      };
    }
  }
}
