package dev.lonja.internal.fanout;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Times;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.ToLongFunction;

/**
 * A place in one run's stream: every fact up to {@code seq} has been handled. Clients hold it as
 * opaque bytes, big-endian: a version, the three numbers, and for each outage the length of the
 * market's name in a byte, the name and the two times.
 *
 * @param receivedNs the receive time reached, for a server to which the other two mean nothing
 * @param outages for each market that had not been heard of late, how far its facts had got
 */
public record Cursor(long epoch, long seq, long receivedNs, Map<String, Outage> outages) {
  /** How far two servers are believed to differ, at the most, on when they received one event. */
  public static final long OVERLAP_NS = 5 * Times.SECOND;

  private static final int FIXED_BYTES = 25;
  private static final int MAX_BYTES = 4096;
  private static final byte VERSION = 1;
  private static final Reason UNHEARD =
      new Reason(
          Reason.Code.CURSOR_EXPIRED,
          "the server that gave the cursor had not heard a feed of this market since then");

  /**
   * How far a market had got. While one of its feeds was silent another may have gone on, and what
   * that one sent must not be sent again: so only a gap can cover the time between these two.
   *
   * @param wholeNs until when all the feeds that served it were heard
   * @param lastNs until when any of them was
   */
  public record Outage(long wholeNs, long lastNs) {
    Outage earliest(Outage other) {
      return new Outage(Math.min(wholeNs, other.wholeNs), Math.min(lastNs, other.lastNs));
    }
  }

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
      length += 1 + market.getBytes(UTF_8).length + 2 * Long.BYTES;
    }
    ByteBuffer bytes = ByteBuffer.allocate(length).put(VERSION);
    bytes.putLong(epoch).putLong(seq).putLong(receivedNs);
    for (Map.Entry<String, Outage> outage : outages.entrySet()) {
      byte[] market = outage.getKey().getBytes(UTF_8);
      bytes.put((byte) market.length).put(market);
      bytes.putLong(outage.getValue().wholeNs).putLong(outage.getValue().lastNs);
    }
    return bytes.array();
  }

  /** The receive time from which another server must send the markets that were being heard. */
  public long elsewhereFromNs() {
    return lessOverlap(receivedNs);
  }

  /** The receive time from which another server must send one market. */
  public long elsewhereFromNs(String market) {
    Outage outage = outages.get(market);
    return lessOverlap(outage == null ? receivedNs : Math.min(receivedNs, outage.lastNs));
  }

  /** What is missed if another server sends every market from {@link #elsewhereFromNs()}. */
  public List<Gap> unheard() {
    return unheardBefore(market -> elsewhereFromNs());
  }

  /** What is missed if another server has each market only from some time on. */
  List<Gap> unheardBefore(ToLongFunction<String> sentFromNs) {
    List<Gap> gaps = new ArrayList<>();
    outages.forEach(
        (market, outage) -> {
          long toNs = sentFromNs.applyAsLong(market);
          if (outage.wholeNs < toNs) {
            gaps.add(Gap.ofMarket(market, UNHEARD, outage.wholeNs, toNs, Sizes.NONE));
          }
        });
    return gaps;
  }

  private static long lessOverlap(long timeNs) {
    return Math.max(timeNs, OVERLAP_NS) - OVERLAP_NS;
  }

  private static Map<String, Outage> readOutages(ByteBuffer buffer) {
    Map<String, Outage> outages = new TreeMap<>();
    while (buffer.hasRemaining()) {
      byte[] market = new byte[Byte.toUnsignedInt(buffer.get())];
      buffer.get(market);
      outages.put(new String(market, UTF_8), new Outage(buffer.getLong(), buffer.getLong()));
    }
    return outages;
  }
}
