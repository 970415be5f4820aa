package dev.lonja.internal.connector;

import java.time.Duration;

/** Pauses that double up to a limit, each made up to a fifth longer so that clients spread out. */
public final class Backoff {
  private final long firstNs;
  private final long longestNs;
  private long nextNs;

  public Backoff(Duration first, Duration longest) {
    firstNs = first.toNanos();
    longestNs = longest.toNanos();
    nextNs = firstNs;
  }

  /** When to try again. The jitter is drawn from the time, so that a replay repeats it. */
  public long nextTryNs(long nowNs) {
    long pauseNs = nextNs;
    nextNs = Math.min(longestNs, nextNs * 2);
    long scrambled = (nowNs * 0x9E3779B97F4A7C15L) >>> 1;
    return nowNs + pauseNs + scrambled % (pauseNs / 5 + 1);
  }

  /** Goes back to the shortest pause, after a success. */
  public void reset() {
    nextNs = firstNs;
  }
}
