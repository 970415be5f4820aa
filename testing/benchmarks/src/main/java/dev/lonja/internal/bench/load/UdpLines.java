package dev.lonja.internal.bench.load;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.StandardProtocolFamily;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.util.List;

/** Sends each packet to each of some loopback ports. */
final class UdpLines implements Line {
  private final DatagramChannel channel = DatagramChannel.open(StandardProtocolFamily.INET);
  private final List<InetSocketAddress> addresses;

  UdpLines(List<Integer> ports) throws IOException {
    addresses = ports.stream().map(Ports::loopback).toList();
    channel.bind(Ports.loopback(0));
  }

  @Override
  public int port() {
    return 0;
  }

  @Override
  public void send(ByteBuffer packet) throws IOException {
    for (InetSocketAddress address : addresses) {
      channel.send(packet.rewind(), address);
    }
  }

  @Override
  public void close() throws IOException {
    channel.close();
  }
}
