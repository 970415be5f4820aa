package dev.lonja.internal.runtime;

import dev.lonja.internal.connector.FeedCommand;
import java.util.concurrent.CompletionStage;

/** The placement of a single node: every feed runs here. */
public record Alone(Aggregator aggregator) implements Placement {
  @Override
  public CompletionStage<Boolean> operate(String feed, FeedCommand command) {
    return aggregator.operate(feed, command);
  }

  @Override
  public CompletionStage<?> pin(String feed, boolean pinned) {
    return aggregator.ask(
        core -> {
          if (pinned) {
            core.engine().pin(feed, core.nowNs());
          } else {
            core.engine().release(feed, core.nowNs());
          }
          return pinned;
        });
  }
}
