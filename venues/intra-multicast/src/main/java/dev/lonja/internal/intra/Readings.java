package dev.lonja.internal.intra;

import dev.lonja.internal.settings.Settings;

/**
 * How to read what the exchange's documents leave open.
 *
 * @param heartbeatCarriesLast whether a heartbeat has the last number sent, rather than the next
 * @param snapshotCarriesLast whether a snapshot ends with the last number in it, or with the next
 * @param replayKeepsNumbers whether replayed packets have their original sequence numbers
 * @param servicesKeepSession whether the services' packets have the session value of the lines
 * @param emptyStarts which new sessions send every side that has orders
 * @param localTimestamps whether timestamps count the exchange's wall clock, rather than UTC
 * @param openInterestDecimals the decimal places of the open interest message
 */
record Readings(
    boolean heartbeatCarriesLast,
    boolean snapshotCarriesLast,
    boolean replayKeepsNumbers,
    boolean servicesKeepSession,
    EmptyStarts emptyStarts,
    boolean localTimestamps,
    int openInterestDecimals) {
  static final Readings USUAL =
      new Readings(false, true, true, true, EmptyStarts.FIRST_OF_DAY, false, 4);

  /** The specification promises the current books only at the start of a day. */
  enum EmptyStarts {
    ALL,
    FIRST_OF_DAY,
    NONE
  }

  private enum Carries {
    NEXT,
    LAST
  }

  private enum Numbers {
    ORIGINAL,
    IGNORED
  }

  private enum Clock {
    UTC,
    LOCAL
  }

  /** Where a snapshot can settle what a new session holds, it is asked, not assumed. */
  static Readings read(Settings feed, boolean hasSnapshot) {
    return new Readings(
        choice(feed, "heartbeat-sequence", Carries.NEXT) == Carries.LAST,
        choice(feed, "snapshot-sequence", Carries.LAST) == Carries.LAST,
        choice(feed, "replay-sequence", Numbers.ORIGINAL) == Numbers.ORIGINAL,
        choice(feed, "recovery-session", Numbers.ORIGINAL) == Numbers.ORIGINAL,
        feed.optional("session-starts-empty")
            .map(s -> s.flag() ? EmptyStarts.ALL : EmptyStarts.NONE)
            .orElse(hasSnapshot ? EmptyStarts.NONE : USUAL.emptyStarts),
        choice(feed, "timestamps", Clock.UTC) == Clock.LOCAL,
        feed.optional("open-interest-decimals")
            .map(s -> s.integer(0, 4))
            .orElse(USUAL.openInterestDecimals));
  }

  boolean sessionStartsEmpty(boolean firstOfDay) {
    return emptyStarts == EmptyStarts.ALL
        || (firstOfDay && emptyStarts == EmptyStarts.FIRST_OF_DAY);
  }

  private static <E extends Enum<E>> E choice(Settings feed, String key, E usual) {
    return feed.optional(key).map(s -> s.choice(usual.getDeclaringClass())).orElse(usual);
  }
}
