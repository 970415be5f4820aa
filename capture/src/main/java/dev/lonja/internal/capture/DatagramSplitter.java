package dev.lonja.internal.capture;

import dev.lonja.internal.model.Times;
import java.util.Arrays;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Cuts apart datagrams that lie back to back, each begun by its whole length in 16 bits. */
final class DatagramSplitter implements Splitter {
  private static final int PREFIX_BYTES = 2;

  private final Flows flows;
  private final Problems problems;
  private final @Nullable Origin origin;
  private byte[] datagram = new byte[PREFIX_BYTES];
  private int filled;
  private long number = 1;
  private boolean lost;

  /** A splitter of a packet capture's stream; or, with no origin, of a file of datagrams. */
  DatagramSplitter(Flows flows, Problems problems, @Nullable Origin origin) {
    this.flows = flows;
    this.problems = problems;
    this.origin = origin;
  }

  static boolean startsWithDatagram(byte[] bytes, int from, int to, Predicate<byte[]> known) {
    int length = to - from > PREFIX_BYTES ? lengthAt(bytes, from) : 0;
    return length > PREFIX_BYTES
        && length <= to - from
        && known.test(Arrays.copyOfRange(bytes, from, from + length));
  }

  @Override
  public void accept(byte[] bytes, int from, int to) {
    for (int at = from; at < to && !lost; ) {
      int count = Math.min(to - at, datagram.length - filled);
      System.arraycopy(bytes, at, datagram, filled, count);
      at += count;
      filled += count;
      if (filled == PREFIX_BYTES) {
        begin(lengthAt(datagram, 0));
      } else if (filled == datagram.length) {
        flows.onDatagram(
            "stream", datagram, place(), origin != null ? origin.timeNs() : Times.NONE);
        datagram = new byte[PREFIX_BYTES];
        filled = 0;
        number++;
      }
    }
  }

  @Override
  public void finish() {
    if (filled > 0 && !lost) {
      problems.error(place(), "the datagram is cut short after " + filled + " bytes");
    }
    lost = true;
  }

  @Override
  public Place place() {
    return origin != null ? origin.place() : Place.packet(number);
  }

  private void begin(int length) {
    if (length > PREFIX_BYTES) {
      datagram = Arrays.copyOf(datagram, length);
    } else {
      lost = true;
      problems.error(place(), "a datagram's length is " + length + ": the next cannot be found");
    }
  }

  private static int lengthAt(byte[] bytes, int at) {
    return (bytes[at] & 0xff) << 8 | (bytes[at + 1] & 0xff);
  }
}
