package dev.lonja.internal.ingest;

import dev.lonja.internal.connector.UdpLine;
import io.netty.channel.IoEventLoop;
import io.netty.channel.IoRegistration;
import io.netty.channel.nio.NioIoOps;
import io.netty.channel.nio.NioSelectableChannelIoHandle;
import java.io.IOException;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.net.StandardProtocolFamily;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.nio.channels.SelectionKey;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One UDP socket and those who listen to it. It binds to the group's address, not the wildcard, so
 * that other groups on the port stay out. It is the JDK's channel, because Netty's makes several
 * objects of each datagram.
 */
final class UdpSocket {
  private final IoEventLoop thread;
  private final UdpLine line;
  private final InetAddress address;

  /** It is replaced and never changed, as a listener may leave while a datagram is handed out. */
  private List<Link.Listener> listeners = List.of();

  private @Nullable DatagramChannel channel;
  private @Nullable IoRegistration registration;
  private boolean ready;
  private boolean closed;

  UdpSocket(IoEventLoop thread, UdpLine line, InetAddress address) {
    this.thread = thread;
    this.line = line;
    this.address = address;
  }

  boolean carries(UdpLine other) {
    return line.address().equals(other.address())
        && (!address.isMulticastAddress()
            || Objects.equals(line.interfaceName(), other.interfaceName()));
  }

  void add(Link.Listener listener) {
    listeners = new ArrayList<>(listeners);
    listeners.add(listener);
    try {
      int granted = (channel != null ? channel : open()).getOption(StandardSocketOptions.SO_RCVBUF);
      if (granted < line.receiveBufferBytes()) {
        listener.onWarning(
            "receive-buffer",
            "the kernel granted a receive buffer of %d bytes, not the %d asked for: raise net.core.rmem_max"
                .formatted(granted, line.receiveBufferBytes()));
      }
      listener.onConnected();
    } catch (IOException | UnsupportedOperationException | IllegalArgumentException e) {
      fail(e);
    }
  }

  void remove(Link.Listener listener) {
    listeners = new ArrayList<>(listeners);
    listeners.remove(listener);
    if (listeners.isEmpty()) {
      close();
    }
  }

  boolean isClosed() {
    return closed;
  }

  /** Whether the socket may hold a datagram. */
  boolean isReady() {
    return ready;
  }

  /** Appends one datagram to the buffer, if there is one. */
  boolean receive(ByteBuffer buffer) {
    try {
      ready = channel != null && !closed && channel.receive(buffer) != null;
    } catch (IOException e) {
      fail(e);
    }
    return ready;
  }

  void deliver(byte[] bytes, int length) {
    List<Link.Listener> present = listeners;
    for (int i = 0; i < present.size(); i++) {
      present.get(i).onReceived(bytes, length);
    }
  }

  private DatagramChannel open() throws IOException {
    DatagramChannel opened =
        DatagramChannel.open(
            address instanceof Inet4Address
                ? StandardProtocolFamily.INET
                : StandardProtocolFamily.INET6);
    channel = opened;
    opened.configureBlocking(false);
    opened.setOption(StandardSocketOptions.SO_REUSEADDR, address.isMulticastAddress());
    opened.setOption(StandardSocketOptions.SO_RCVBUF, line.receiveBufferBytes());
    opened.bind(new InetSocketAddress(address, line.address().port()));
    if (address.isMulticastAddress()) {
      String name = line.interfaceName();
      NetworkInterface device = name == null ? null : NetworkInterface.getByName(name);
      if (device == null) {
        throw new IOException("there is no network interface " + name);
      }
      opened.join(address, device);
    }
    // On the loop's own thread, the registration is complete when the call returns.
    registration = thread.register(new Handle(opened)).getNow();
    if (registration == null) {
      throw new IOException("the socket cannot be registered");
    }
    registration.submit(NioIoOps.READ);
    return opened;
  }

  private void close() {
    closed = true;
    ready = false;
    if (registration != null) {
      registration.cancel();
    }
    try {
      if (channel != null) {
        channel.close();
      }
    } catch (IOException e) {
      // Nothing depends on how a close ends.
    }
  }

  private void fail(Exception cause) {
    close();
    for (Link.Listener listener : listeners) {
      listener.onClosed("cannot listen on " + line.address() + ": " + Link.describe(cause));
    }
  }

  private final class Handle extends NioSelectableChannelIoHandle<DatagramChannel> {
    Handle(DatagramChannel opened) {
      super(opened);
    }

    @Override
    protected void handle(DatagramChannel unused, SelectionKey key) {
      ready = true;
    }
  }
}
