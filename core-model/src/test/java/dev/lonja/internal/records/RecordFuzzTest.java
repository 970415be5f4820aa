package dev.lonja.internal.records;

import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import com.sun.management.ThreadMXBean;
import dev.lonja.internal.model.BookSide;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.EventType;
import dev.lonja.internal.model.RandomEvents;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.provider.MethodSource;

class RecordFuzzTest {
  private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();

  /** Room for an exception with its stack trace. */
  private static final int SPARE_BYTES = 64 << 10;

  private static final int[] HOSTILE_NUMBERS = {
    0, -1, 1 << 24, Integer.MAX_VALUE, Integer.MIN_VALUE
  };

  private final EventRecord record = new EventRecord();

  static Stream<byte[]> records() {
    RandomEvents random = new RandomEvents(1);
    RecordWriter writer = new RecordWriter();
    return Stream.of(Event.class.getPermittedSubclasses())
        .flatMap(kind -> Stream.of(kind, kind))
        .map(
            kind ->
                RecordTest.bytesOf(
                    writer.write(random.next(kind.asSubclass(Event.class)), "feed", 1)));
  }

  @MethodSource("records")
  @FuzzTest(maxDuration = "10m")
  void anyBytesAreReadOrRefusedWithLittleAllocation(byte[] bytes) {
    isRead(bytes == null ? new byte[0] : bytes);
  }

  @Test
  void goodRecordsWithBytesChangedAtRandomAreReadOrRefused() {
    Random random = new Random(7);
    int refused = 0;
    for (byte[] good : records().toList()) {
      assertThat(isRead(good)).isTrue();
      for (int round = 0; round < 500; round++) {
        byte[] bytes = good.clone();
        bytes[random.nextInt(bytes.length)] = (byte) random.nextInt(256);
        ByteBuffer.wrap(bytes)
            .order(ByteOrder.LITTLE_ENDIAN)
            .putInt(
                random.nextInt(bytes.length - 3),
                HOSTILE_NUMBERS[random.nextInt(HOSTILE_NUMBERS.length)]);
        refused += isRead(bytes) ? 0 : 1;
      }
    }
    assertThat(refused).isGreaterThan(1000);
  }

  private boolean isRead(byte[] bytes) {
    // The first reading may load classes, so only the second is measured.
    read(bytes, record);
    long before = THREADS.getCurrentThreadAllocatedBytes();
    boolean isRead = read(bytes, new EventRecord());
    long allocated = THREADS.getCurrentThreadAllocatedBytes() - before;
    assertThat(allocated).isLessThan(SPARE_BYTES + 100L * bytes.length);
    return isRead;
  }

  private static boolean read(byte[] bytes, EventRecord record) {
    try {
      record.load(bytes, 0, bytes.length);
      record.source();
      record.market();
      if (record.type() == EventType.BOOK) {
        BookRecord book = new BookRecord().wrap(record);
        assertThat(book.asksOffset() + book.asksDepth() * BookSide.LEVEL_BYTES)
            .isBetween(0, record.length());
      }
      return record.event().type() == record.type();
    } catch (IllegalArgumentException e) {
      assertThat(e.getMessage()).isNotBlank();
      return false;
    }
  }
}
