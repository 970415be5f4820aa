package dev.lonja.internal.simulator;

import static java.util.Objects.requireNonNull;

import dev.lonja.internal.simulator.wire.Channel;
import dev.lonja.internal.simulator.wire.Datagrams;
import dev.lonja.internal.simulator.wire.Endpoint;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.net.StandardProtocolFamily;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The real sockets of a simulation, all on loopback. Owned by the simulation's thread. */
final class Sockets implements Datagrams, AutoCloseable {
  private final Selector selector;
  private final DatagramChannel sender;
  private final Map<Service, InetSocketAddress> services = new EnumMap<>(Service.class);
  private final Map<Channel, InetSocketAddress> channels = new EnumMap<>(Channel.class);
  private final Map<Service, ServerSocketChannel> listeners = new EnumMap<>(Service.class);
  private final List<SocketLink> links = new ArrayList<>();
  private final ByteBuffer input = ByteBuffer.allocate(16 * 1024);

  Sockets() throws IOException {
    selector = Selector.open();
    sender = DatagramChannel.open(StandardProtocolFamily.INET);
  }

  /** Opens the ports, finding free ones where the port is 0, and returns them. */
  Addresses open(Addresses wanted) throws IOException {
    InetAddress loopback = InetAddress.getLoopbackAddress();
    sender.bind(new InetSocketAddress(loopback, 0));
    sender.setOption(
        StandardSocketOptions.IP_MULTICAST_IF, NetworkInterface.getByInetAddress(loopback));
    sender.setOption(StandardSocketOptions.IP_MULTICAST_TTL, 0);
    for (Service service : wanted.services().keySet()) {
      services.put(service, listen(service, wanted.of(service)));
    }
    List<DatagramSocket> probes = new ArrayList<>();
    try {
      for (Channel channel : wanted.channels().keySet()) {
        InetSocketAddress address = wanted.of(channel);
        if (address.getPort() == 0) {
          DatagramSocket probe = new DatagramSocket(0, loopback);
          probes.add(probe);
          address = new InetSocketAddress(address.getAddress(), probe.getLocalPort());
        }
        channels.put(channel, address);
      }
    } finally {
      probes.forEach(DatagramSocket::close);
    }
    return new Addresses(services, channels);
  }

  @Override
  public void send(Channel channel, byte[] packet) {
    try {
      sender.send(ByteBuffer.wrap(packet), requireNonNull(channels.get(channel)));
    } catch (IOException e) {
      throw new UncheckedIOException("Cannot send INTRA's packets: " + e.getMessage(), e);
    }
  }

  /** Waits until a socket is ready or {@link #wake} is called; 0 does not wait. */
  void await(long timeoutMs) throws IOException {
    if (timeoutMs == 0) {
      selector.selectNow();
    } else {
      selector.select(timeoutMs);
    }
  }

  /** Ends a wait. Safe from any thread. */
  void wake() {
    selector.wakeup();
  }

  /** Reads, then accepts, so that a client's old connection ends before its new one logs on. */
  void serve(Venues venues) throws IOException {
    List<SelectionKey> ready = List.copyOf(selector.selectedKeys());
    selector.selectedKeys().clear();
    for (SelectionKey key : ready) {
      if (key.isValid() && key.attachment() instanceof SocketLink link && key.isReadable()) {
        link.read(input);
      }
    }
    for (SelectionKey key : ready) {
      if (key.isValid() && key.attachment() instanceof Service service) {
        accept(((ServerSocketChannel) key.channel()).accept(), venues.endpoint(service));
      }
    }
  }

  /** Makes the ports match the venues that are up, and writes what is queued. */
  void flush(Venues venues) throws IOException {
    for (Map.Entry<Service, InetSocketAddress> entry : services.entrySet()) {
      Service service = entry.getKey();
      boolean up = venues.endpoint(service).isUp();
      if (up && !listeners.containsKey(service)) {
        listen(service, entry.getValue());
      } else if (!up && listeners.containsKey(service)) {
        closeQuietly(requireNonNull(listeners.remove(service)));
        selector.selectNow(); // A registered channel keeps its port until the next selection.
      }
    }
    links.removeIf(link -> !link.flush());
  }

  boolean isCongested() {
    return links.stream().anyMatch(SocketLink::isCongested);
  }

  @Override
  public void close() {
    selector.keys().forEach(key -> closeQuietly(key.channel()));
    closeQuietly(selector);
    closeQuietly(sender);
  }

  static void closeQuietly(Closeable closeable) {
    try {
      closeable.close();
    } catch (IOException ignored) {
      // Nothing is left to do with it.
    }
  }

  private InetSocketAddress listen(Service service, InetSocketAddress address) throws IOException {
    ServerSocketChannel listener = ServerSocketChannel.open(StandardProtocolFamily.INET);
    listener.configureBlocking(false).register(selector, SelectionKey.OP_ACCEPT, service);
    listener.setOption(StandardSocketOptions.SO_REUSEADDR, true);
    try {
      listener.bind(address);
    } catch (IOException e) {
      throw new IOException(
          service + " cannot listen on port " + address.getPort() + ": " + e.getMessage(), e);
    }
    listeners.put(service, listener);
    return (InetSocketAddress) listener.getLocalAddress();
  }

  private void accept(@Nullable SocketChannel channel, Endpoint endpoint) {
    if (channel == null) {
      return;
    }
    try {
      SocketLink link = new SocketLink(channel, selector);
      links.add(link);
      link.serve(endpoint);
    } catch (IOException gone) {
      closeQuietly(channel);
    }
  }
}
