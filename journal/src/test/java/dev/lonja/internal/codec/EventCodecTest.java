package dev.lonja.internal.codec;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.log.Entry;
import dev.lonja.internal.model.EventType;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.RandomEvents;
import dev.lonja.internal.testkit.Events;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class EventCodecTest {
  @Test
  void everyFieldOfEveryEventComesBack() {
    List<Entry> written = entries(1, 20_000);
    assertThat(written.stream().map(entry -> entry.event().type()).distinct())
        .containsExactlyInAnyOrderElementsOf(
            EnumSet.complementOf(EnumSet.of(EventType.TRADE_RECAP, EventType.PUBLISHED_EARLIER)));
    assertThat(read(write(written), id -> true)).isEqualTo(parts(written.stream()));
  }

  @Test
  void oneInstrumentIsReadWithoutTheOthers() {
    List<Entry> written = entries(2, 5_000);
    Predicate<InstrumentId> wanted = id -> id == null || id.symbol().equals("A 1");
    assertThat(read(write(written), wanted))
        .isEqualTo(parts(written.stream().filter(e -> wanted.test(e.event().instrument()))));
  }

  @Test
  void wordsBeyondTheTableAreSpeltOut() {
    List<Entry> written =
        IntStream.range(0, Layout.MAX_WORDS + 10)
            .mapToObj(i -> new Entry(Events.book("X:A", "1@1 |"), "feed " + i, i, 0, 0))
            .toList();
    assertThat(read(write(written), id -> true)).isEqualTo(parts(written.stream()));
  }

  @Test
  void damagedBytesRaiseNothingButMalformedException() {
    byte[] good = write(entries(3, 30));
    Random random = new Random(3);
    int refused = 0;
    for (int round = 0; round < 5_000; round++) {
      byte[] bad = Arrays.copyOf(good, 1 + random.nextInt(good.length));
      bad[random.nextInt(bad.length)] = (byte) random.nextInt();
      try {
        read(bad, id -> true);
      } catch (MalformedException e) {
        refused++;
      }
    }
    assertThat(refused).isGreaterThan(4_000);
  }

  private static byte[] write(List<Entry> entries) {
    ByteWriter out = new ByteWriter();
    EventWriter writer = new EventWriter();
    entries.forEach(entry -> writer.write(out, entry));
    return out.toArray();
  }

  private static List<List<?>> read(byte[] bytes, Predicate<InstrumentId> wanted) {
    ByteReader in = new ByteReader(bytes);
    EventReader reader = new EventReader(wanted, new HashMap<>());
    List<Entry> entries = new ArrayList<>();
    while (in.hasMore()) {
      entries.add(reader.read(in));
    }
    return parts(entries.stream().filter(Objects::nonNull));
  }

  private static List<List<?>> parts(Stream<Entry> entries) {
    return entries
        .<List<?>>map(e -> List.of(e.event(), e.source(), e.seq(), e.receivedNs(), e.sizeScale()))
        .toList();
  }

  private static List<Entry> entries(long seed, int count) {
    RandomEvents random = new RandomEvents(seed);
    return Stream.generate(random::next)
        .filter(event -> Layout.TYPES.contains(event.type()))
        .map(
            event ->
                new Entry(
                    event,
                    random.text(),
                    random.number(),
                    random.number(),
                    (int) (random.number() & 1)))
        .limit(count)
        .toList();
  }
}
