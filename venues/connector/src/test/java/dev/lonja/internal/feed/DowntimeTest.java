package dev.lonja.internal.feed;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.connector.EarlierRun;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.model.TradeRecap;
import dev.lonja.internal.testkit.Events;
import dev.lonja.internal.testkit.FeedRig;
import java.util.Set;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DowntimeTest {
  @ParameterizedTest
  @ValueSource(longs = {0, 6 * Times.HOUR, -6 * Times.HOUR})
  void aReplayedTradeIsHistoryOnlyIfItPrecedesTheEarlierRun(long venueAheadNs) {
    long sinceNs = Times.of(FeedRig.START);
    long nowNs = sinceNs + Times.HOUR;
    Downtime downtime = new Downtime(new EarlierRun(nowNs, sinceNs, Set.of()), true);
    downtime.onSendingTime(nowNs + venueAheadNs, nowNs);
    Trade before =
        Events.trade("X:A", "1", "1@1").timeNs(sinceNs + venueAheadNs - 10 * Times.SECOND).build();
    Trade missed =
        Events.trade("X:A", "2", "1@1").timeNs(sinceNs + venueAheadNs + 10 * Times.SECOND).build();
    assertThat(downtime.sift(before)).isInstanceOf(TradeRecap.class);
    assertThat(downtime.sift(missed)).isEqualTo(missed);
  }
}
