package dev.lonja.internal.bench.load;

import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;

/** Loopback ports, which are all that a benchmark uses. */
public final class Ports {
  private Ports() {}

  public static InetSocketAddress loopback(int port) {
    return new InetSocketAddress(InetAddress.getLoopbackAddress(), port);
  }

  public static int freeTcp() throws IOException {
    try (ServerSocket socket = new ServerSocket()) {
      socket.bind(loopback(0));
      return socket.getLocalPort();
    }
  }

  /** So many different ones. */
  public static int[] freeUdp(int count) throws IOException {
    try (DatagramSocket socket = new DatagramSocket(loopback(0))) {
      int[] ports = new int[count];
      ports[0] = socket.getLocalPort();
      if (count > 1) {
        System.arraycopy(freeUdp(count - 1), 0, ports, 1, count - 1);
      }
      return ports;
    }
  }
}
