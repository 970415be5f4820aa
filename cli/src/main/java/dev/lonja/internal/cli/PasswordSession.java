package dev.lonja.internal.cli;

import dev.lonja.internal.connector.PasswordOutcome;
import dev.lonja.internal.engine.EngineConfig;
import dev.lonja.internal.engine.SourceConfig;
import dev.lonja.internal.fanout.Hub;
import dev.lonja.internal.fanout.HubLimits;
import dev.lonja.internal.feed.FeedConfig;
import dev.lonja.internal.feed.TradingCalendar;
import dev.lonja.internal.ingest.Loop;
import dev.lonja.internal.ingest.NameLookup;
import dev.lonja.internal.ingest.StateStore;
import dev.lonja.internal.runtime.Aggregator;
import dev.lonja.internal.settings.Secret;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** Runs a feed's password change on real sockets, whatever its calendar and stored state say. */
public final class PasswordSession {
  private static final int PATIENCE_MINUTES = 5;

  private PasswordSession() {}

  /**
   * Returns once the session has ended.
   *
   * @throws IllegalArgumentException if the venue could not take that password
   */
  public static PasswordOutcome run(FeedConfig feed, Secret wanted) {
    CompletableFuture<PasswordOutcome> outcome = new CompletableFuture<>();
    FeedConfig session =
        new FeedConfig(
            feed.identity(),
            feed.type(),
            feed.priority(),
            TradingCalendar.ALWAYS_OPEN,
            Duration.ZERO,
            feed.lateness(),
            Stream.concat(feed.secrets().stream(), Stream.of(wanted)).toList(),
            feed.connector().changePassword(wanted, outcome::complete));
    EngineConfig engine = EngineConfig.of(List.of(SourceConfig.of(session)));
    try (Loop loop = new Loop();
        Aggregator aggregator = new Aggregator(loop, engine, new Hub(0, HubLimits.DEFAULT))) {
      aggregator.startFeed(session, new NoState(), NameLookup.SYSTEM);
      PasswordOutcome late =
          new PasswordOutcome(PasswordOutcome.Result.UNKNOWN, "it took too long");
      return outcome.completeOnTimeout(late, PATIENCE_MINUTES, TimeUnit.MINUTES).join();
    }
  }

  private static final class NoState implements StateStore {
    @Override
    public Map<String, String> current() {
      return Map.of();
    }

    @Override
    public void save(Map<String, String> state) {}
  }
}
