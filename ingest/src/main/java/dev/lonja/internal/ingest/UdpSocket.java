package dev.lonja.internal.ingest;

import dev.lonja.internal.connector.UdpLine;
import io.netty.bootstrap.Bootstrap;
import io.netty.buffer.ByteBufUtil;
import io.netty.channel.ChannelFactory;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoop;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.socket.DatagramChannel;
import io.netty.channel.socket.DatagramPacket;
import io.netty.channel.socket.SocketProtocolFamily;
import io.netty.channel.socket.nio.NioDatagramChannel;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.net.SocketException;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;

/**
 * One UDP socket and those who listen to it. It binds to the group's address, not the wildcard, so
 * that other groups on the port stay out.
 */
@SuppressWarnings("FutureReturnValueIgnored") // Nothing depends on how a close ends.
final class UdpSocket extends SimpleChannelInboundHandler<DatagramPacket> {

  /** Enough that what came while 100 subscribers were written to goes out in their next frame. */
  private static final int READS_PER_TURN = 128;

  private final EventLoop thread;
  private final UdpLine line;
  private final InetAddress address;
  private final List<Link.Listener> listeners = new CopyOnWriteArrayList<>();
  private @Nullable DatagramChannel channel;
  private boolean listening;
  private boolean closed;

  UdpSocket(EventLoop thread, UdpLine line, InetAddress address) {
    this.thread = thread;
    this.line = line;
    this.address = address;
  }

  void add(Link.Listener listener) {
    listeners.add(listener);
    if (channel == null) {
      bind();
    } else if (listening) {
      welcome(listener, channel);
    }
  }

  void remove(Link.Listener listener) {
    listeners.remove(listener);
    if (listeners.isEmpty()) {
      closed = true;
      if (channel != null && channel.isRegistered()) {
        channel.close();
      }
    }
  }

  boolean isClosed() {
    return closed;
  }

  @Override
  protected void channelRead0(ChannelHandlerContext context, DatagramPacket packet) {
    byte[] bytes = ByteBufUtil.getBytes(packet.content());
    for (Link.Listener listener : listeners) {
      listener.onReceived(bytes);
    }
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    fail(Link.describe(cause));
  }

  private void bind() {
    SocketProtocolFamily family =
        address instanceof Inet4Address ? SocketProtocolFamily.INET : SocketProtocolFamily.INET6;
    ChannelFuture binding =
        new Bootstrap()
            .group(thread)
            .channelFactory((ChannelFactory<DatagramChannel>) () -> new NioDatagramChannel(family))
            .option(ChannelOption.SO_REUSEADDR, address.isMulticastAddress())
            .option(ChannelOption.SO_RCVBUF, line.receiveBufferBytes())
            .option(ChannelOption.RECVBUF_ALLOCATOR, new DatagramSlab(READS_PER_TURN))
            .handler(this)
            .bind(address, line.address().port());
    if (binding.channel() instanceof DatagramChannel opened) {
      channel = opened;
      then(binding, () -> join(opened));
    } else {
      fail("no socket could be opened");
    }
  }

  private void join(DatagramChannel bound) {
    if (!address.isMulticastAddress()) {
      startListening(bound);
      return;
    }
    try {
      String name = line.interfaceName();
      NetworkInterface device = name == null ? null : NetworkInterface.getByName(name);
      if (device == null) {
        fail("there is no network interface " + name);
      } else {
        InetSocketAddress group = new InetSocketAddress(address, line.address().port());
        then(bound.joinGroup(group, device), () -> startListening(bound));
      }
    } catch (SocketException e) {
      fail(Link.describe(e));
    }
  }

  private void startListening(DatagramChannel bound) {
    listening = true;
    listeners.forEach(listener -> welcome(listener, bound));
  }

  private void welcome(Link.Listener listener, DatagramChannel bound) {
    int granted = bound.config().getReceiveBufferSize();
    if (granted < line.receiveBufferBytes()) {
      listener.onWarning(
          "receive-buffer",
          "the kernel granted a receive buffer of %d bytes, not the %d asked for: raise net.core.rmem_max"
              .formatted(granted, line.receiveBufferBytes()));
    }
    listener.onConnected();
  }

  private void then(ChannelFuture step, Runnable next) {
    step.addListener(
        outcome -> {
          if (!outcome.isSuccess()) {
            fail(Link.describe(outcome.cause()));
          } else if (!closed) {
            next.run();
          }
        });
  }

  private void fail(String cause) {
    for (Link.Listener listener : listeners) {
      remove(listener);
      listener.onClosed("cannot listen on " + line.address() + ": " + cause);
    }
  }
}
