package dev.lonja.internal.ingest;

import dev.lonja.internal.connector.UdpLine;
import io.netty.channel.IoEventLoop;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/**
 * The open UDP sockets. Feeds that name one line share its socket, so each hears all of it. The
 * sockets are read in rounds of one datagram each, so that the two lines of a feed stay level.
 */
final class UdpSockets {
  /** A backlog of this many datagrams on each line is read before anything is sent. */
  private static final int ROUNDS_PER_TURN = 1024;

  /** After this many rounds, the sockets that were empty are tried again. */
  private static final int ROUNDS_PER_RETRY = 16;

  private static final int LARGEST_DATAGRAM_BYTES = 65_536;

  private final IoEventLoop thread;
  private final List<UdpSocket> sockets = new ArrayList<>();
  private final ByteBuffer buffer = ByteBuffer.allocateDirect(LARGEST_DATAGRAM_BYTES);
  private final byte[] bytes = new byte[LARGEST_DATAGRAM_BYTES];

  UdpSockets(IoEventLoop thread) {
    this.thread = thread;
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

  /** Reads the sockets that are ready, until they are empty or the turn is over. */
  void drain() {
    boolean more = true;
    for (int round = 1; more && round <= ROUNDS_PER_TURN; round++) {
      more = false;
      for (int i = 0; i < sockets.size(); i++) {
        UdpSocket socket = sockets.get(i);
        if (socket.isReady() || round % ROUNDS_PER_RETRY == 0) {
          more |= socket.read(buffer, bytes);
        }
      }
    }
  }
}
