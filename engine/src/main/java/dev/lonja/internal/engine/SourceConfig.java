package dev.lonja.internal.engine;

import dev.lonja.internal.feed.FeedConfig;
import java.time.ZoneId;

/** What the engine needs to know of a feed. */
public record SourceConfig(String name, String type, String market, int priority, ZoneId zone) {
  public static SourceConfig of(FeedConfig feed) {
    return new SourceConfig(
        feed.name(), feed.type(), feed.market(), feed.priority(), feed.identity().zone());
  }
}
