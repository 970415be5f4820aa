package dev.lonja.internal.bars;

import static dev.lonja.internal.bars.BarMakerTest.flags;
import static dev.lonja.internal.model.Times.SECOND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lonja.internal.fanout.Frame;
import dev.lonja.internal.fanout.Hub;
import dev.lonja.internal.fanout.HubLimits;
import dev.lonja.internal.fanout.Outlet;
import dev.lonja.internal.fanout.Refusal;
import dev.lonja.internal.fanout.Selection;
import dev.lonja.internal.fanout.Subscriber;
import dev.lonja.internal.fanout.Subscription;
import dev.lonja.internal.model.EventType;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Times;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** Bars as facts on a hub. */
class BarsTest {
  private static final byte[] AFRESH = {};

  private Hub hub = hub(1, 100, 5);
  private int streams;

  private static final class Chart implements Outlet {
    final List<String> bars = new ArrayList<>();
    Subscriber subscriber;
    byte[] cursor;
    boolean ready = true;
    long lastSeq;

    @Override
    public boolean isReady() {
      return ready;
    }

    @Override
    public void send(Frame frame) {
      for (int i = 0; i < frame.size(); i++) {
        assertThat(frame.seq(i)).isGreaterThan(lastSeq);
        lastSeq = frame.seq(i);
        bars.add(BarMakerTest.describe(frame.entry(i).event()));
      }
      cursor = frame.cursor().encode();
    }

    @Override
    public void fail(Refusal why) {
      throw why;
    }
  }

  @Test
  void eachReaderGetsItsOwnIntervalAndTheBarUnderWayIsWhole() {
    trade(11, 21);
    Chart tens = open(10, AFRESH, 22);
    Chart minutes = open(60, AFRESH, 22);
    Chart none = open(0, AFRESH, 22);
    trade(23);
    assertThat(hub.nextWakeNs()).isLessThanOrEqualTo(30 * SECOND + BarMaker.GRACE_NS);
    flush(61);
    assertThat(tens.bars).containsExactly("20: 21 23 21 23 2@22 in 2");
    assertThat(minutes.bars).containsExactly("0: 11 23 11 23 3@18.333333333 in 3 incomplete");
    assertThat(none.bars).isEmpty();
  }

  @Test
  void aBarThatWasDueBeforeAReaderJoinedIsNotItsOwnThoughTheTimerIsLate() {
    Chart early = open(10, AFRESH, 10);
    trade(11);
    Chart late = open(10, AFRESH, 21);
    assertThat(flags(early.bars)).containsExactly("10");
    assertThat(late.bars).isEmpty();
  }

  @Test
  void aBarThatBeganBeforeTheFactsKeptIsIncomplete() {
    trade(LongStream.range(60, 170).toArray());
    Chart chart = open(60, AFRESH, 170);
    hub.publish(BarMakerTest.cancel(BarMakerTest.id("100")), "x", 171 * SECOND);
    flush(181);
    assertThat(flags(chart.bars)).containsExactly("60 corrected incomplete", "120");
  }

  @Test
  void theLastReaderComesBackToEveryBarThatItMissedOnceAndInOrder() {
    Chart first = open(10, AFRESH, 10);
    trade(11, 21);
    hub.unsubscribe(first.subscriber);
    trade(31);
    hub.publish(BarMakerTest.cancel(BarMakerTest.id("11")), "x", 32 * SECOND);
    flush(33);
    Chart second = open(10, first.cursor, 34);
    flush(41);
    assertThat(flags(first.bars)).containsExactly("10");
    assertThat(flags(second.bars)).containsExactly("20", "10 corrected", "30");
  }

  @Test
  void aReaderWhoComesBackAfterTheBarsHaveStoppedIsToldSo() {
    Chart first = open(10, AFRESH, 10);
    trade(11, 21, 31, 39);
    hub.unsubscribe(first.subscriber);
    flush(3700);
    assertThat(hub.nextWakeNs()).isEqualTo(Times.NEVER);
    assertThat(flags(open(10, first.cursor, 3701).bars)).containsExactly("30", "CURSOR_EXPIRED");
  }

  @Test
  void anotherServerMakesUpTheMissedBarsFromItsOwnTrades() {
    Chart first = open(10, AFRESH, 10);
    trade(11, 21, 28);
    hub = hub(2, 100, 5);
    trade(11, 21, 28, 29, 31);
    assertThat(open(10, first.cursor, 41).bars)
        .containsExactly("20: 21 29 21 29 3@26 in 3", "30: 31 31 31 31 1@31 in 1");
  }

  @Test
  void aSlowReaderLosesTheOldestBarsWithAGap() {
    Chart chart = open(1, AFRESH, 10);
    chart.ready = false;
    trade(LongStream.range(10, 20_000).toArray());
    chart.ready = true;
    hub.onReady(chart.subscriber);
    flush(20_001);
    assertThat(flags(chart.bars)).startsWith("SLOW_READER").endsWith("19999").hasSizeLessThan(5000);
  }

  @Test
  void aNewIntervalBeyondTheLimitTakesAnIdleOnesPlaceOrIsRefused() {
    List<Chart> charts =
        LongStream.range(1, 100)
            .filter(seconds -> 86_400 % seconds == 0)
            .limit(Bars.MAX_INTERVALS)
            .mapToObj(seconds -> open(seconds, AFRESH, 10))
            .toList();
    assertThatThrownBy(() -> open(3600, AFRESH, 10)).hasMessageContaining("in ms: [1000, 2000,");
    hub.unsubscribe(charts.get(0).subscriber);
    assertThat(open(3600, AFRESH, 10).cursor).isNotNull();
  }

  private static Hub hub(long epoch, int facts, long liveAtSecond) {
    Hub hub = new Hub(epoch, new HubLimits(100, facts));
    hub.publish(BarMakerTest.status(FeedStatus.State.LIVE), "x", liveAtSecond * SECOND);
    return hub;
  }

  private Chart open(long intervalSeconds, byte[] cursor, long second) {
    Bars.on(hub);
    Chart chart = new Chart();
    Subscription bars =
        new Subscription(
            Selection.of(List.of("X:A"), List.of()),
            Set.of(EventType.BAR),
            1,
            Subscription.Conflation.WHEN_SLOW,
            0,
            intervalSeconds * SECOND);
    chart.subscriber = hub.subscribe("s" + streams++, bars, cursor, chart, second * SECOND);
    flush(second);
    return chart;
  }

  /** One contract at each of these seconds, which is also its price and its key. */
  private void trade(long... seconds) {
    for (long second : seconds) {
      hub.publish(
          BarMakerTest.print("" + second, "1@" + second, second).build(), "x", second * SECOND);
      flush(second);
    }
  }

  private void flush(long second) {
    do {
      hub.flush(second * SECOND);
    } while (hub.hasWork());
  }
}
