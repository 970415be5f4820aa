package dev.lonja.internal.intra;

import dev.lonja.internal.settings.Settings;
import org.jspecify.annotations.Nullable;

/**
 * The operator's answers to what the exchange's documents leave open. Where there is none, the feed
 * finds the answer, or acts in a way that is right under every answer.
 *
 * @param heartbeat which number a heartbeat has
 * @param snapshot which number a snapshot ends with
 * @param replayNumbers whether replayed packets have their original sequence numbers
 * @param serviceSession whether the services' packets have the session value of the lines
 * @param emptyStarts which new sessions send every side that has orders
 * @param openInterestDecimals the decimal places of the open interest message
 */
record Readings(
    @Nullable Carries heartbeat,
    @Nullable Carries snapshot,
    @Nullable Numbers replayNumbers,
    @Nullable Numbers serviceSession,
    EmptyStarts emptyStarts,
    @Nullable Timestamps timestamps,
    @Nullable Integer openInterestDecimals) {
  /** For a recording, in which nothing can be asked. */
  static final Readings RECORDED =
      new Readings(null, null, null, null, EmptyStarts.FIRST_OF_DAY, Timestamps.UTC, null);

  /** The specification promises the current books only at the start of a day. */
  enum EmptyStarts {
    ALL,
    FIRST_OF_DAY,
    /** Only a session that is heard to begin the day. A snapshot settles any other. */
    PROVEN,
    NONE
  }

  enum Carries {
    NEXT,
    LAST
  }

  enum Numbers {
    ORIGINAL,
    IGNORED
  }

  enum Timestamps {
    UTC,
    LOCAL
  }

  /** Where a snapshot can settle what a new session holds, it is asked, not assumed. */
  static Readings read(Settings feed, boolean hasSnapshot) {
    return new Readings(
        choice(feed, "heartbeat-sequence", Carries.class),
        choice(feed, "snapshot-sequence", Carries.class),
        choice(feed, "replay-sequence", Numbers.class),
        choice(feed, "recovery-session", Numbers.class),
        feed.optional("session-starts-empty")
            .map(s -> s.flag() ? EmptyStarts.ALL : EmptyStarts.NONE)
            .orElse(hasSnapshot ? EmptyStarts.PROVEN : EmptyStarts.FIRST_OF_DAY),
        choice(feed, "timestamps", Timestamps.class),
        feed.optional("open-interest-decimals").map(s -> s.integer(0, 4)).orElse(null));
  }

  boolean sessionStartsEmpty(boolean firstOfDay) {
    return emptyStarts == EmptyStarts.ALL
        || (firstOfDay && emptyStarts == EmptyStarts.FIRST_OF_DAY);
  }

  private static <E extends Enum<E>> @Nullable E choice(Settings feed, String key, Class<E> type) {
    return feed.optional(key).map(s -> s.choice(type)).orElse(null);
  }
}
