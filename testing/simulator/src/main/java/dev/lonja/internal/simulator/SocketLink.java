package dev.lonja.internal.simulator;

import dev.lonja.internal.simulator.wire.Conversation;
import dev.lonja.internal.simulator.wire.Endpoint;
import dev.lonja.internal.simulator.wire.Link;
import java.io.IOException;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** One client's socket, with what waits to be written to it. Owned by the simulation's thread. */
@SuppressWarnings("ByteBufferBackingArray") // Every buffer here comes from allocate().
final class SocketLink implements Link {
  private static final int CHUNK_BYTES = 64 * 1024;
  private static final long CONGESTED_BYTES = 256 * 1024;
  private static final long MAX_QUEUED_BYTES = 256L * 1024 * 1024;
  private static final long LINGER_NS = TimeUnit.SECONDS.toNanos(5);

  private final SocketChannel channel;
  private final SelectionKey key;
  private final Deque<byte[]> queue = new ArrayDeque<>();
  private final ByteBuffer out = ByteBuffer.allocate(CHUNK_BYTES).flip();
  private @Nullable Conversation conversation;
  private long queuedBytes;
  private boolean closing;
  private long closingSinceNs;
  private boolean broken;

  SocketLink(SocketChannel channel, Selector selector) throws IOException {
    this.channel = channel;
    channel.configureBlocking(false);
    channel.setOption(StandardSocketOptions.TCP_NODELAY, true);
    this.key = channel.register(selector, SelectionKey.OP_READ);
  }

  void serve(Endpoint endpoint) {
    key.attach(this);
    conversation = endpoint.accept(this);
  }

  @Override
  public void send(byte[] bytes) {
    queuedBytes += bytes.length;
    broken |= queuedBytes > MAX_QUEUED_BYTES;
    if (!broken) {
      queue.addLast(bytes);
    }
  }

  @Override
  public void close() {
    closing = true;
    closingSinceNs = System.nanoTime();
  }

  @Override
  public void abort() {
    broken = true;
  }

  boolean isCongested() {
    return queuedBytes > CONGESTED_BYTES && !closing;
  }

  void read(ByteBuffer buffer) {
    try {
      if (channel.read(buffer.clear()) < 0) {
        broken = true;
      } else if (conversation != null) {
        conversation.received(Arrays.copyOf(buffer.array(), buffer.position()));
      }
    } catch (IOException gone) {
      broken = true;
    }
    if (broken) {
      finish();
    }
  }

  /** Writes what the socket takes, and returns false once the link has ended. */
  boolean flush() {
    try {
      while (!broken && fill() && channel.write(out) > 0) {
        queuedBytes -= out.position();
        out.compact().flip();
      }
      if (!broken && closing && queuedBytes == 0) {
        channel.shutdownOutput();
      }
    } catch (IOException gone) {
      broken = true;
    }
    // The client closes first where it can, since a reset would discard what it has not read yet.
    if (broken || (closing && System.nanoTime() - closingSinceNs > LINGER_NS)) {
      finish();
      return false;
    }
    key.interestOps(SelectionKey.OP_READ | (queuedBytes > 0 ? SelectionKey.OP_WRITE : 0));
    return true;
  }

  private boolean fill() {
    out.compact();
    while (!queue.isEmpty() && queue.getFirst().length <= out.remaining()) {
      out.put(queue.removeFirst());
    }
    return out.flip().hasRemaining();
  }

  private void finish() {
    queue.clear();
    Sockets.closeQuietly(channel);
    if (conversation != null) {
      conversation.disconnected();
    }
  }
}
