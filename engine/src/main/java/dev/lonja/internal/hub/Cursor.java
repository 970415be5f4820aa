package dev.lonja.internal.hub;

import dev.lonja.internal.model.Times;
import java.nio.ByteBuffer;
import java.util.Optional;

/**
 * A place in one run's stream: every fact up to {@code seq} has been handled. Clients hold it as
 * opaque bytes: a version and the three numbers, big-endian.
 *
 * @param receivedNs the receive time reached, for a server to which the other two mean nothing
 */
public record Cursor(long epoch, long seq, long receivedNs) {
  public static final int BYTES = 25;

  /** How far two servers are believed to differ, at the most, on when they received one event. */
  public static final long OVERLAP_NS = 5 * Times.SECOND;

  private static final byte VERSION = 1;

  /** Empty for bytes that this release did not write. */
  public static Optional<Cursor> decode(byte[] bytes) {
    ByteBuffer buffer = ByteBuffer.wrap(bytes);
    return bytes.length == BYTES && buffer.get() == VERSION
        ? Optional.of(new Cursor(buffer.getLong(), buffer.getLong(), buffer.getLong()))
        : Optional.empty();
  }

  public byte[] encode() {
    ByteBuffer bytes = ByteBuffer.allocate(BYTES).put(VERSION);
    return bytes.putLong(epoch).putLong(seq).putLong(receivedNs).array();
  }

  /** The receive time from which another server must send, so that nothing is missed. */
  public long elsewhereFromNs() {
    return Math.max(receivedNs, OVERLAP_NS) - OVERLAP_NS;
  }
}
