package dev.lonja.internal.journal;

import static java.util.Objects.requireNonNull;

import dev.lonja.internal.codec.ByteWriter;
import dev.lonja.internal.log.LogReader;
import dev.lonja.internal.log.Ring;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Carries inputs from the core thread to the journal's writer. Each entry has the position that the
 * log had reached, so the writer can put inputs and events back into their exact order. The core
 * thread appends and never waits, and one other thread reads.
 *
 * <p>A read or a call of the engine is copied, and costs no allocation. The other inputs are rare
 * and may be larger than the ring, so they wait beside the ring as the objects that they already
 * are.
 */
final class InputRing {
  /** What an entry is. */
  enum Kind {
    RECEIVED,
    CALL,
    TIMER,
    OBJECT,
    /** All that was received up to the entry's time has been published. */
    TICK,
    /** A tick that has a block written even if nothing has happened. */
    SYNC,
    /** The same, at the end of the recording. */
    LAST
  }

  private record Held(long position, Input input) {}

  private static final Kind[] KINDS = Kind.values();
  private static final int MAX_HELD = 1 << 16;

  // The head of an entry. The bytes of a read or of a tick follow it.
  private static final int KIND_AT = 0;
  private static final int FEED_AT = 4;
  private static final int DETAIL_AT = 8;
  private static final int LENGTH_AT = 12;
  private static final int TIME_AT = 16;
  private static final int LOG_AT = 24;
  private static final int HEAD_BYTES = 32;

  private final Ring ring;
  private final Ring log;
  private final AtomicLong end = new AtomicLong();
  private final Queue<Held> held = new ConcurrentLinkedQueue<>();
  private final AtomicInteger heldCount = new AtomicInteger();
  private volatile String[] feeds = {};

  // The core thread owns these.
  private final ByteBuffer newHead = ByteBuffer.allocate(HEAD_BYTES);
  private final ByteBuffer tick = ByteBuffer.allocate(2 * Long.BYTES);

  InputRing(long bytes, Ring log) {
    ring = Ring.offHeap(bytes);
    this.log = log;
  }

  /**
   * Appends an entry.
   *
   * @param detail the link of a read, or the ordinal of a call
   */
  @SuppressWarnings("EnumOrdinal") // The number never leaves this process.
  void append(Kind kind, String feed, int detail, long timeNs, byte[] bytes, int length) {
    newHead
        .putInt(KIND_AT, kind.ordinal())
        .putInt(FEED_AT, numberOf(feed))
        .putInt(DETAIL_AT, detail)
        .putInt(LENGTH_AT, length)
        .putLong(TIME_AT, timeNs)
        .putLong(LOG_AT, log.end());
    ring.append(newHead.array(), HEAD_BYTES);
    if (length > 0) {
      ring.append(bytes, length);
    }
    end.setRelease(ring.end());
  }

  void append(Kind kind, String feed, int detail, long timeNs) {
    append(kind, feed, detail, timeNs, newHead.array(), 0);
  }

  void append(Input input) {
    if (heldCount.incrementAndGet() > MAX_HELD) {
      takeHeld();
    }
    held.add(new Held(end.getPlain(), input));
    append(Kind.OBJECT, "", 0, input.timeNs());
  }

  void appendTick(Kind kind, long timeNs, long seq, long runningNs) {
    append(
        kind,
        "",
        0,
        timeNs,
        tick.putLong(0, seq).putLong(Long.BYTES, runningNs).array(),
        tick.capacity());
  }

  /** The position after the last whole entry. */
  long end() {
    return end.get();
  }

  /** Whether the entry at a position has been overwritten. */
  boolean hasLost(long position) {
    return ring.start() > position;
  }

  private int numberOf(String feed) {
    String[] known = feeds;
    for (int number = 0; number < known.length; number++) {
      if (known[number].equals(feed)) {
        return number;
      }
    }
    String[] more = Arrays.copyOf(known, known.length + 1);
    more[known.length] = feed;
    feeds = more;
    return known.length;
  }

  private @Nullable Held takeHeld() {
    Held oldest = held.poll();
    heldCount.addAndGet(oldest == null ? 0 : -1);
    return oldest;
  }

  /** Reads one entry at a time. */
  final class Reader {
    /** The bytes of the entry in hand. */
    final ByteWriter bytes = new ByteWriter();

    private final ByteBuffer head = ByteBuffer.allocate(HEAD_BYTES);
    private @Nullable Held object;
    private long position;

    LogReader.Result next() {
      if (position == end.get()) {
        return LogReader.Result.NOTHING;
      }
      if (!ring.read(position, head.array(), HEAD_BYTES)) {
        return LogReader.Result.LAPPED;
      }
      int length = head.getInt(LENGTH_AT);
      object = kind() == Kind.OBJECT ? takeHeld() : null;
      if ((kind() == Kind.OBJECT && (object == null || object.position != position))
          || (length > 0 && !ring.read(position + HEAD_BYTES, bytes.resize(length), length))) {
        return LogReader.Result.LAPPED;
      }
      bytes.resize(length);
      position += HEAD_BYTES + length;
      return LogReader.Result.RECORD;
    }

    /** Goes to the end, and hands over those of the objects on the way that are still held. */
    void skipToEnd(Consumer<Input> skipped) {
      position = end.get();
      if (object != null) {
        skipped.accept(object.input);
      }
      object = null;
      for (Held next; (next = held.peek()) != null && next.position < position; ) {
        takeHeld();
        skipped.accept(next.input);
      }
    }

    /** The position after the entry in hand. */
    long position() {
      return position;
    }

    Kind kind() {
      return KINDS[head.getInt(KIND_AT)];
    }

    String feed() {
      return feeds[head.getInt(FEED_AT)];
    }

    int detail() {
      return head.getInt(DETAIL_AT);
    }

    long timeNs() {
      return head.getLong(TIME_AT);
    }

    /** Where the log ended when the entry was appended. */
    long logPosition() {
      return head.getLong(LOG_AT);
    }

    /** The input of an {@code OBJECT}, which is given only once. */
    Input takeObject() {
      Input input = requireNonNull(object).input;
      object = null;
      return input;
    }

    /** For a tick, the last number that the log had given out. */
    long seq() {
      return ByteBuffer.wrap(bytes.array()).getLong(0);
    }

    /** For a tick, how long the run had lasted by the monotonic clock. */
    long runningNs() {
      return ByteBuffer.wrap(bytes.array()).getLong(Long.BYTES);
    }
  }
}
