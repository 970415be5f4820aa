package dev.lonja.internal.ingest;

import dev.lonja.internal.connector.UdpLine;
import io.netty.channel.IoEventLoop;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.List;

/**
 * The open UDP sockets. Feeds that name one line share its socket, so each hears all of it. The
 * sockets are read in rounds of one datagram each, so that the two lines of a feed stay level.
 */
final class UdpSockets {
  /**
   * For so long a backlog is decoded before anything is sent. A stream gets about one frame in a
   * turn, so a longer turn would make more books than a frame holds.
   */
  private static final long TURN_NS = 200_000;

  /** The kernel's buffers are emptied again after so many datagrams have been decoded. */
  private static final int DECODED_PER_FILL = 64;

  private static final int ROUNDS_PER_FILL = 4096;

  private final IoEventLoop thread;
  private final Arrivals arrivals;
  private final List<UdpSocket> sockets = new ArrayList<>();
  private final DatagramQueue queue = new DatagramQueue();

  UdpSockets(IoEventLoop thread, Arrivals arrivals) {
    this.thread = thread;
    this.arrivals = arrivals;
  }

  /** It is never called during {@link #drain}, because a link first looks its name up. */
  UdpSocket socketFor(UdpLine line, InetAddress address) {
    sockets.removeIf(UdpSocket::isClosed);
    for (UdpSocket socket : sockets) {
      if (socket.carries(line)) {
        return socket;
      }
    }
    UdpSocket socket = new UdpSocket(thread, line, address);
    sockets.add(socket);
    return socket;
  }

  boolean hasBacklog() {
    return !queue.isEmpty();
  }

  /**
   * Reads and decodes until nothing is left, for one turn or for the given time if that is longer.
   */
  void drain(long leastNs) {
    long filledNs = arrivals.earliestNs();
    fill(filledNs, false);
    long endNs = hasBacklog() ? System.nanoTime() + Math.max(TURN_NS, leastNs) : 0;
    for (int decoded = 1; hasBacklog(); decoded++) {
      queue.deliverFirst(arrivals);
      long nowNs = hasBacklog() || decoded % DECODED_PER_FILL == 0 ? System.nanoTime() : endNs;
      if (decoded % DECODED_PER_FILL == 0) {
        fill(filledNs, true);
        filledNs = nowNs;
      }
      if (nowNs - endNs >= 0) {
        return;
      }
    }
  }

  private void fill(long arrivedNs, boolean tryAll) {
    boolean more = true;
    for (int round = 0; more && round < ROUNDS_PER_FILL; round++) {
      more = false;
      for (int i = 0; i < sockets.size(); i++) {
        UdpSocket socket = sockets.get(i);
        if (socket.isReady() || (tryAll && round == 0)) {
          more |= queue.readFrom(socket, arrivedNs);
        }
      }
    }
  }
}
