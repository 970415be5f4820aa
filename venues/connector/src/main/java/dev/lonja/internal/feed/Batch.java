package dev.lonja.internal.feed;

import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Times;
import java.util.List;

/** The events that one input to a feed gave rise to. Nobody changes the list. */
public record Batch(String feed, long receivedNs, List<Event> events) {
  /**
   * What is delivered for a connector that has thrown: the feed is down, and may have lost facts.
   */
  public static Batch ofCrash(FeedConfig config, String fault, long nowNs) {
    Reason reason = new Reason(Reason.Code.INTERNAL_ERROR, "restarting after " + fault);
    FeedStatus down =
        new FeedStatus(
            config.name(),
            config.type(),
            config.market(),
            FeedStatus.State.DOWN,
            reason,
            null,
            nowNs,
            List.of());
    Gap gap = Gap.ofMarket(config.market(), reason, nowNs, Times.NONE, Sizes.NONE);
    return new Batch(config.name(), nowNs, List.of(down, gap));
  }
}
