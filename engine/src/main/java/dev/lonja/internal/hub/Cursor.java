package dev.lonja.internal.hub;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Times;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/**
 * A place in one run's stream: every fact up to {@code seq} has been handled. Clients hold it as
 * opaque bytes, big-endian: a version, the three numbers, and for each outage the length of the
 * market's name in a byte, the name and the time.
 *
 * @param receivedNs the receive time reached, for a server to which the other two mean nothing
 * @param outages for each market that had not been heard of late, the earlier time that its facts
 *     had reached
 */
public record Cursor(long epoch, long seq, long receivedNs, Map<String, Long> outages) {
  /** How far two servers are believed to differ, at the most, on when they received one event. */
  public static final long OVERLAP_NS = 5 * Times.SECOND;

  private static final int FIXED_BYTES = 25;
  private static final int MAX_BYTES = 4096;
  private static final byte VERSION = 1;
  private static final Reason UNHEARD =
      new Reason(
          Reason.Code.CURSOR_EXPIRED,
          "the server that gave the cursor had heard nothing of this market since then");

  /** One for a stream whose markets were all being heard. */
  public Cursor(long epoch, long seq, long receivedNs) {
    this(epoch, seq, receivedNs, Map.of());
  }

  /** Empty for bytes that this release did not write. */
  public static Optional<Cursor> decode(byte[] bytes) {
    ByteBuffer buffer = ByteBuffer.wrap(bytes);
    if (bytes.length < FIXED_BYTES || bytes.length > MAX_BYTES || buffer.get() != VERSION) {
      return Optional.empty();
    }
    try {
      return Optional.of(
          new Cursor(buffer.getLong(), buffer.getLong(), buffer.getLong(), readOutages(buffer)));
    } catch (BufferUnderflowException e) {
      return Optional.empty();
    }
  }

  public byte[] encode() {
    int length = FIXED_BYTES;
    for (String market : outages.keySet()) {
      length += 1 + market.getBytes(UTF_8).length + Long.BYTES;
    }
    ByteBuffer bytes = ByteBuffer.allocate(length).put(VERSION);
    bytes.putLong(epoch).putLong(seq).putLong(receivedNs);
    for (Map.Entry<String, Long> outage : outages.entrySet()) {
      byte[] market = outage.getKey().getBytes(UTF_8);
      bytes.put((byte) market.length).put(market).putLong(outage.getValue());
    }
    return bytes.array();
  }

  /** The receive time from which another server must send the markets that were being heard. */
  public long elsewhereFromNs() {
    return lessOverlap(receivedNs);
  }

  /** The receive time from which another server must send one market, so that nothing is missed. */
  public long elsewhereFromNs(String market) {
    return lessOverlap(Math.min(receivedNs, outages.getOrDefault(market, receivedNs)));
  }

  /** What is missed if another server sends every market from {@link #elsewhereFromNs()}. */
  public List<Gap> unheard() {
    long toNs = elsewhereFromNs();
    return outages.entrySet().stream()
        .filter(outage -> outage.getValue() < toNs)
        .map(outage -> Gap.ofMarket(outage.getKey(), UNHEARD, outage.getValue(), toNs, Sizes.NONE))
        .toList();
  }

  private static long lessOverlap(long timeNs) {
    return Math.max(timeNs, OVERLAP_NS) - OVERLAP_NS;
  }

  private static Map<String, Long> readOutages(ByteBuffer buffer) {
    Map<String, Long> outages = new TreeMap<>();
    while (buffer.hasRemaining()) {
      byte[] market = new byte[Byte.toUnsignedInt(buffer.get())];
      buffer.get(market);
      outages.put(new String(market, UTF_8), buffer.getLong());
    }
    return outages;
  }
}
