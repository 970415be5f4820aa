package dev.lonja.internal.bench.desk;

import dev.lonja.internal.bench.load.Schedule;
import org.HdrHistogram.Histogram;

/**
 * What the subscribers got of one schedule. Each message gives one book or one trade, and they come
 * in order: so counting them tells which message each is, and when that was due.
 */
public final class Tally {
  private final Schedule schedule;
  private final Histogram latenciesNs = new Histogram(3);
  private long timed;
  private long events;
  private boolean marred;

  Tally(Schedule schedule) {
    this.schedule = schedule;
  }

  /** From due to read, for the first subscriber. It has a meaning only if that takes everything. */
  public Histogram latenciesNs() {
    return latenciesNs;
  }

  /** Books and trades, summed over the subscribers. */
  public long events() {
    return events;
  }

  /** Whether anything was conflated, or a gap was announced. */
  public boolean isMarred() {
    return marred;
  }

  void count(int more, boolean flawed) {
    events += more;
    marred |= flawed;
  }

  void time(int more, long nowNs) {
    for (int i = 0; i < more; i++) {
      latenciesNs.recordValue(Math.max(0, nowNs - schedule.dueNs(timed++)));
    }
  }
}
