package dev.lonja.internal.codec;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.log.EventLog;
import dev.lonja.internal.log.Topic;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.EventType;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.RandomEvents;
import dev.lonja.internal.records.EventRecord;
import dev.lonja.internal.schema.EnvelopeDecoder;
import dev.lonja.internal.testkit.Events;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class EventCodecTest {
  private static final int ALL_SLOTS = 15;

  private final EventLog log = EventLog.offHeap(7, 16);
  private final BlockEncoder encoder = new BlockEncoder(log.store());
  private final List<List<?>> written = new ArrayList<>();

  @Test
  void everyRecordComesBackInOrderWithItsRunAndItsVenuePosition() throws IOException {
    RandomEvents random = new RandomEvents(1);
    LaneDecoder decoder = new LaneDecoder(id -> true, 7);
    List<List<?>> read = new ArrayList<>();
    for (int block = 0; block < 20; block++) {
      read.addAll(read(decoder, randomBlock(random, 500), false));
      if (block % 3 == 0) {
        decoder.skipState(sectionsOf(checkpoint()), ALL_SLOTS);
      }
    }

    assertThat(written.stream().map(parts -> ((Event) parts.get(0)).type()).distinct())
        .containsExactlyInAnyOrder(EventType.values());
    assertThat(read).isEqualTo(written);
  }

  @Test
  void aCheckpointIsTheStateOfTheStoreAndTheBlocksAfterItNeedNothingEarlier() throws IOException {
    RandomEvents random = new RandomEvents(2);
    for (int round = 0; round < 50; round++) {
      randomBlock(random, 100);
      List<List<?>> state = new ArrayList<>();
      EventRecord record = new EventRecord();
      log.store()
          .forEach(
              topic -> {
                for (int slot = 0; slot < Topic.SLOTS; slot++) {
                  if (topic.read(slot, record)) {
                    state.add(parts(record.event(), record));
                  }
                }
              });
      LaneDecoder decoder = new LaneDecoder(id -> true, 7);
      assertThat(read(decoder, checkpoint(), true)).containsExactlyInAnyOrderElementsOf(state);
      written.clear();
      assertThat(read(decoder, randomBlock(random, 50), false)).isEqualTo(written);
    }
  }

  @Test
  void oneInstrumentIsReadFromItsOwnLanesAlone() throws IOException {
    for (int i = 0; i < 3_000; i++) {
      append(
          i % 7 == 0
              ? Events.trade("X:I" + i % 100, "" + i, "1@1").build()
              : Events.book("X:I" + i % 100, i + 1 + "@1 |"),
          "f",
          i);
    }
    byte[][] block = takeBlock();
    Predicate<InstrumentId> wanted = InstrumentId.parse("X:I42")::equals;
    Set<Integer> opened = new HashSet<>();
    new LaneDecoder(wanted, 7)
        .begin(
            section -> {
              opened.add(section);
              return new ByteReader(block[section]);
            },
            false,
            ALL_SLOTS);

    assertThat(opened).as("the names, the markets, one lane of state and one of facts").hasSize(4);
    assertThat(read(new LaneDecoder(wanted, 7), block, false))
        .hasSize(30)
        .isEqualTo(
            written.stream()
                .filter(parts -> wanted.test(((Event) parts.get(0)).instrument()))
                .toList());
  }

  @Test
  void aChangeOfOneLevelTakesFewBytesAndNoAllocationToWriteOrToRead() throws IOException {
    List<EventRecord> records = new ArrayList<>();
    for (int i = 0; i < 20_000; i++) {
      Book book =
          Events.book("X:I" + i % 50, "5@100 " + (i + 1) + "@99 7@98 8@97 | 5@101 6@102 7@103");
      records.add(
          new EventRecord()
              .set(log.append(log.topicFor(book.instrument(), 0), book, "f", i * 10_000L)));
    }
    LaneDecoder decoder = new LaneDecoder(id -> true, 7);
    records.subList(0, 10_000).forEach(encoder::write);
    read(decoder, takeBlock(), false);
    List<EventRecord> rest = records.subList(10_000, 20_000);

    long before = allocated();
    rest.forEach(encoder::write);
    long writing = allocated() - before;
    assertThat(encoder.bytes()).isLessThan(22 * rest.size());
    BlockDecoder.Sections block = sectionsOf(takeBlock());
    long sizes = 0;
    before = allocated();
    for (decoder.begin(block, false, ALL_SLOTS);
        decoder.hasNext();
        sizes += decoder.book().bids().size(1)) {
      decoder.take();
    }
    long reading = allocated() - before;

    assertThat(sizes).isEqualTo((10_001L + 20_000) * 5_000);
    assertThat(List.of(writing, reading)).allMatch(bytes -> bytes < 4L * rest.size());
  }

  @Test
  void damagedBytesRaiseNothingButMalformedException() throws IOException {
    byte[][] good = randomBlock(new RandomEvents(3), 40);
    Random random = new Random(3);
    int refused = 0;
    for (int round = 0; round < 5_000; round++) {
      byte[][] bad = good.clone();
      int section =
          Stream.generate(() -> random.nextInt(good.length))
              .filter(i -> good[i].length > 0)
              .findFirst()
              .orElseThrow();
      bad[section] =
          Arrays.copyOf(
              good[section],
              round % 4 == 0 ? 1 + random.nextInt(good[section].length) : good[section].length);
      bad[section][random.nextInt(bad[section].length)] = (byte) random.nextInt();
      try {
        LaneDecoder decoder = new LaneDecoder(id -> true, 7);
        for (decoder.begin(sectionsOf(bad), false, ALL_SLOTS); decoder.hasNext(); ) {
          decoder.take();
          assertThat(decoder.book() != null ? decoder.book().toBook() : decoder.record().type())
              .isNotNull();
        }
      } catch (MalformedException e) {
        refused++;
      }
    }
    assertThat(refused).isBetween(1_500, 4_900);
  }

  private byte[][] randomBlock(RandomEvents random, int events) {
    for (int i = 0; i < events; i++) {
      String source = random.text();
      log.setVenuePosition(source, random.number(), random.number());
      log.setSeq(log.seq() + (i % 50 == 0 ? 1L << 33 : 0));
      append(random.next(), source, random.number());
    }
    return takeBlock();
  }

  private void append(Event event, String source, long receivedNs) {
    EventRecord record =
        event.instrument() == null
            ? log.appendForMarket(event, source, 0)
            : log.append(
                log.topicFor(event.instrument(), 0),
                event,
                source,
                event instanceof Instrument ? 0 : receivedNs);
    if (record != null) {
      written.add(parts(event, record));
      encoder.write(record);
    }
  }

  private byte[][] checkpoint() {
    encoder.beginState(log.seq());
    boolean more = true;
    while (more) {
      more = encoder.writeState();
    }
    return takeBlock();
  }

  private byte[][] takeBlock() {
    byte[][] block = Stream.of(encoder.sections()).map(ByteWriter::toArray).toArray(byte[][]::new);
    encoder.clear();
    return block;
  }

  private static BlockDecoder.Sections sectionsOf(byte[][] block) {
    return section -> new ByteReader(block[section]);
  }

  private static List<List<?>> read(LaneDecoder decoder, byte[][] block, boolean isState)
      throws IOException {
    List<List<?>> read = new ArrayList<>();
    for (decoder.begin(sectionsOf(block), isState, ALL_SLOTS); decoder.hasNext(); ) {
      decoder.take();
      EventRecord record = decoder.record();
      read.add(parts(decoder.book() != null ? decoder.book().toBook() : record.event(), record));
    }
    return read;
  }

  private static List<?> parts(Event event, EventRecord record) {
    EnvelopeDecoder envelope = record.envelope();
    return List.of(
        event,
        record.source(),
        record.seq(),
        record.receivedNs(),
        record.sizeScale(),
        envelope.run(),
        envelope.venueSession(),
        envelope.venueNumber());
  }

  private static long allocated() {
    return ((com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean())
        .getCurrentThreadAllocatedBytes();
  }
}
