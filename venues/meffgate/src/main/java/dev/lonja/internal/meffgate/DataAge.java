package dev.lonja.internal.meffgate;

import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.connector.Rule;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Times;
import org.jspecify.annotations.Nullable;

/**
 * Judges how old the content of a message was when the gateway sent it. A gateway that has fallen
 * behind may write a fresh SendingTime on old books. Only the exchange's own times are compared.
 */
final class DataAge {
  private static final Rule BACKLOG =
      new Rule("meffgate_backlog", "The gateway sent books that were more than 2 s old.");
  private static final long PRESENT_NS = Times.SECOND;
  private static final long LATE_NS = 2 * Times.SECOND;
  private static final long RESTORE_NS = 5 * Times.SECOND;

  private final EventSink sink;
  private final VenueClock clock;
  private long loggedOnNs;
  private long firstDataNs;
  private long newestBookNs;
  private long bookAgeNs;

  /** How far the clock that dates events is behind the gateway's. */
  private long skewNs;

  private long lateByNs;
  private long lateUntilNs;
  private @Nullable Reason lateness;

  DataAge(EventSink sink, VenueClock clock) {
    this.sink = sink;
    this.clock = clock;
  }

  /** A Logon has been accepted. One that is no resume brings the day's books afresh. */
  void begin(boolean resumes) {
    loggedOnNs = clock.sentNs();
    bookAgeNs = 0;
    newestBookNs = resumes ? newestBookNs : Times.NONE;
    clear();
  }

  /** The gateway's time of the last Logon. */
  long loggedOnNs() {
    return loggedOnNs;
  }

  /** Whether the event was made by a time of the gateway's clock. */
  boolean isMadeBy(long eventNs, long timeNs) {
    return eventNs != Times.NONE && eventNs + skewNs <= timeNs;
  }

  /** The first data has come, so long after the Logon. A replay may keep old sending times. */
  void onFirstData(long sinceLogonNs) {
    firstDataNs = Math.max(clock.sentNs(), loggedOnNs + sinceLogonNs);
  }

  /** How long the gateway has been sending data. */
  long sinceFirstDataNs() {
    return clock.sentNs() - firstDataNs;
  }

  /** Whether the event was made after the gateway began to send data, and was sent at once. */
  boolean isPresent(long eventNs) {
    return eventNs + skewNs >= firstDataNs && clock.sentNs() - eventNs - skewNs < PRESENT_NS;
  }

  /** Whether a book of this time cannot have been seen before this Logon. */
  boolean isUnseen(long bookNs) {
    return bookNs > newestBookNs && bookNs + skewNs > loggedOnNs + PRESENT_NS;
  }

  /** The first change after a snapshot was made after the Logon, whatever its time says. */
  void onFirstChange(long bookNs) {
    if (bookNs < loggedOnNs && bookNs > newestBookNs) {
      skewNs = clock.sentNs() - bookNs;
    }
  }

  /** Notes the time of a book, and returns its age; 0 if a newer book has come before. */
  long onBook(long bookNs) {
    if (bookNs <= newestBookNs) {
      return 0;
    }
    newestBookNs = Math.min(bookNs, clock.sentNs());
    long ageNs = clock.sentNs() - newestBookNs;
    skewNs = Math.min(skewNs, ageNs);
    bookAgeNs = ageNs - skewNs;
    return bookAgeNs;
  }

  /** The gateway's time up to which a stream of updates has been read. */
  long readUntilNs() {
    return clock.sentNs() - bookAgeNs;
  }

  /** Takes the age of data that should be current, and says whether the data is late. */
  boolean judge(long ageNs, long nowNs) {
    if (ageNs <= LATE_NS) {
      return false;
    }
    if (lateness == null) {
      sink.count(BACKLOG);
    }
    if (ageNs / Times.SECOND > lateByNs / Times.SECOND) {
      lateByNs = ageNs;
      String text = "the gateway has a backlog: its books came up to %d s late";
      lateness = new Reason(Reason.Code.AWAITING_REFRESH, text.formatted(ageNs / Times.SECOND));
    }
    lateUntilNs = nowNs + RESTORE_NS;
    return true;
  }

  /** Why the data is not current, until {@link #clear}. */
  @Nullable Reason lateness() {
    return lateness;
  }

  /** From when a message that is not late shows that the backlog has gone. */
  long lateUntilNs() {
    return lateUntilNs;
  }

  void clear() {
    lateness = null;
    lateByNs = 0;
  }
}
