package dev.lonja.internal.engine;

import static dev.lonja.internal.engine.EngineRig.ID;
import static dev.lonja.internal.model.FeedStatus.State.CLOSED;
import static dev.lonja.internal.model.FeedStatus.State.DOWN;
import static dev.lonja.internal.model.FeedStatus.State.LIVE;
import static dev.lonja.internal.testkit.Events.book;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.testkit.Events;
import java.time.Duration;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** MexFix is live first, and INTRA takes over after a late start. */
class HandoverTest {
  private final EngineRig rig = new EngineRig();
  private long madeNs;
  private long fixHeardNs;

  @BeforeEach
  void intraTakesOver() {
    rig.set("fix", LIVE);
    rig.send("fix", book(ID, "5@100 |"));
    madeNs = rig.nowNs;
    fixHeardNs = rig.nowNs;
    Reason late = new Reason(Reason.Code.AWAITING_REFRESH, "joined late");
    rig.send("intra", Gap.ofMarket("XEMD", late, madeNs, madeNs, Sizes.NONE), book(ID, "5@100 |"));
    rig.set("intra", LIVE);
    assertThat(rig.shown()).startsWith("LIVE intra");
  }

  @Test
  void thereIsNoGapIfTheOldSourceGoesOnAndHasNothingMore() {
    rig.send("fix", Events.trade(ID, "v2", "2@100").timeNs(madeNs).build());
    rig.send("intra", Events.trade(ID, "1", "2@100").venueId("1").timeNs(madeNs).build());
    rig.advance(Duration.ofSeconds(4));
    rig.send("fix", book(ID, "3@100 |"));
    rig.set("fix", DOWN);
    assertThat(rig.all(Trade.class)).hasSize(1);
    assertThat(rig.all(Gap.class)).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(longs = {0, Times.MINUTE, -6 * Times.HOUR})
  void aTradeThatWasStillOnItsWayIsPublishedFromTheOldSource(long clockAheadNs) {
    rig.send("fix", Events.trade(ID, "v2", "2@100").timeNs(madeNs + clockAheadNs).build());
    rig.advance(Duration.ofSeconds(3));
    assertThat(rig.all(Trade.class)).hasSize(1);
    assertThat(rig.all(Gap.class)).isEmpty();
  }

  @Test
  void theHoleIsAGapIfTheOldSourceLosesTradesToo() {
    Reason why = new Reason(Reason.Code.SEQUENCE_GAP, "lost");
    rig.send("fix", Gap.of(InstrumentId.parse(ID), why, madeNs, madeNs, Sizes.NONE));
    assertOneGapOverTheHole();
  }

  @Test
  void theHoleIsAGapIfTheOldSourceTurnsOutToHaveBeenDead() {
    rig.advance(Duration.ofSeconds(60));
    assertThat(rig.all(Gap.class)).isEmpty();
    rig.set("fix", DOWN);
    assertOneGapOverTheHole();
  }

  @Test
  void aMarketHasGotOnlyAsFarAsTheSourcesThatItCountsOnWereHeard() {
    rig.advance(Duration.ofSeconds(8));
    rig.send("intra", book(ID, "3@100 |"));
    assertThat(rig.heardNs).isEqualTo(fixHeardNs);
    assertThat(rig.lastHeardNs).isEqualTo(rig.nowNs);

    rig.send("fix", book(ID, "3@100 |"));
    fixHeardNs = rig.nowNs;
    rig.advance(Duration.ofSeconds(8));
    rig.send("intra", book(ID, "2@100 |"));
    assertThat(rig.heardNs).isEqualTo(rig.nowNs);

    rig.set("intra", DOWN);
    assertThat(rig.shown()).startsWith("STALE fix");
    assertThat(rig.heardNs).as("the standby may be dead too").isEqualTo(fixHeardNs);

    rig.set("fix", CLOSED);
    assertThat(rig.heardNs).isEqualTo(Times.NEVER);
  }

  private void assertOneGapOverTheHole() {
    assertThat(rig.all(Gap.class))
        .singleElement()
        .matches(gap -> gap.fromNs() <= madeNs && gap.toNs() >= madeNs);
  }
}
