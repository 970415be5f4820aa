package dev.lonja.internal.log;

import dev.lonja.internal.records.EventRecord;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;
import org.agrona.BitUtil;
import org.agrona.concurrent.UnsafeBuffer;

/**
 * Records end to end in a circular buffer. One thread appends, and never waits: it overwrites the
 * oldest records. Any thread may read at a position, which is a count of all the bytes before. A
 * reader copies a record first, and then checks that the writer has not reached it meanwhile.
 */
public final class Ring {
  /** What {@link #readHead} copies at first: enough for the subject of almost any record. */
  private static final int HEAD_BYTES = EventRecord.FIXED_BYTES + 48;

  private static final int FIRST_HEAP_BYTES = 1 << 14;

  private final int maxBytes;
  private final AtomicLong start = new AtomicLong();
  private final AtomicLong end = new AtomicLong();
  private volatile UnsafeBuffer buffer;
  private LongSupplier oldestNeeded = () -> Long.MAX_VALUE;
  private long nextCheck;

  private Ring(UnsafeBuffer buffer, int maxBytes) {
    this.buffer = buffer;
    this.maxBytes = maxBytes;
  }

  /** A ring outside the heap, of the largest power of two within the size. */
  public static Ring offHeap(long bytes) {
    int capacity = capacityWithin(bytes);
    return new Ring(new UnsafeBuffer(ByteBuffer.allocateDirect(capacity)), capacity);
  }

  /** A small ring on the heap, which grows towards the size while its records are needed. */
  public static Ring growing(long bytes) {
    return new Ring(new UnsafeBuffer(new byte[FIRST_HEAP_BYTES]), capacityWithin(bytes));
  }

  /** Adds a reader, from whose position a ring that can still grow must keep its records. */
  public void keepFrom(LongSupplier position) {
    LongSupplier others = oldestNeeded;
    oldestNeeded = () -> Math.min(others.getAsLong(), position.getAsLong());
  }

  /** The memory that the ring takes now. */
  int capacity() {
    return buffer.capacity();
  }

  public int maxBytes() {
    return maxBytes;
  }

  /** No byte before this position can be read any more. */
  public long start() {
    return start.get();
  }

  /** The position at which the next record will be. */
  public long end() {
    return end.get();
  }

  public void append(byte[] record, int length) {
    long position = end.getPlain();
    if (position + length > nextCheck) {
      growIfNeeded(position, length);
    }
    UnsafeBuffer to = buffer;
    start.setOpaque(Math.max(start.getPlain(), position + length - to.capacity()));
    VarHandle.storeStoreFence();
    put(to, position, record, length);
    end.setRelease(position + length);
  }

  /** Copies bytes from before the {@link #end}, and says whether they were still whole. */
  public boolean read(long position, byte[] into, int length) {
    UnsafeBuffer from = buffer;
    int offset = (int) position & (from.capacity() - 1);
    int first = Math.min(length, from.capacity() - offset);
    from.getBytes(offset, into, 0, first);
    if (first < length) {
      from.getBytes(0, into, first, length - first);
    }
    VarHandle.loadLoadFence();
    return position >= start.get();
  }

  /** Copies a record from before the {@link #end}, and says whether it was still whole. */
  public boolean read(long position, EventRecord into) {
    return read(position, into.bytes(), EventRecord.FIXED_BYTES) && readRest(position, into);
  }

  /** Copies a record as far as its subject, which is enough to tell who wants the record. */
  public boolean readHead(long position, EventRecord into) {
    return read(position, into.reserve(HEAD_BYTES), HEAD_BYTES)
        && (into.sourceOffset() <= HEAD_BYTES || readRest(position, into));
  }

  /** Completes a record whose head has been read. */
  public boolean readRest(long position, EventRecord into) {
    int length = into.length();
    return read(position, into.reserve(length), length);
  }

  private void growIfNeeded(long position, int length) {
    int capacity = buffer.capacity();
    long kept = position - Math.max(start.getPlain(), Math.min(position, oldestNeeded.getAsLong()));
    long wanted = Math.max(2L * length, Math.min(maxBytes, 2 * (kept + length)));
    if (wanted > capacity) {
      capacity = BitUtil.findNextPositivePowerOfTwo((int) wanted);
      byte[] held = new byte[(int) (position - start.getPlain())];
      read(start.getPlain(), held, held.length);
      UnsafeBuffer larger = new UnsafeBuffer(new byte[capacity]);
      put(larger, start.getPlain(), held, held.length);
      buffer = larger;
    }
    nextCheck = position + capacity / 2;
  }

  private static void put(UnsafeBuffer to, long position, byte[] bytes, int length) {
    int offset = (int) position & (to.capacity() - 1);
    int first = Math.min(length, to.capacity() - offset);
    to.putBytes(offset, bytes, 0, first);
    if (first < length) {
      to.putBytes(0, bytes, first, length - first);
    }
  }

  private static int capacityWithin(long bytes) {
    return Integer.highestOneBit((int) Math.max(FIRST_HEAP_BYTES, Math.min(bytes, 1 << 30)));
  }
}
