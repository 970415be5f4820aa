package dev.lonja.internal.engine;

import dev.lonja.internal.feed.FeedConfig;
import dev.lonja.internal.settings.Setting;
import dev.lonja.internal.settings.Settings;
import java.time.Duration;
import java.time.ZoneId;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * How feeds are consolidated.
 *
 * @param grace how long a recovering source keeps its instruments while another is live
 * @param steady how long a source that has failed must be live again before it takes them back
 * @param stall how long a standby's change may go unanswered by the serving source; zero if off
 */
public record EngineConfig(
    List<SourceConfig> sources, RootRules roots, Duration grace, Duration steady, Duration stall) {
  private static final Duration GRACE = Duration.ofMillis(250);
  private static final Duration STEADY = Duration.ofSeconds(5);
  private static final Duration STALL = Duration.ofSeconds(1);

  /** The defaults, with no rules by root. */
  public static EngineConfig of(List<SourceConfig> sources) {
    return new EngineConfig(sources, RootRules.NONE, GRACE, STEADY, STALL);
  }

  /** Reads the {@code failover} and {@code roots} blocks of {@code lonja}. */
  public static EngineConfig read(Settings lonja, List<FeedConfig> feeds) {
    Settings failover = lonja.block("failover");
    return new EngineConfig(
        feeds.stream().map(SourceConfig::of).toList(),
        RootRules.read(lonja.block("roots")),
        failover.optional("grace").map(Setting::duration).orElse(GRACE),
        failover.optional("steady").map(Setting::duration).orElse(STEADY),
        failover
            .optional("stall")
            .map(s -> s.text().equalsIgnoreCase("off") ? Duration.ZERO : s.positiveDuration())
            .orElse(STALL));
  }

  /** The time zone of each market, which is that of its first feed. */
  public Map<String, ZoneId> zones() {
    Map<String, ZoneId> zones = new HashMap<>();
    sources.forEach(source -> zones.putIfAbsent(source.market(), source.zone()));
    return zones;
  }
}
