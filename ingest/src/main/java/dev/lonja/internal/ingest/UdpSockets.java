package dev.lonja.internal.ingest;

import dev.lonja.internal.connector.UdpLine;
import dev.lonja.internal.settings.Endpoint;
import io.netty.channel.EventLoop;
import java.net.InetAddress;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The open UDP sockets. Feeds that name one line share its socket, so each hears all of it. */
final class UdpSockets {
  private record Key(Endpoint address, @Nullable String interfaceName) {}

  private final EventLoop thread;
  private final Map<Key, UdpSocket> sockets = new HashMap<>();

  UdpSockets(EventLoop thread) {
    this.thread = thread;
  }

  UdpSocket socketFor(UdpLine line, InetAddress address) {
    sockets.values().removeIf(UdpSocket::isClosed);
    Key key = new Key(line.address(), address.isMulticastAddress() ? line.interfaceName() : null);
    return sockets.computeIfAbsent(key, unused -> new UdpSocket(thread, line, address));
  }
}
