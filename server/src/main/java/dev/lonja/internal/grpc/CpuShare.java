package dev.lonja.internal.grpc;

import dev.lonja.internal.model.Times;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;

/**
 * Keeps queries to a quarter of the cores, or to a quarter of one core on a small machine, and to a
 * quarter of the core thread's time. Queries take turns in short pieces. Safe on any thread.
 */
final class CpuShare {
  private static final int PARTS = 4;
  private static final long PIECE_NS = Times.MILLISECOND / 4;

  /** Up to this much idle time is saved up, so that an occasional query runs at full speed. */
  private static final long SAVED_NS = 2 * Times.SECOND;

  private static final ThreadMXBean THREADS = ManagementFactory.getThreadMXBean();

  private final boolean small;
  private final Semaphore turns;
  private final AtomicLong paidUntilNs = new AtomicLong(System.nanoTime() - SAVED_NS);

  CpuShare(int cores) {
    small = cores < PARTS;
    turns = new Semaphore(Math.max(1, cores / PARTS), true);
  }

  /** Counts time that a query has taken from the live path. The next turns make up for the time. */
  void spend(long ns) {
    long earliestNs = System.nanoTime() - SAVED_NS;
    paidUntilNs.updateAndGet(untilNs -> Math.max(untilNs, earliestNs) + PARTS * ns);
  }

  /** One query's turns. The query's thread owns the object. */
  final class Turn {
    private long startNs;
    private long startCpuNs;

    /** Waits until the query may work. */
    void begin() {
      turns.acquireUninterruptibly();
      LockSupport.parkNanos(paidUntilNs.get() - System.nanoTime());
      startNs = System.nanoTime();
      startCpuNs = THREADS.getCurrentThreadCpuTime();
    }

    void end() {
      spend(small ? THREADS.getCurrentThreadCpuTime() - startCpuNs : 0);
      turns.release();
    }

    /** Lets other queries work, or rests, if the query has worked for a whole piece. */
    void giveWayIfDue() {
      if (System.nanoTime() - startNs > PIECE_NS) {
        end();
        begin();
      }
    }
  }
}
