package dev.lonja.internal.model;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The health of one feed.
 *
 * @param venueType the {@code type} of its configuration
 * @param sinceNs when it entered this state
 * @param warnings what is wrong although the feed goes on
 */
public record FeedStatus(
    String feed,
    String venueType,
    String market,
    State state,
    @Nullable Reason reason,
    @Nullable String endpoint,
    long sinceNs,
    List<String> warnings)
    implements Event {

  /** The states of a feed. Books can be live only while it is {@code LIVE}. */
  public enum State {
    /** The first connection is being made. Its books are stale. */
    CONNECTING,
    /** In touch with the venue, but behind. Its books are recovering. */
    RECOVERING,
    /** Has every message up to now, as far as the protocol can tell. */
    LIVE,
    /** Has failed, and keeps trying. Its books are stale. */
    DOWN,
    /** Outside its calendar's hours, which is no fault. Its books are stale. */
    CLOSED,
    /** Stopped by an operator. Its books are stale. */
    DISABLED
  }

  public FeedStatus {
    warnings = List.copyOf(warnings);
  }

  /** Whether this is the last word of a feed that was taken out of the configuration. */
  public boolean isRemoved() {
    return reason != null && reason.code() == Reason.Code.REMOVED;
  }

  @Override
  public EventType type() {
    return EventType.FEED;
  }
}
