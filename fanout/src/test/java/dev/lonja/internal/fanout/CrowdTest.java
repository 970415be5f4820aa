package dev.lonja.internal.fanout;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.model.Times;
import dev.lonja.internal.testkit.Events;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** What many streams that join at once cost, counted in slices of work. */
class CrowdTest {
  private static final Subscription EVERYTHING = Subscription.of(Selection.everything());
  private static final byte[] NO_CURSOR = {};

  private final Hub hub = new Hub(7, HubLimits.DEFAULT);
  private long nowNs = Times.SECOND;
  private int trades;

  @Test
  void aRecentCursorDoesNotCostAPassOverAllFacts() {
    for (int round = 0; round < 3; round++) {
      trade(30_000);
      Reader first = join(NO_CURSOR);
      flushAll();
      hub.unsubscribe(first.subscriber);
      trade(1000);

      Reader resumed = join(first.cursor);
      assertThat(flushAll()).isLessThan(8);
      assertThat(resumed.take())
          .isEqualTo(IntStream.range(trades - 1000, trades).mapToObj(i -> "trade " + i).toList());
      hub.unsubscribe(resumed.subscriber);
    }
  }

  @Test
  void aStreamThatIsBehindCatchesUpWhileACrowdJoins() {
    Reader steady = join(NO_CURSOR);
    flushAll();
    steady.ready = false;
    for (int i = 0; i < 3000; i++) {
      hub.publish(Events.book("X:N" + i, "1@1 |"), "f", nowNs);
    }
    flushAll();
    nowNs += Times.SECOND;
    IntStream.range(0, 100).forEach(i -> join(NO_CURSOR));
    steady.ready = true;
    hub.onReady(steady.subscriber);

    IntStream.range(0, 20).forEach(slice -> hub.flush(nowNs));
    assertThat(steady.take()).hasSize(3000);
  }

  private Reader join(byte[] cursor) {
    Reader reader = new Reader();
    reader.subscriber = hub.subscribe("stream " + hub.seq(), EVERYTHING, cursor, reader, nowNs);
    return reader;
  }

  private void trade(int count) {
    for (int i = 0; i < count; i++) {
      hub.publish(Events.trade("X:A", String.valueOf(trades++), "1@1").build(), "f", nowNs);
    }
  }

  private int flushAll() {
    int slices = 0;
    for (; hub.hasWork(); slices++) {
      hub.flush(nowNs);
    }
    return slices;
  }
}
