package dev.lonja.internal.intra;

import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The runs of sequence numbers that have not been seen. Past a limit, the oldest are forgotten. */
final class MissingRuns {
  private static final int MAX_RUNS = 10_000;

  /** Each run's first number, and the number after its last. */
  private final TreeMap<Long, Long> runs = new TreeMap<>();

  void add(long from, long to) {
    if (from < to) {
      runs.put(from, to);
    }
    if (runs.size() > MAX_RUNS) {
      runs.pollFirstEntry();
    }
  }

  boolean contains(long sequence) {
    Map.Entry<Long, Long> run = runs.floorEntry(sequence);
    return run != null && sequence < run.getValue();
  }

  /** Notes that a number has come, and says whether it was missing. */
  boolean fill(long sequence) {
    if (!contains(sequence)) {
      return false;
    }
    long from = runs.floorKey(sequence);
    long to = Objects.requireNonNull(runs.remove(from));
    add(from, sequence);
    add(sequence + 1, to);
    return true;
  }

  /** The runs that begin from one number up to, but without, another. */
  Map<Long, Long> between(long from, long to) {
    return runs.subMap(from, to);
  }

  Map.@Nullable Entry<Long, Long> last() {
    return runs.lastEntry();
  }

  boolean isEmpty() {
    return runs.isEmpty();
  }

  void clear() {
    runs.clear();
  }
}
