package dev.lonja.internal.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.InstrumentId;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Sources that come, go and start again under a running engine. */
class RegroupTest {
  private static final InstrumentId ID = InstrumentId.parse(EngineRig.ID);
  private static final InstrumentId OTHER = InstrumentId.parse("XEMD:DA");
  private static final List<SourceConfig> FIX_ALONE = EngineRig.SOURCES.subList(0, 1);

  private final EngineRig rig = new EngineRig(EngineConfig.of(FIX_ALONE));

  @Test
  void whatARenewedFeedNoLongerCarriesEndsOnceItHasBeenLiveForAWhile() {
    rig.set("fix", FeedStatus.State.LIVE);
    rig.send("fix", Instrument.builder(ID).build(), Instrument.builder(OTHER).build());
    rig.set("fix", FeedStatus.State.DOWN);
    rig.engine.renew("fix", rig.nowNs);
    rig.advance(Duration.ofMinutes(5));
    rig.set("fix", FeedStatus.State.LIVE);
    rig.send("fix", Instrument.builder(ID).build());

    rig.advance(Duration.ofSeconds(29));
    assertThat(rig.hub.topics().find(OTHER)).isNotNull();
    rig.advance(Duration.ofSeconds(2));

    assertThat(rig.hub.topics().find(OTHER)).isNull();
    assertThat(rig.hub.topics().find(ID)).isNotNull();
  }

  @Test
  void aPinGoesWithItsFeedAndSoDoesWhatOnlyItCarried() {
    rig.engine.regroup(EngineRig.SOURCES, rig.nowNs);
    rig.send("intra", Instrument.builder(ID).build(), Instrument.builder(OTHER).build());
    rig.send("fix", Instrument.builder(ID).build());
    rig.engine.pin("intra", rig.nowNs);

    rig.engine.regroup(FIX_ALONE, rig.nowNs);
    rig.engine.settle(rig.nowNs);

    assertThat(rig.engine.pins()).isEmpty();
    assertThat(rig.hub.feeds()).extracting(FeedStatus::feed).containsExactly("fix");
    assertThat(rig.hub.topics().find(OTHER)).isNull();
    assertThat(rig.hub.topics().find(ID)).isNotNull();
  }
}
