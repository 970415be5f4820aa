package dev.lonja.internal.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.model.TradeBuilder;
import dev.lonja.internal.testkit.Events;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Bars are on Lonja's clock, whatever the venue's clock says. */
class WrongClockBarsTest {
  private static final long BAR_NS = 10 * Times.SECOND;

  private final EngineRig rig = new EngineRig(EngineConfig.of(EngineRig.SOURCES.subList(1, 2)));
  private final long startNs = rig.nowNs;

  @ParameterizedTest
  @ValueSource(longs = {-6 * 3600, -30, 0, 30, 6 * 3600})
  void liveAndRecoveredTradesGoIntoTheBarsInWhichTheyWereMade(long aheadSeconds) {
    rig.set("intra", FeedStatus.State.LIVE);
    rig.advance(Duration.ofSeconds(5));
    rig.send("intra", made("1", 5 + aheadSeconds).build());
    rig.set("intra", FeedStatus.State.RECOVERING);
    rig.advance(Duration.ofSeconds(200));
    rig.send("intra", made("2", 25 + aheadSeconds).build());
    rig.set("intra", FeedStatus.State.LIVE);
    rig.send("intra", made("3", 205 + aheadSeconds).build());

    assertThat(barStarts()).containsExactly(0L, 20L, 200L);
    assertThat(rig.all(Trade.class).get(0).timeNs())
        .isEqualTo(startNs + (5 + aheadSeconds) * Times.SECOND);
  }

  @Test
  void aBlockThatIsReportedLateShowsNoWrongClock() {
    rig.set("intra", FeedStatus.State.LIVE);
    rig.advance(Duration.ofMinutes(15));
    rig.send("intra", made("1", 25).setsLast(false).build());

    assertThat(barStarts()).containsExactly(20L);
  }

  private TradeBuilder made(String number, long second) {
    return Events.trade(EngineRig.ID, number, "1@1")
        .venueId(number)
        .timeNs(startNs + second * Times.SECOND);
  }

  /** In seconds from the start. */
  private List<Long> barStarts() {
    return rig.bars(BAR_NS).stream().map(bar -> (bar.startNs() - startNs) / Times.SECOND).toList();
  }
}
