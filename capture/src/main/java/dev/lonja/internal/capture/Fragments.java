package dev.lonja.internal.capture;

import dev.lonja.internal.model.Times;
import java.nio.ByteBuffer;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/** Puts fragmented IP packets together again. */
final class Fragments {
  private static final int MAX_PENDING = 64;
  private static final int MAX_BYTES = 64 * 1024;
  private static final long LIFETIME_NS = 30 * Times.SECOND;

  private static final class Partial {
    final byte[] bytes = new byte[MAX_BYTES];
    final BitSet filled = new BitSet();
    final long sinceNs;
    int length = Integer.MAX_VALUE;

    Partial(long sinceNs) {
      this.sinceNs = sinceNs;
    }
  }

  private final LruMap<String, Partial> pending = new LruMap<>(MAX_PENDING, partial -> {});

  /** The whole payload, if this piece completes it. */
  @Nullable ByteBuffer add(String key, int offset, boolean more, ByteBuffer piece, long timeNs) {
    int end = offset + piece.limit();
    if (end > MAX_BYTES) {
      return null;
    }
    Partial partial = pending.get(key);
    if (partial == null || timeNs - partial.sinceNs > LIFETIME_NS) {
      partial = new Partial(timeNs);
      pending.put(key, partial);
    }
    piece.get(0, partial.bytes, offset, piece.limit());
    partial.filled.set(offset, end);
    if (!more) {
      partial.length = end;
    }
    if (partial.filled.nextClearBit(0) < partial.length) {
      return null;
    }
    pending.remove(key);
    return ByteBuffer.wrap(partial.bytes).slice(0, partial.length);
  }
}
