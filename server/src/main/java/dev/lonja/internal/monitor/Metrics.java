package dev.lonja.internal.monitor;

import dev.lonja.internal.model.Times;
import dev.lonja.internal.runtime.Member;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.binder.jvm.JvmGcMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.system.ProcessorMetrics;
import io.micrometer.core.instrument.binder.system.UptimeMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;

/** The Prometheus metrics. They read the latest sample, so a scrape never touches the loop. */
public final class Metrics implements Consumer<Sample>, AutoCloseable {
  /** The type of what {@link #scrape} gives. */
  public static final String CONTENT_TYPE = "text/plain; version=0.0.4; charset=utf-8";

  private final PrometheusMeterRegistry registry =
      new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
  private final JvmGcMetrics collections = new JvmGcMetrics();
  private final Map<String, FeedMeters> feeds = new HashMap<>();
  private Sample latest = Sample.EMPTY;

  public Metrics(Monitor monitor) {
    List.of(collections, new JvmMemoryMetrics(), new ProcessorMetrics(), new UptimeMetrics())
        .forEach(binder -> binder.bindTo(registry));
    gauge(
        "lonja.healthy",
        "1 while the event loop answers",
        () -> monitor.whyUnhealthy().isEmpty() ? 1 : 0);
    gauge("lonja.subscribers", "Open streams", () -> latest.subscribers());
    gauge(
        "lonja.subscriber.backlog.events",
        "Events that wait for the subscriber who is furthest behind",
        () -> ofWorstReader(Sample.Reader::backlog));
    gauge(
        "lonja.subscriber.blocked.seconds",
        "The longest that a subscriber has now had events that it could not take",
        () -> ofWorstReader(reader -> (double) reader.blockedNs() / Times.SECOND));
    for (Member.State state : Member.State.values()) {
      Gauge.builder(
              "lonja.cluster.members",
              () -> monitor.members().stream().filter(member -> member.state() == state).count())
          .description("Nodes of the cluster, as this one sees them")
          .tag("state", state.name().toLowerCase(Locale.ROOT))
          .register(registry);
    }
    FunctionCounter.builder("lonja.events", this, self -> (double) self.latest.events())
        .description("Events published")
        .register(registry);
  }

  /** Adds a figure that is read at each scrape, on the HTTP port's thread. */
  public void gauge(String name, String help, Supplier<Number> value) {
    Gauge.builder(name, value).description(help).register(registry);
  }

  @Override
  public void accept(Sample sample) {
    latest = sample;
    Set<String> gone = new HashSet<>(feeds.keySet());
    for (Sample.Feed feed : sample.feeds()) {
      FeedMeters meters = feeds.get(feed.name());
      if (meters != null && meters.fit(feed)) {
        gone.remove(feed.name());
      }
    }
    for (String name : gone) {
      feeds.remove(name);
      registry.getMeters().stream()
          .filter(meter -> name.equals(meter.getId().getTag("feed")))
          .forEach(registry::remove);
    }
    for (Sample.Feed feed : sample.feeds()) {
      feeds.computeIfAbsent(feed.name(), unused -> new FeedMeters(registry, feed)).update(feed);
    }
  }

  public String scrape() {
    return registry.scrape();
  }

  @Override
  public void close() {
    collections.close();
    registry.close();
  }

  /** A console in a sleeping laptop is nobody's problem. */
  private double ofWorstReader(ToDoubleFunction<Sample.Reader> figure) {
    return latest.readers().stream().filter(r -> !r.console()).mapToDouble(figure).max().orElse(0);
  }
}
