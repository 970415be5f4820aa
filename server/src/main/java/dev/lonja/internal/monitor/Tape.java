package dev.lonja.internal.monitor;

import dev.lonja.internal.log.Entry;
import dev.lonja.internal.model.InstrumentId;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/** The latest trades, cancellations and gaps. The loop writes it, and any thread may read it. */
public final class Tape {
  private static final int CAPACITY = 1 << 16;
  private static final int STRIDE = 1 << 10;

  private final AtomicReferenceArray<@Nullable Entry> ring = new AtomicReferenceArray<>(CAPACITY);
  private int next;
  private volatile long sinceNs;

  Tape(long nowNs) {
    sinceNs = nowNs;
  }

  /** From when it holds everything. */
  public long sinceNs() {
    return sinceNs;
  }

  /** Those that concern an instrument, oldest first. */
  public List<Entry> of(InstrumentId id) {
    List<Entry> found = new ArrayList<>();
    for (int i = 0; i < CAPACITY; i++) {
      Entry entry = ring.getAcquire(i);
      if (entry != null && concerns(entry, id)) {
        found.add(entry);
      }
    }
    found.sort(Comparator.comparingLong(Entry::seq));
    return found;
  }

  void add(Entry entry) {
    Entry oldest = ring.getPlain(next);
    if (oldest != null && next % STRIDE == 0) {
      // Said of a whole stride in advance, so that a trade costs no write to a volatile.
      sinceNs = Objects.requireNonNull(ring.getPlain(next + STRIDE - 1)).receivedNs() + 1;
    }
    ring.setRelease(next, entry);
    next = (next + 1) % CAPACITY;
  }

  /** Whether an entry is of the instrument, or of its whole market. */
  public static boolean concerns(Entry entry, InstrumentId id) {
    InstrumentId subject = entry.event().instrument();
    return subject != null ? subject.equals(id) : entry.market().equals(id.market());
  }
}
