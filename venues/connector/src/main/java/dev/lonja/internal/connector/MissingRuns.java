package dev.lonja.internal.connector;

import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.LongConsumer;

/** The runs of sequence numbers that have not come. Past a limit, the oldest are forgotten. */
public final class MissingRuns {
  private final NavigableMap<Long, Long> runs = new TreeMap<>();
  private final int maxRuns;
  private final LongConsumer forgotten;

  public MissingRuns() {
    this(10_000, numbers -> {});
  }

  /** A set that tells {@code forgotten} the length of each run that the limit pushes out. */
  public MissingRuns(int maxRuns, LongConsumer forgotten) {
    this.maxRuns = maxRuns;
    this.forgotten = forgotten;
  }

  /** Each run's first number, and the number after its last. The caller must not change it. */
  public NavigableMap<Long, Long> runs() {
    return runs;
  }

  /** Adds the numbers from the first up to the end, which is excluded. None is missing yet. */
  public void add(long first, long end) {
    if (first < end) {
      runs.put(first, end);
    }
    if (runs.size() > maxRuns) {
      Map.Entry<Long, Long> oldest = runs.pollFirstEntry();
      forgotten.accept(oldest.getValue() - oldest.getKey());
    }
  }

  /** Strikes off the numbers from the first up to the end, and says how many were missing. */
  public long remove(long first, long end) {
    long removed = 0;
    Map.Entry<Long, Long> run = runs.isEmpty() ? null : runs.lowerEntry(end);
    while (first < end && run != null && run.getValue() > first) {
      removed += Math.min(end, run.getValue()) - Math.max(first, run.getKey());
      runs.remove(run.getKey());
      add(end, run.getValue());
      add(run.getKey(), first);
      run = runs.lowerEntry(run.getKey());
    }
    return removed;
  }

  /** Notes that a number has come, and says whether it was missing. */
  public boolean fill(long sequence) {
    return remove(sequence, sequence + 1) > 0;
  }

  public boolean isEmpty() {
    return runs.isEmpty();
  }

  public void clear() {
    runs.clear();
  }
}
