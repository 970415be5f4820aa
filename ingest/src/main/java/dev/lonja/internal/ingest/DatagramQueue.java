package dev.lonja.internal.ingest;

import dev.lonja.internal.model.Times;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * The datagrams that have left the kernel and wait to be decoded, outside the heap. The kernel's
 * buffer holds a tenth of a second of a large burst, which is less than the compiler needs after a
 * start. The queue takes memory only when a backlog needs it.
 */
final class DatagramQueue {
  private static final int LARGEST_BYTES = 65_536;
  private static final int HEADER_BYTES = Integer.BYTES + Long.BYTES;
  private static final int CHUNK_BYTES = 1 << 20;

  private final Deque<ByteBuffer> chunks = new ArrayDeque<>();
  private final Queue<ByteBuffer> spare = new ArrayDeque<>();

  /** The socket of each datagram. */
  private final Queue<UdpSocket> sockets = new ArrayDeque<>();

  private final byte[] bytes = new byte[LARGEST_BYTES];

  private long maxChunks = Math.min(64, Runtime.getRuntime().maxMemory() / 8 / CHUNK_BYTES);

  /** Where the oldest datagram lies in the first chunk. */
  private int head;

  boolean isEmpty() {
    return sockets.isEmpty();
  }

  /** Takes one datagram from a socket, if the socket has one and the queue has room. */
  boolean readFrom(UdpSocket socket, long arrivedNs) {
    ByteBuffer chunk = chunks.peekLast();
    if (chunk == null || chunk.remaining() < HEADER_BYTES + LARGEST_BYTES) {
      chunk = spare.isEmpty() ? newChunk() : spare.remove();
      if (chunk == null) {
        return false;
      }
      chunks.add(chunk);
    }
    int start = chunk.position();
    if (!socket.receive(chunk.position(start + HEADER_BYTES))) {
      chunk.position(start);
      return false;
    }
    chunk.putInt(start, chunk.position() - start - HEADER_BYTES);
    chunk.putLong(start + Integer.BYTES, arrivedNs);
    sockets.add(socket);
    return true;
  }

  /** Hands the oldest datagram to the listeners of its socket. */
  void deliverFirst(Arrivals arrivals) {
    ByteBuffer chunk = chunks.getFirst();
    int length = chunk.getInt(head);
    arrivals.currentNs = chunk.getLong(head + Integer.BYTES);
    chunk.get(head + HEADER_BYTES, bytes, 0, length);
    head += HEADER_BYTES + length;
    if (head == chunk.position()) {
      head = 0;
      chunk.clear();
      if (chunks.size() > 1) {
        spare.add(chunks.removeFirst());
      }
    }
    sockets.remove().deliver(bytes, length);
    arrivals.currentNs = Times.NEVER;
  }

  /** Null if the queue may not grow. The rest of a backlog then stays in the kernel. */
  private @Nullable ByteBuffer newChunk() {
    try {
      return chunks.size() < maxChunks ? ByteBuffer.allocateDirect(CHUNK_BYTES) : null;
    } catch (OutOfMemoryError e) {
      maxChunks = Math.max(1, chunks.size());
      return null;
    }
  }
}
