package dev.lonja.internal.ingest;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.Unpooled;
import io.netty.channel.DefaultMaxMessagesRecvByteBufAllocator;
import io.netty.util.UncheckedBooleanSupplier;
import java.nio.ByteBuffer;

/**
 * Lays the datagrams of one turn end to end in one buffer, which the next turn uses again: so the
 * handler must copy them at once. Netty's pool would find, and often zero, 64 kB for each.
 */
final class DatagramSlab extends DefaultMaxMessagesRecvByteBufAllocator {
  private static final int LARGEST_DATAGRAM_BYTES = 65_536;
  private static final int USUAL_DATAGRAM_BYTES = 1_500;

  private final ByteBuf slab;

  DatagramSlab(int readsPerTurn) {
    super(readsPerTurn);
    int bytes = LARGEST_DATAGRAM_BYTES + readsPerTurn * USUAL_DATAGRAM_BYTES;
    slab = Unpooled.unreleasableBuffer(Unpooled.wrappedBuffer(ByteBuffer.allocateDirect(bytes)));
  }

  @Override
  public ExtendedHandle newHandle() {
    return new MaxMessageHandle() {
      @Override
      public ByteBuf allocate(ByteBufAllocator unused) {
        return slab.slice(totalBytesRead(), LARGEST_DATAGRAM_BYTES).clear();
      }

      @Override
      public int guess() {
        return LARGEST_DATAGRAM_BYTES;
      }

      @Override
      public boolean continueReading(UncheckedBooleanSupplier mayBeMore) {
        return totalBytesRead() + LARGEST_DATAGRAM_BYTES <= slab.capacity()
            && super.continueReading(mayBeMore);
      }
    };
  }
}
