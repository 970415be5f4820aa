package dev.lonja.internal.history;

import dev.lonja.internal.journal.Journal;
import dev.lonja.internal.journal.Reading;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.Trade;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.function.LongSupplier;

/**
 * The present of a replay. It stands still until a stream opens, and goes back to the beginning
 * when the last has ended, so that a backtest can be run again. Thread-safe.
 */
public final class ReplayClock {
  /** As fast as the streams are read. */
  public static final double UNPACED = Double.POSITIVE_INFINITY;

  private static final long LONGEST_START_NS = 30 * Times.SECOND;

  private final long fromNs;
  private final long readyNs;
  private final long toNs;
  private final double speed;
  private final LongSupplier ticksNs;

  /** The time up to which each stream has been sent everything. */
  private final Map<Object, Long> streams = new HashMap<>();

  private long baseNs;
  private long baseTicksNs;

  /**
   * A clock for a half-open range of time.
   *
   * @param readyNs the earliest moment worth a snapshot: a recording begins with nothing known
   */
  public ReplayClock(long fromNs, long readyNs, long toNs, double speed, LongSupplier ticksNs) {
    this.fromNs = fromNs;
    this.readyNs = readyNs;
    this.toNs = toNs;
    this.speed = speed;
    this.ticksNs = ticksNs;
  }

  /**
   * When a server that has just started knows its markets: before its first trade, and soon after
   * every feed is live or closed. Until then a snapshot sees ahead, so it is never far from the
   * beginning, and is the beginning itself where the server was already running.
   */
  public static long readyNs(Journal journal) {
    long firstNs = journal.firstNs();
    try (Playback playback =
        new Playback(journal.read(Long.MIN_VALUE, Reading.Filter.FACTS), Playback.Use.SNAPSHOTS)) {
      long readyNs = Math.min(journal.lastNs(), firstNs + LONGEST_START_NS);
      while (playback.step(readyNs)) {
        if (playback.hub().state().stream().anyMatch(entry -> entry.receivedNs() < firstNs)) {
          return firstNs;
        }
        if (playback.last() instanceof Trade) {
          return Math.max(firstNs, playback.nowNs() - 1);
        }
        if (playback.last() instanceof FeedStatus
            && playback.hub().feeds().stream().allMatch(ReplayClock::hasStarted)) {
          readyNs = Math.min(readyNs, playback.nowNs() + Times.SECOND);
        }
      }
      return readyNs;
    }
  }

  public long toNs() {
    return toNs;
  }

  /** The time at which a new stream begins. */
  public synchronized long nowNs() {
    if (streams.isEmpty()) {
      return fromNs;
    }
    return Math.min(toNs, speed == UNPACED ? Collections.min(streams.values()) : pacedNs());
  }

  /** The time as of which to answer a call that names none. */
  public long snapshotNs() {
    return Math.min(toNs - 1, Math.max(nowNs() - 1, readyNs));
  }

  /** The time before which a call may name any: while a stream plays, the rest is the future. */
  public synchronized long horizonNs() {
    return streams.isEmpty() ? toNs : snapshotNs() + 1;
  }

  /** The time before which a stream may be given events. */
  public synchronized long limitNs() {
    return speed == UNPACED ? toNs : Math.min(toNs, pacedNs());
  }

  /** How long it is, on the real clock, until a time is past. */
  public synchronized long waitNs(long timeNs) {
    return (long) Math.max(0, (double) (Math.min(timeNs, toNs) - limitNs()) / speed);
  }

  public synchronized void join(Object stream, long atNs) {
    if (streams.isEmpty()) {
      baseNs = atNs;
      baseTicksNs = ticksNs.getAsLong();
    }
    streams.put(stream, atNs);
  }

  public synchronized void reached(Object stream, long timeNs) {
    streams.computeIfPresent(stream, (unused, before) -> Math.max(before, timeNs));
  }

  /** Nobody waits through a hole. */
  public synchronized void skipTo(long timeNs) {
    if (speed != UNPACED && timeNs > pacedNs()) {
      baseNs = timeNs;
      baseTicksNs = ticksNs.getAsLong();
    }
  }

  public synchronized void leave(Object stream) {
    streams.remove(stream);
  }

  private static boolean hasStarted(FeedStatus feed) {
    return feed.state() == FeedStatus.State.LIVE || feed.state() == FeedStatus.State.CLOSED;
  }

  private long pacedNs() {
    double passedNs = (double) (ticksNs.getAsLong() - baseTicksNs) * speed;
    return baseNs + (long) Math.min(passedNs, Times.NEVER / 4.0);
  }
}
