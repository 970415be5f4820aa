package dev.lonja.internal.grpc;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.InvalidProtocolBufferException;
import dev.lonja.internal.fanout.Frame;
import dev.lonja.internal.fanout.Hub;
import dev.lonja.internal.fanout.HubLimits;
import dev.lonja.internal.fanout.Outlet;
import dev.lonja.internal.fanout.Refusal;
import dev.lonja.internal.fanout.Selection;
import dev.lonja.internal.fanout.Subscription;
import dev.lonja.internal.log.Entry;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Levels;
import dev.lonja.internal.model.Phase;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.records.EventRecord;
import dev.lonja.internal.records.RecordWriter;
import dev.lonja.internal.testkit.Events;
import dev.lonja.v1.Event;
import dev.lonja.v1.SubscribeResponse;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class EventEncoderTest {
  private final EventEncoder encoder = new EventEncoder(2);

  @Test
  void aBookWrittenDirectlyReadsLikeOneFromTheBuilders() {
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
              random.nextLong(),
              i % 7 == 0,
              null);
      Entry entry = new Entry(book, "feed", 0, random.nextLong(), random.nextInt(3));
      int depth = 1 + random.nextInt(300);
      assertThat(written(entry, depth)).isEqualTo(ApiEvents.of(entry, depth));
      assertThat(written(entry, depth).getBook().getCrossed()).isEqualTo(book.crossed());
    }
  }

  @Test
  void aKeptEncodingServesOnlyItsOwnRecordAndDepth() {
    Hub hub = new Hub(1, HubLimits.DEFAULT);
    List<String> seen = new ArrayList<>();
    Outlet outlet =
        new Outlet() {
          @Override
          public boolean isReady() {
            return true;
          }

          @Override
          public void send(Frame frame) {
            for (int i = 0; i < frame.size(); i++) {
              WireBuffer out = new WireBuffer();
              encoder.write(out, frame.record(i), frame.depth(), frame.seq(i));
              Event event = parse(out);
              seen.add(event.getInstrument() + event.getBook().getBidsCount());
            }
          }

          @Override
          public void fail(Refusal why) {
            throw why;
          }
        };
    hub.publish(Events.book("X:A", "1@2 1@1 |"), "feed", 1);
    hub.publish(Events.book("X:B", "1@2 1@1 |"), "feed", 1);
    hub.publish(Events.book("X:C", "1@2 1@1 |"), "feed", 1);
    for (int depth : new int[] {1, 2, 1, 10}) {
      Selection all = Selection.everything();
      hub.subscribe(
          "s" + hub.subscribers().size(),
          Subscription.of(all).with(all, depth),
          new byte[0],
          outlet,
          1);
    }
    hub.flush(1);

    assertThat(seen)
        .isEqualTo(
            List.of("X:A1 X:B1 X:C1 X:A2 X:B2 X:C2 X:A1 X:B1 X:C1 X:A2 X:B2 X:C2".split(" ")));
  }

  private Event written(Entry entry, int depth) {
    WireBuffer out = new WireBuffer();
    RecordWriter writer = new RecordWriter();
    EventRecord record = writer.write(entry.event(), entry.source(), entry.receivedNs());
    writer.envelope().sizeScale((short) entry.sizeScale());
    encoder.write(out, record, depth, entry.seq());
    return parse(out);
  }

  private static Event parse(WireBuffer out) {
    try {
      return SubscribeResponse.parser().parseFrom(out.array(), 0, out.length()).getEvents(0);
    } catch (InvalidProtocolBufferException e) {
      throw new AssertionError(e);
    }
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
