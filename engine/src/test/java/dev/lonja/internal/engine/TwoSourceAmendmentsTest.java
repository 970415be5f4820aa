package dev.lonja.internal.engine;

import static dev.lonja.internal.engine.EngineRig.ID;
import static dev.lonja.internal.model.FeedStatus.State.LIVE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.testkit.Events;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Two sources of one market that both number their trades. */
class TwoSourceAmendmentsTest {
  private static final List<String> FEEDS = List.of("intra", "fix");

  @Test
  void anAmendmentThatBothSourcesReportLowersTheVolumeOfBoth() {
    EngineRig rig = new EngineRig();
    FEEDS.forEach(feed -> rig.set(feed, LIVE));
    Trade first = Events.trade(ID, "1", "8@100").venueId("1").sessionVolume(8).build();
    Trade amendment =
        Events.trade(ID, "2", "7@100").venueId("2").corrects(first.id()).sessionVolume(7).build();
    for (Trade trade : List.of(first, amendment)) {
      FEEDS.forEach(feed -> rig.send(feed, trade));
    }
    rig.advance(Duration.ofSeconds(3));

    assertThat(rig.all(Trade.class)).containsExactly(first, amendment);
    assertThat(rig.all(Gap.class)).isEmpty();
  }
}
