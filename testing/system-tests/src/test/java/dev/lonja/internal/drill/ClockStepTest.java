package dev.lonja.internal.drill;

import static org.assertj.core.api.Assertions.assertThat;

import com.typesafe.config.ConfigFactory;
import dev.lonja.internal.connector.RuleCounts;
import dev.lonja.internal.fanout.Hub;
import dev.lonja.internal.feed.FeedConfig;
import dev.lonja.internal.feed.FeedInput;
import dev.lonja.internal.ingest.NameLookup;
import dev.lonja.internal.ingest.StateFile;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.runtime.Aggregator;
import dev.lonja.internal.runtime.Tap;
import dev.lonja.internal.server.ServerConfig;
import dev.lonja.internal.settings.Settings;
import dev.lonja.internal.simulator.Configuration;
import dev.lonja.internal.simulator.SimulationOptions;
import dev.lonja.internal.simulator.Venue;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The real actors on a machine whose wall clock is set forward. */
class ClockStepTest {
  private static final long STEP_NS = 4 * Times.SECOND;

  private final Random random = new Random(1);
  private final SimulationOptions options = VirtualStage.realTimers(1).venues(Venue.INTRA);
  private final VirtualClock clock = new VirtualClock(Times.of(VirtualStage.START));
  private final VirtualNetwork network = new VirtualNetwork(options, clock, random);
  private final List<Long> recordedSteps = new ArrayList<>();

  @Test
  void theStepIsRecordedAndIsNotLateness(@TempDir Path folder) throws IOException {
    String hocon = Configuration.of(options, network.addresses, 1);
    ServerConfig config =
        ServerConfig.read(
            Settings.of(ConfigFactory.parseString(hocon).resolve().root(), folder),
            dev.lonja.internal.connector.Venue.installed());
    VirtualPlatform platform = new VirtualPlatform(clock, network, random);
    Hub hub = new Hub(1, config.limits());
    Aggregator aggregator =
        platform.start(() -> new Aggregator(platform, config.engine(), hub, new StepRecorder()));
    FeedConfig feed = config.feeds().get(0);
    aggregator.startFeed(feed, StateFile.open(folder.resolve("state")), NameLookup.SYSTEM);
    trade();

    platform.wallClockAheadNs = STEP_NS;
    trade();
    RuleCounts rules = aggregator.counters(feed.name()).rules();
    assertThat(rules.get("own_clock_step")).isEqualTo(1);
    assertThat(rules.get("late_data")).isZero();
    assertThat(hub.feeds()).extracting(FeedStatus::state).containsExactly(FeedStatus.State.LIVE);
    assertThat(recordedSteps).containsExactly(STEP_NS);
  }

  private void trade() {
    for (int i = 0; i < 300; i++) {
      clock.advanceTo(clock.nowNs() + 10 * Times.MILLISECOND);
      network.apply(venues -> venues.step(1));
    }
  }

  private final class StepRecorder implements Tap {
    @Override
    public void onInput(String feed, FeedInput input, long nowNs) {
      if (input instanceof FeedInput.ClockStep step) {
        recordedSteps.add(step.byNs());
      }
    }
  }
}
