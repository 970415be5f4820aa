package dev.lonja.internal.fanout;

import java.util.HashMap;
import java.util.Map;

/**
 * The memory that all requests together may hold, on the heap or outside it. A caller may hold up
 * to twice as much as is still free. One caller alone therefore gets two thirds, and some memory is
 * always left for the next caller. Safe on any thread.
 */
public final class MemoryBudget {
  private static final int TIMES_FREE = 2;

  /** The rest of the heap is for the markets' own state, and for the collector to work in. */
  private static final int PARTS_OF_HEAP = 4;

  /** What one caller holds. */
  private static final class Share {
    volatile long bytes;
    int accounts;
  }

  private final long limitBytes;
  private final Map<String, Share> shares = new HashMap<>();
  private volatile long usedBytes;

  public MemoryBudget(long limitBytes) {
    this.limitBytes = limitBytes;
  }

  /** A server's budget. By default, Java allows as much memory outside the heap as in it. */
  public static MemoryBudget ofHeap() {
    return new MemoryBudget(Runtime.getRuntime().maxMemory() / PARTS_OF_HEAP);
  }

  /** An account that refuses nothing, for work that no caller has asked for. */
  public static Account unlimited() {
    return new MemoryBudget(Long.MAX_VALUE / (2 * TIMES_FREE)).open("lonja");
  }

  public long limitBytes() {
    return limitBytes;
  }

  public long usedBytes() {
    return usedBytes;
  }

  /** An empty account for one call. Close the account when the call ends. */
  public synchronized Account open(String caller) {
    Share share = shares.computeIfAbsent(caller, unused -> new Share());
    share.accounts++;
    return new Account(caller, share);
  }

  /** What one call holds. Once the account is closed, the call holds nothing and gets nothing. */
  public final class Account implements AutoCloseable {
    private final String caller;
    private final Share share;
    private volatile long heldBytes;
    private volatile boolean closed;

    private Account(String caller, Share share) {
      this.caller = caller;
      this.share = share;
    }

    /** A token's name, a certificate's subject, or a host. */
    public String caller() {
      return caller;
    }

    /**
     * Takes memory, or throws a {@link Refusal} if the caller's share has no room for it.
     *
     * @param what completes "no memory for", as in "this stream"
     */
    public void take(long bytes, String what) {
      synchronized (MemoryBudget.this) {
        requireOpen();
        if (!tryTake(bytes)) {
          throw new Refusal(
              Refusal.Kind.LIMIT,
              ("the server has no memory for %s, as %s holds %d MB of the %d MB that all callers"
                      + " share: close some calls, read what they were sent, ask for less, or give"
                      + " the server a larger heap")
                  .formatted(what, caller, share.bytes >> 20, limitBytes >> 20));
        }
      }
    }

    /** Takes memory if the caller's share has room for it, and says whether the share had. */
    public boolean tryTake(long bytes) {
      synchronized (MemoryBudget.this) {
        boolean fits =
            bytes <= 0 || share.bytes + bytes <= TIMES_FREE * (limitBytes - usedBytes - bytes);
        add(fits ? bytes : 0);
        return fits;
      }
    }

    /** Throws as {@link #take} does, but takes nothing. */
    public void requireRoom(long bytes, String what) {
      take(bytes, what);
      release(bytes);
    }

    public long heldBytes() {
      return heldBytes;
    }

    /** Another account of the same caller, for something that may outlive this call. */
    public Account openAnother() {
      return open(caller);
    }

    /** Counts memory that is already in use, even beyond the caller's share. */
    @SuppressWarnings("NonAtomicVolatileUpdate") // Every write holds the lock.
    public void add(long bytes) {
      synchronized (MemoryBudget.this) {
        if (!closed) {
          heldBytes += bytes;
          share.bytes += bytes;
          usedBytes += bytes;
        }
      }
    }

    /** Gives back memory that was taken or added. */
    public void release(long bytes) {
      add(-bytes);
    }

    /**
     * Whether the caller is far enough from its limit to spend memory on speed. It takes no lock.
     */
    public boolean hasRoomToSpare() {
      return TIMES_FREE * share.bytes < limitBytes - usedBytes;
    }

    public boolean isClosed() {
      return closed;
    }

    /** Throws a {@link Refusal} if the call has ended. Long work calls it from time to time. */
    public void requireOpen() {
      if (closed) {
        throw new Refusal(Refusal.Kind.UNAVAILABLE, "the call has ended");
      }
    }

    /** Gives back all that the account holds. */
    @Override
    public void close() {
      synchronized (MemoryBudget.this) {
        release(heldBytes);
        if (!closed && --share.accounts == 0) {
          shares.remove(caller);
        }
        closed = true;
      }
    }
  }
}
