package dev.lonja.internal.bench.micro;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.management.ThreadMXBean;
import dev.lonja.internal.bench.load.FixWire;
import dev.lonja.internal.bench.load.Protocol;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class DecodingTest {
  @ParameterizedTest
  @EnumSource(Protocol.class)
  void theTapeGivesTheTrueBooksLapAfterLapAndTheCheckCanFail(Protocol protocol) throws IOException {
    RecordedReads tape = new RecordedReads(protocol);
    LiveFeed feed = new LiveFeed(protocol, tape);
    assertThat(feed.next(true).size()).isEqualTo(RecordedReads.MESSAGES_PER_READ);
    feed.check();

    for (int i = 0; i < 20; i++) {
      tape.market.nextBook(protocol.wire(tape.market, 1));
    }
    assertThatThrownBy(feed::check).hasMessageContaining("a book is wrong");
  }

  @ParameterizedTest
  @EnumSource(Protocol.class)
  void aBookMessageAllocatesNothing(Protocol protocol) throws IOException {
    LiveFeed feed = new LiveFeed(protocol, new RecordedReads(protocol));
    assertThat(leastBytesOfHundredReads(feed)).isZero();
    feed.check();
  }

  @ParameterizedTest
  @EnumSource(Protocol.class)
  void aHeartbeatAllocatesNothing(Protocol protocol) throws IOException {
    // An INTRA packet with no message is a heartbeat.
    RecordedReads heartbeats =
        new RecordedReads(
            protocol,
            (market, wire) -> {
              if (wire instanceof FixWire fix) {
                fix.heartbeat("probe");
              }
            });
    assertThat(leastBytesOfHundredReads(new LiveFeed(protocol, heartbeats))).isZero();
  }

  /** The first rounds load classes and grow buffers. */
  private static long leastBytesOfHundredReads(LiveFeed feed) {
    ThreadMXBean thread = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    long least = Long.MAX_VALUE;
    for (int round = 0; round < 12; round++) {
      long before = thread.getCurrentThreadAllocatedBytes();
      for (int read = 0; read < 100; read++) {
        feed.next(true);
      }
      least = Math.min(least, thread.getCurrentThreadAllocatedBytes() - before);
    }
    return least;
  }
}
