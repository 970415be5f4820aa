package dev.lonja.internal.history;

import dev.lonja.internal.fanout.Hub;
import dev.lonja.internal.log.Entry;
import java.util.ArrayDeque;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Holds what a rerun publishes against what was recorded, event by event. */
public final class Verification implements Reruns.Listener {
  /** After a difference, this far ahead is searched for the place at which the two agree again. */
  private static final int LOOK_AHEAD = 256;

  /** An event that only one side has, or that the two sides give differently. */
  public record Difference(@Nullable Entry recorded, @Nullable Entry rerun) {}

  private final Consumer<Difference> differences;

  private final ArrayDeque<Entry> recorded = new ArrayDeque<>();
  private final ArrayDeque<Entry> rerun = new ArrayDeque<>();
  private int madeBefore;
  private long same;
  private long different;

  public Verification(Consumer<Difference> differences) {
    this.differences = differences;
  }

  public long same() {
    return same;
  }

  public long different() {
    return different;
  }

  @Override
  public void onRun(Hub hub, long startNs) {
    hub.addListener(rerun::add);
  }

  /**
   * An input is recorded before its events, so the rerun is never behind. What it is ahead by may
   * be in the next block that has events, or may have been lost when the run was killed.
   */
  @Override
  public void onBlock(List<Entry> events, long untilNs) {
    recorded.addAll(events);
    while (!recorded.isEmpty()) {
      compareFirst();
    }
    while (events.isEmpty() && madeBefore > 0) {
      report(null, takeRerun());
    }
    madeBefore = rerun.size();
  }

  @Override
  public void onRunEnd() {
    rerun.clear();
    madeBefore = 0;
  }

  private void compareFirst() {
    Entry was = recorded.element();
    Entry is = rerun.peek();
    if (is != null && isSame(was, is)) {
      recorded.remove();
      takeRerun();
      same++;
    } else if (is == null || holds(recorded, is) || was.receivedNs() < is.receivedNs()) {
      report(recorded.remove(), null);
    } else if (holds(rerun, was) || is.receivedNs() < was.receivedNs()) {
      report(null, takeRerun());
    } else {
      report(recorded.remove(), takeRerun());
    }
  }

  private Entry takeRerun() {
    madeBefore = Math.max(0, madeBefore - 1);
    return rerun.remove();
  }

  private void report(@Nullable Entry was, @Nullable Entry is) {
    different++;
    differences.accept(new Difference(was, is));
  }

  private static boolean holds(ArrayDeque<Entry> entries, Entry wanted) {
    return entries.stream().limit(LOOK_AHEAD).anyMatch(entry -> isSame(entry, wanted));
  }

  /** Numbers are left out: each subscriber that joins uses some up. */
  private static boolean isSame(Entry a, Entry b) {
    return a.receivedNs() == b.receivedNs()
        && a.sizeScale() == b.sizeScale()
        && a.source().equals(b.source())
        && a.event().equals(b.event());
  }
}
