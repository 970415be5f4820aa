package dev.lonja.internal.runtime;

import dev.lonja.internal.log.Ring;
import dev.lonja.internal.model.Times;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;

/**
 * Keeps one kind of background work to a fifth of a core while the feeds are busy, so that the work
 * and its garbage leave the machine to the live path. Safe on any thread.
 */
public final class CpuShare {
  private static final int PARTS = 5;

  /** With so many cores, background threads have cores of their own. */
  private static final int AMPLE_CORES = 4;

  /** Up to this much idle time is saved up, so that an occasional request runs at full speed. */
  private static final long SAVED_NS = 100 * Times.MILLISECOND;

  /** The log grows this fast at about 3,000 books a second. */
  private static final long BUSY_BYTES_PER_MS = 2000;

  private static final ThreadMXBean THREADS = ManagementFactory.getThreadMXBean();

  private final boolean ample = Runtime.getRuntime().availableProcessors() >= AMPLE_CORES;
  private final Ring log;
  private long lookedNs = System.nanoTime();
  private long lookedPosition;
  private boolean busy;
  private long paidUntilNs = lookedNs;

  /** The ring's growth tells how busy the feeds are. */
  public CpuShare(Ring log) {
    this.log = log;
    lookedPosition = log.end();
  }

  /** The calling thread's CPU time so far. */
  public static long threadNs() {
    return THREADS.getCurrentThreadCpuTime();
  }

  /** Counts a background thread's work since it read {@link #threadNs}. */
  public void spendSince(long threadNs) {
    spend(ample ? 0 : threadNs() - threadNs);
  }

  /** Counts time that was taken from the live path, such as that of the core thread. */
  public synchronized void spend(long ns) {
    long nowNs = System.nanoTime();
    if (nowNs - lookedNs >= SAVED_NS) {
      long position = log.end();
      busy = position - lookedPosition > (nowNs - lookedNs) / Times.MILLISECOND * BUSY_BYTES_PER_MS;
      lookedNs = nowNs;
      lookedPosition = position;
    }
    paidUntilNs = Math.max(paidUntilNs, nowNs - SAVED_NS) + (busy ? PARTS * ns : 0);
  }

  /** For how long the work must rest to make up for what it has spent; at most 0 if it need not. */
  public synchronized long restNs() {
    return paidUntilNs - System.nanoTime();
  }
}
