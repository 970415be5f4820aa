package dev.lonja.internal.simulator;

/** Counts the events that have fallen due at a steady rate. */
final class Pace {
  private static final double NS_PER_SECOND = 1e9;
  private static final double MAX_BACKLOG_SECONDS = 0.05;

  private int eventsPerSecond;
  private double due;
  private long lastNs;

  Pace(int eventsPerSecond, long nowNs) {
    this.eventsPerSecond = eventsPerSecond;
    this.lastNs = nowNs;
  }

  void rate(int events) {
    eventsPerSecond = events;
    due = 0;
  }

  boolean isRunning() {
    return eventsPerSecond > 0;
  }

  /** Takes up to {@code atMost} of the events due. After a stall, at most 50 ms are made up for. */
  int take(long nowNs, int atMost) {
    double limit = 1 + eventsPerSecond * MAX_BACKLOG_SECONDS;
    due = Math.min(limit, due + (nowNs - lastNs) * (eventsPerSecond / NS_PER_SECOND));
    lastNs = nowNs;
    int taken = (int) Math.min(due, atMost);
    due -= taken;
    return taken;
  }
}
