package dev.lonja.internal.hub;

import java.nio.ByteBuffer;
import java.util.Optional;

/**
 * A place in one run's stream: every fact up to {@code seq} has been handled. Clients hold it as
 * opaque bytes: a version, the epoch and the sequence number, big-endian.
 */
public record Cursor(long epoch, long seq) {
  public static final int BYTES = 17;

  private static final byte VERSION = 1;

  /** Empty for bytes that this release did not write. */
  public static Optional<Cursor> decode(byte[] bytes) {
    ByteBuffer buffer = ByteBuffer.wrap(bytes);
    return bytes.length == BYTES && buffer.get() == VERSION
        ? Optional.of(new Cursor(buffer.getLong(), buffer.getLong()))
        : Optional.empty();
  }

  public byte[] encode() {
    return ByteBuffer.allocate(BYTES).put(VERSION).putLong(epoch).putLong(seq).array();
  }
}
