package dev.lonja.internal.meffgate;

import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.connector.Rule;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Knows which messages of the business session have been applied, and the pair to resume from.
 *
 * <p>The pair is that of the last message but one. So the replay brings again every message that
 * shares the last number, and the replay is never empty, which shows when it has begun.
 */
final class ResumePoint {
  /** What Lonja has had of a message before a replay brought it. */
  enum Past {
    /** The message is from before a snapshot, which has summed its trades up. */
    SUMMED_UP,
    APPLIED,
    UNSEEN
  }

  private static final Rule SHARED_NUMBER =
      new Rule("meffgate_shared_1181", "One ApplSeqNum (1181) stood on several messages.");
  private static final Rule SEVERAL_IDS =
      new Rule("meffgate_several_1180", "One business session has several ApplIDs (1180).");
  private static final int MAX_SERIES = 64;

  /** The messages of one ApplID, which may be numbered apart from those of another. */
  private static final class Series {
    final String applId;

    /** The last number applied, or 0. */
    long number;

    /** How many messages with that number have been applied. A snapshot's are not counted. */
    long count;

    /** In a snapshot, the second highest number. */
    long lowerNumber;

    /** The highest number that a snapshot has summed up. */
    long snapshotNumber;

    /** The highest number that was applied before the gateway began to send everything afresh. */
    long reachedNumber;

    /** How many of the counted messages a replay has yet to bring again. */
    long repeatsDue;

    /** The highest number that the gateway is known to have sent beyond a gap. */
    long awaitedNumber;

    boolean repeating;

    /** Whether the series belongs to the business session of an earlier day. */
    boolean outdated;

    Series(String applId) {
      this.applId = applId;
    }

    Series afresh() {
      Series next = new Series(applId);
      next.snapshotNumber = snapshotNumber;
      next.reachedNumber = Math.max(reachedNumber, number);
      return next;
    }
  }

  private final EventSink sink;
  private final List<Series> known = new ArrayList<>();
  private @Nullable Series last;
  private @Nullable Series offered;
  private long offeredNumber;

  ResumePoint(EventSink sink) {
    this.sink = sink;
  }

  /** A pair up to which every message has been applied, if there is one. */
  @Nullable Pair pair() {
    return offered == null ? null : new Pair(offered.applId, offeredNumber);
  }

  /** Whether ApplIDs have been seen today, and that of this message is none of them. */
  boolean isForeign(Stamp stamp) {
    return stamp.isPresent() && find(stamp) == null && !known.isEmpty();
  }

  /** The gateway is about to send everything afresh. The day's ApplIDs stay known. */
  void beginAfresh() {
    known.removeIf(series -> series.outdated);
    known.replaceAll(Series::afresh);
    last = null;
    offered = null;
  }

  /** The gateway is about to replay from the pair. */
  void beginReplay() {
    for (Series series : known) {
      series.repeating = true;
      series.repeatsDue = series.count;
    }
  }

  /** The gateway has sent this message, and Lonja could not apply it. */
  void await(Stamp stamp) {
    Series series = stamp.isPresent() ? find(stamp) : null;
    if (series != null) {
      series.awaitedNumber = Math.max(series.awaitedNumber, stamp.applSeqNum());
    }
  }

  /** Whether a replay has yet to bring a message that the gateway is known to have. */
  boolean awaitsMore() {
    return known.stream().anyMatch(series -> series.number < series.awaitedNumber);
  }

  /** A pair has no meaning on another day, so only a new ApplID gives one again. */
  void beginDay() {
    known.forEach(series -> series.outdated = true);
    last = null;
    offered = null;
  }

  /** Whether a replay brings a message that has been applied. Ask once for each message. */
  boolean isRepeat(Stamp stamp) {
    Series series = stamp.isPresent() ? find(stamp) : null;
    if (series == null || !series.repeating) {
      return false;
    }
    long number = stamp.applSeqNum();
    series.repeating =
        number < series.number || (number == series.number && series.repeatsDue-- > 0);
    return series.repeating;
  }

  /** What Lonja has had of a replayed message. */
  Past pastOf(Stamp stamp) {
    Series series = stamp.isPresent() ? find(stamp) : null;
    if (series == null) {
      return Past.UNSEEN;
    }
    long number = stamp.applSeqNum();
    if (number <= series.snapshotNumber) {
      return Past.SUMMED_UP;
    }
    return number <= series.reachedNumber ? Past.APPLIED : Past.UNSEEN;
  }

  /** Another business session has begun, of which nothing has been seen. */
  void forgetPast() {
    known.replaceAll(series -> new Series(series.applId));
  }

  /** A message of a snapshot has been applied. Such numbers need not rise. */
  void onSnapshot(Stamp stamp) {
    Series series = obtain(stamp);
    if (series == null) {
      return;
    }
    long number = stamp.applSeqNum();
    series.snapshotNumber = Math.max(series.snapshotNumber, number);
    if (number != series.number) {
      series.lowerNumber = Math.max(series.lowerNumber, Math.min(number, series.number));
    }
    if (number > series.number) {
      series.number = number;
      series.count = 0;
    }
    if (series.lowerNumber > 0 || offered == null) {
      offer(series, series.lowerNumber > 0 ? series.lowerNumber : number);
    }
    last = series;
  }

  /** An update has been applied. */
  void onUpdate(Stamp stamp) {
    Series series = obtain(stamp);
    if (series == null) {
      return;
    }
    long number = stamp.applSeqNum();
    if (number == series.number) {
      if (series.count++ == 1) {
        sink.count(SHARED_NUMBER);
      }
      return;
    }
    if (last != null && number > series.number) {
      offer(last, last.number);
    } else {
      offer(series, number);
    }
    series.lowerNumber = number > series.number ? series.number : 0;
    series.number = number;
    series.count = 1;
    last = series;
  }

  private void offer(Series series, long number) {
    offered = series;
    offeredNumber = number;
  }

  /** The series of a message that can be resumed from. The number 0 asks for the whole day. */
  private @Nullable Series obtain(Stamp stamp) {
    if (!stamp.isPresent()) {
      return null;
    }
    Series series = find(stamp);
    if (series == null) {
      if (last != null) {
        sink.count(SEVERAL_IDS);
      }
      if (known.size() == MAX_SERIES) {
        known.remove(0);
      }
      series = new Series(stamp.applId());
      known.add(series);
    }
    return series.outdated || stamp.applSeqNum() == 0 ? null : series;
  }

  private @Nullable Series find(Stamp stamp) {
    for (int i = known.size() - 1; i >= 0; i--) {
      if (known.get(i).applId.equals(stamp.applId())) {
        return known.get(i);
      }
    }
    return null;
  }
}
