package dev.lonja.internal.drill;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.simulator.Venue;
import dev.lonja.internal.simulator.market.Listing;
import dev.lonja.internal.simulator.market.Mic;
import dev.lonja.internal.simulator.market.Phase;
import dev.lonja.internal.simulator.meffgate.MeffGateReading;
import dev.lonja.internal.simulator.mexfix.MexFixReading;
import dev.lonja.internal.simulator.mexfix.MexFixVenue;
import dev.lonja.internal.simulator.reading.Reading;
import dev.lonja.internal.simulator.reading.Readings;
import dev.lonja.v1.FeedState;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;

/** The readings of FIX venues whose right result the judge of books and trades cannot see. */
class FixReadingsTest {
  @Test
  void aFamilysStatusLiftsNoHaltOfOneContract() {
    VirtualStage stage = stage(Venue.MEFFGATE, MeffGateReading.FAMILY_STATUS_IN_HALT, "");
    Map<String, String> phases = new HashMap<>();
    stage.listen(
        event -> {
          if (event.hasStatus()) {
            phases.put(event.getInstrument(), event.getStatus().getPhase().name());
          }
        });
    stage.restart();
    stage.awaitAllLive();
    stage.rate(200);
    stage.await(Duration.ofMinutes(5), () -> halted(stage).isPresent());
    stage.rate(0);
    stage.pass(ofSeconds(1));

    assertThat(phases.get(halted(stage).orElseThrow())).endsWith("HALTED");
    assertThat(stage.fired(Venue.MEFFGATE.feed(), "meffgate_halt_kept")).isPositive();
  }

  @Test
  void twoFeedsOfOneMemberLogOnAMinuteApartAndNeitherIsRefused() {
    String second =
        """
        lonja.feeds.second = ${lonja.feeds.mexder-fix}
        lonja.feeds.second { priority = 3, sender-sub-id = "002", username = "%s002" }
        """
            .formatted(MexFixVenue.MEMBER);
    VirtualStage stage = stage(Venue.MEXFIX, MexFixReading.LOGONS_SPACED_BY_MEMBER, second);
    Map<String, Long> liveNs = new HashMap<>();
    List<String> reasons = new ArrayList<>();
    stage.listen(
        event -> {
          if (event.hasFeed()) {
            reasons.add(event.getFeed().getReason().getText());
            if (event.getFeed().getState() == FeedState.FEED_STATE_LIVE) {
              liveNs.putIfAbsent(event.getFeed().getName(), stage.nowNs());
            }
          }
        });
    stage.restart();

    assertThat(stage.await(Duration.ofMinutes(2), () -> liveNs.size() == 2)).isTrue();
    assertThat(Duration.ofNanos(liveNs.get("second") - liveNs.get(Venue.MEXFIX.feed())).abs())
        .isBetween(ofSeconds(59), ofSeconds(62));
    assertThat(reasons).noneMatch(reason -> reason.contains("Too soon"));
  }

  private static VirtualStage stage(Venue venue, Reading reading, String settings) {
    return new VirtualStage(
        1,
        VirtualStage.realTimers(1).venues(venue).readings(Readings.of(reading)),
        settings,
        VirtualStage.START,
        before -> {});
  }

  private static Optional<String> halted(VirtualStage stage) {
    return stage.venues().market(Mic.XMRV).listings().stream()
        .filter(listing -> listing.phase() == Phase.HALTED)
        .map(Listing::id)
        .findAny();
  }
}
