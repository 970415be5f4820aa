package dev.lonja.internal.console;

import dev.lonja.internal.model.Times;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The latest timings of one kind: those of the last minute, and a thousand at most. */
final class Timings {
  private static final long KEPT_NS = 60 * Times.SECOND;
  private static final int MAX_KEPT = 1000;

  private record Timing(long ns, long takenNs) {}

  private final Deque<Timing> kept = new ArrayDeque<>();
  private @Nullable List<Long> percentiles;

  void add(List<Long> timingsNs, long nowNs) {
    percentiles = null;
    timingsNs.forEach(ns -> kept.add(new Timing(ns, nowNs)));
    while (!kept.isEmpty()
        && (kept.size() > MAX_KEPT || nowNs - kept.element().takenNs > KEPT_NS)) {
      kept.remove();
    }
  }

  /** The 50th and 99th percentiles, or nothing. */
  List<Long> medianAndTail() {
    if (percentiles == null) {
      long[] sorted = kept.stream().mapToLong(Timing::ns).sorted().toArray();
      percentiles =
          sorted.length == 0
              ? List.of()
              : List.of(sorted[sorted.length / 2], sorted[sorted.length * 99 / 100]);
    }
    return percentiles;
  }
}
