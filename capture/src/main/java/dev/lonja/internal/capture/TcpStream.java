package dev.lonja.internal.capture;

import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** One direction of a TCP connection: puts its segments in order, once each. */
final class TcpStream implements Origin {
  /** What a held segment costs beyond its data, so that tiny ones are bounded too. */
  private static final int OVERHEAD_BYTES = 128;

  private static final class Segment {
    final byte[] data;
    final Place place;
    final long timeNs;

    Segment(byte[] data, Place place, long timeNs) {
      this.data = data;
      this.place = place;
      this.timeNs = timeNs;
    }
  }

  private final int firstSequence;
  private final Flows flows;
  private final Problems problems;
  private final NavigableMap<Long, Segment> held = new TreeMap<>();
  private @Nullable Splitter splitter;
  private Place place = Place.packet(1);
  private long timeNs;
  private long delivered;
  private long heldBytes;
  private long waitingSinceNs;

  TcpStream(int firstSequence, Flows flows, Problems problems) {
    this.firstSequence = firstSequence;
    this.flows = flows;
    this.problems = problems;
  }

  boolean beganAt(int sequence) {
    return sequence == firstSequence;
  }

  void accept(int sequence, byte[] data, Place at, long capturedNs) {
    int ahead = sequence - (firstSequence + (int) delivered); // Sequence numbers wrap, as ints do.
    long offset = delivered + ahead;
    Segment known = held.get(offset);
    if (data.length == 0 || (known != null && known.data.length >= data.length)) {
      return;
    }
    if (held.isEmpty()) {
      waitingSinceNs = capturedNs;
    }
    held.put(offset, new Segment(data, at, capturedNs));
    heldBytes += data.length + (known == null ? OVERHEAD_BYTES : -known.data.length);
    drain();
  }

  long heldBytes() {
    return heldBytes;
  }

  long waitingSinceNs() {
    return waitingSinceNs;
  }

  /** Reads on past bytes that the capture has missed. */
  void skipHoles() {
    while (!held.isEmpty()) {
      Map.Entry<Long, Segment> next = held.firstEntry();
      long missing = next.getKey() - delivered;
      problems.warning(
          next.getValue().place, "the capture lacks the " + missing + " TCP bytes before this");
      endMessages();
      delivered = next.getKey();
      drain();
    }
  }

  void close() {
    skipHoles();
    endMessages();
  }

  @Override
  public Place place() {
    return place;
  }

  @Override
  public long timeNs() {
    return timeNs;
  }

  private void endMessages() {
    if (splitter != null) {
      splitter.finish();
      splitter = null;
    }
  }

  private void drain() {
    while (!held.isEmpty() && held.firstKey() <= delivered) {
      Map.Entry<Long, Segment> next = held.pollFirstEntry();
      Segment segment = next.getValue();
      heldBytes -= segment.data.length + OVERHEAD_BYTES;
      long repeated = delivered - next.getKey();
      if (repeated < segment.data.length) {
        delivered += segment.data.length - repeated;
        deliver(segment, (int) repeated);
      }
    }
  }

  private void deliver(Segment segment, int from) {
    place = segment.place;
    timeNs = Math.max(timeNs, segment.timeNs);
    byte[] data = segment.data;
    if (splitter == null) {
      splitter =
          DatagramSplitter.startsWithDatagram(data, from, data.length, flows::recognises)
              ? new DatagramSplitter(flows, problems, this)
              : new FixScanner(flows, problems, this);
    }
    splitter.accept(data, from, data.length);
  }
}
