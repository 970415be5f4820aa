package dev.lonja.internal.grpc;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.InvalidProtocolBufferException;
import dev.lonja.internal.hub.Entry;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Levels;
import dev.lonja.internal.model.Phase;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.testkit.Events;
import dev.lonja.v1.Event;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class EventEncoderTest {
  private final EventEncoder encoder = new EventEncoder();

  @Test
  void aBookWrittenDirectlyReadsLikeOneFromTheBuilders() throws InvalidProtocolBufferException {
    Random random = new Random(1);
    for (int i = 0; i < 500; i++) {
      Phase phase = List.of(Phase.values()).get(i % Phase.values().length);
      Book book =
          new Book(
              InstrumentId.of("X", "Ñ" + i),
              side(random),
              side(random),
              Book.State.LIVE,
              null,
              phase,
              random.nextLong());
      Entry entry = new Entry(book, "feed", 0, random.nextLong(), random.nextInt(3));
      int depth = 1 + random.nextInt(300);
      assertThat(Event.parseFrom(encoder.encode(entry, depth)))
          .isEqualTo(ApiEvents.of(entry, depth));
    }
  }

  @Test
  void anEntryIsEncodedOncePerDepthThatMakesADifference() {
    Entry entry = new Entry(Events.book("X:A", "1@2 1@1 |"), "feed", 1, 1, 0);
    assertThat(encoder.encode(entry, 1))
        .isSameAs(encoder.encode(entry, 1))
        .isNotEqualTo(encoder.encode(entry, 2));
    assertThat(encoder.encode(entry, 2)).isSameAs(encoder.encode(entry, 10));
  }

  private static Levels side(Random random) {
    long[] prices = {Prices.NONE, 0, -1, Long.MAX_VALUE, Long.MIN_VALUE + 1, random.nextLong()};
    long[] values = new long[random.nextInt(random.nextBoolean() ? 4 : 300) * Levels.STRIDE];
    for (int i = 0; i < values.length; i += Levels.STRIDE) {
      values[i] = prices[random.nextInt(prices.length)];
      values[i + 1] = random.nextLong() >>> (1 + random.nextInt(63));
      values[i + 2] =
          random.nextBoolean() ? Sizes.NONE : random.nextLong() >>> (1 + random.nextInt(63));
    }
    return Levels.wrap(values);
  }
}
