package dev.lonja.internal.monitor;

import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.runtime.RuleCount;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.Timer;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.ToLongFunction;

/** The metrics of one feed. */
final class FeedMeters {
  /** The connectors' counters that are offered as metrics, whose names are then kept for ever. */
  private static final Map<String, String> COUNTERS =
      Map.of(
          "messages", "Messages read from the venue",
          "bytes", "Bytes read from the venue",
          "bad_messages", "Messages refused as malformed",
          "gaps", "Breaks in the venue's sequence numbers, repaired or not",
          "connections", "TCP connections tried",
          "restarts", "Times that the connector crashed and was started again");

  private static final long[] LATENCY_BOUNDS_US = {
    10, 25, 50, 100, 250, 500, 1_000, 2_500, 10_000, 100_000, 1_000_000
  };
  private static final long[] VENUE_LAG_BOUNDS_US = {
    1_000, 5_000, 25_000, 100_000, 250_000, 1_000_000, 5_000_000, 30_000_000
  };

  private final MeterRegistry registry;
  private final Tags tags;
  private final Timer latency;
  private final Timer venueLag;
  private final Set<String> lines = new HashSet<>();
  private final Set<String> rules = new HashSet<>();
  private Sample.Feed latest;

  FeedMeters(MeterRegistry registry, Sample.Feed first) {
    this.registry = registry;
    latest = first;
    tags = Tags.of("feed", first.name(), "market", first.status().market());
    for (FeedStatus.State state : FeedStatus.State.values()) {
      gauge(
          "lonja.feed.state",
          "1 for the state that the feed is in",
          tags.and("state", state.name().toLowerCase(Locale.ROOT)),
          feed -> feed.status().state() == state ? 1 : 0);
    }
    for (Book.State state : Book.State.values()) {
      gauge(
          "lonja.feed.books",
          "Books that the feed is the source of",
          tags.and("state", state.name().toLowerCase(Locale.ROOT)),
          feed -> feed.books().getOrDefault(state, 0));
    }
    gauge(
        "lonja.feed.warnings",
        "Things that are wrong although the feed goes on",
        tags,
        feed -> feed.status().warnings().size());
    COUNTERS.forEach(
        (name, help) -> counter("lonja.feed." + name, help, tags, feed -> feed.counter(name)));
    counter(
        "lonja.feed.failovers",
        "Failures that moved its books to another feed, or it to another endpoint or node",
        tags,
        Sample.Feed::failovers);
    counter(
        "lonja.feed.losses",
        "Gap events: times that trades may have been lost for good",
        tags,
        Sample.Feed::gapEvents);
    latency = timer("lonja.feed.latency", "From the socket to the hub, sampled", LATENCY_BOUNDS_US);
    venueLag =
        timer(
            "lonja.feed.venue.lag",
            "From the venue's time of a book to the socket, sampled",
            VENUE_LAG_BOUNDS_US);
  }

  /** False once a reload has given the feed another market, or fewer lines. */
  boolean fit(Sample.Feed feed) {
    return feed.status().market().equals(latest.status().market())
        && feed.lines().containsAll(lines);
  }

  void update(Sample.Feed feed) {
    latest = feed;
    feed.latenciesNs().forEach(ns -> latency.record(ns, TimeUnit.NANOSECONDS));
    feed.venueLagsNs().forEach(ns -> venueLag.record(Math.max(0, ns), TimeUnit.NANOSECONDS));
    feed.rules().stream().filter(rule -> rules.add(rule.name())).forEach(this::register);
    for (String line : feed.lines()) {
      if (lines.add(line)) {
        Tags ofLine = tags.and("line", line.replace("line_", ""));
        counter(
            "lonja.feed.line.packets",
            "Packets on one multicast line",
            ofLine,
            now -> now.counter(line + "_packets"));
        counter(
            "lonja.feed.line.lost.messages",
            "Messages that one multicast line skipped",
            ofLine,
            now -> now.counter(line + "_lost"));
      }
    }
  }

  private void register(RuleCount rule) {
    Tags ofRule = tags.and("rule", rule.name());
    counter(
        "lonja.feed.rule.fired",
        "Times that one rule has fired",
        ofRule,
        now -> now.fired(rule.name()));
    gauge(
        "lonja.feed.rule.meaning",
        "Always 1: its label says what a rule means",
        ofRule.and("meaning", rule.meaning()),
        now -> 1);
  }

  private void gauge(String name, String help, Tags with, ToLongFunction<Sample.Feed> value) {
    Gauge.builder(name, () -> value.applyAsLong(latest))
        .description(help)
        .tags(with)
        .register(registry);
  }

  private void counter(String name, String help, Tags with, ToLongFunction<Sample.Feed> value) {
    FunctionCounter.builder(name, this, self -> (double) value.applyAsLong(self.latest))
        .description(help)
        .tags(with)
        .register(registry);
  }

  private Timer timer(String name, String help, long[] boundsUs) {
    return Timer.builder(name)
        .description(help)
        .tags(tags)
        .serviceLevelObjectives(
            Arrays.stream(boundsUs)
                .mapToObj(us -> Duration.ofNanos(us * 1000))
                .toArray(Duration[]::new))
        .register(registry);
  }
}
