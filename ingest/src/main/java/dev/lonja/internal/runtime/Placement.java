package dev.lonja.internal.runtime;

import dev.lonja.internal.connector.FeedCommand;
import dev.lonja.internal.fanout.Refusal;
import java.util.List;
import java.util.concurrent.CompletionStage;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Where the feeds run: all in this process, or wherever a cluster has put them. */
public interface Placement {
  /** Passes a command to a feed, and says whether it had a meaning there. Safe on any thread. */
  CompletionStage<Boolean> operate(String feed, FeedCommand command);

  /** Pins the feed's market to it, or releases that market. Safe on any thread. */
  CompletionStage<?> pin(String feed, boolean pinned);

  /** The cluster's nodes, or none if there is no cluster. Safe on any thread. */
  default List<Member> members() {
    return List.of();
  }

  /** What the feed's connectors on other nodes have counted. For the loop only. */
  default List<RuleCount> rulesElsewhere(String feed) {
    return List.of();
  }

  /** Why this node cannot serve current data at this instant, if it cannot. Safe on any thread. */
  default @Nullable Refusal refusal() {
    return null;
  }

  /** Has the listener told whether this node can serve current data: now, and at each change. */
  default void watchServing(Consumer<Boolean> listener) {
    listener.accept(true);
  }
}
