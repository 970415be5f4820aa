package dev.lonja.internal.journal;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A range of time that is held whole, or not at all.
 *
 * @param lack why it is not held; null if it is
 */
public record Span(long fromNs, long toNs, @Nullable String lack) {
  /** Divides a range by the holes in it, which may overlap. */
  static List<Span> around(long fromNs, long toNs, List<Hole> holes) {
    List<Span> spans = new ArrayList<>();
    long reachedNs = fromNs;
    for (Hole hole : holes.stream().sorted(Comparator.comparingLong(Hole::fromNs)).toList()) {
      if (hole.fromNs() > reachedNs) {
        spans.add(new Span(reachedNs, hole.fromNs(), null));
        reachedNs = hole.fromNs();
      }
      if (hole.toNs() >= reachedNs) {
        spans.add(new Span(reachedNs, hole.toNs(), hole.reason()));
        reachedNs = hole.toNs();
      }
    }
    if (toNs > reachedNs) {
      spans.add(new Span(reachedNs, toNs, null));
    }
    return spans;
  }
}
