package dev.lonja.internal.console;

import dev.lonja.internal.journal.Hole;
import dev.lonja.internal.journal.Journal;
import dev.lonja.internal.journal.Reading;
import dev.lonja.internal.log.Entry;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Sizes;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.slf4j.LoggerFactory;

/**
 * Reads an instrument's earlier trades from the journal, one chart at a time, on its own thread.
 */
public final class Past implements AutoCloseable {
  private static final int MAX_WAITING = 200;

  private final Journal journal;

  /** When it is full, the oldest question goes: its page has most likely moved on. */
  private final ThreadPoolExecutor thread =
      new ThreadPoolExecutor(
          0,
          1,
          1,
          TimeUnit.MINUTES,
          new ArrayBlockingQueue<>(MAX_WAITING),
          new DefaultThreadFactory("lonja-console-past", true),
          new ThreadPoolExecutor.DiscardOldestPolicy());

  public Past(Journal journal) {
    this.journal = journal;
  }

  /**
   * Has the trades received in a half-open range made into a chart, which is then handed over.
   *
   * @param wanted is asked as the reading goes on
   */
  void read(
      Chart.Plan plan, long fromNs, long toNs, BooleanSupplier wanted, Consumer<Chart> receiver) {
    thread.execute(
        () -> {
          try {
            if (wanted.getAsBoolean() && journal.firstNs() < toNs) {
              receiver.accept(read(plan, Math.max(fromNs, journal.firstNs()), toNs, wanted));
            }
          } catch (RuntimeException e) {
            LoggerFactory.getLogger("console").warn("a chart lacks its past: {}", e.toString());
          }
        });
  }

  @Override
  public void close() {
    thread.shutdown();
  }

  private Chart read(Chart.Plan plan, long fromNs, long toNs, BooleanSupplier wanted) {
    Chart chart = new Chart(plan, fromNs);
    Reading.Listener listener =
        new Reading.Listener() {
          @Override
          public void onEntry(Entry entry) {
            if (entry.receivedNs() >= fromNs && TradeList.concerns(entry, plan.id())) {
              chart.add(entry);
            }
          }

          @Override
          public void onState(long timeNs) {}

          @Override
          public void onHole(Hole hole) {
            Reason reason = new Reason(Reason.Code.NOT_RECORDED, hole.reason());
            Gap gap = Gap.of(plan.id(), reason, hole.fromNs(), hole.toNs(), Sizes.NONE);
            onEntry(new Entry(gap, "", 0, Math.min(hole.toNs(), toNs), 0));
          }
        };
    Reading.Filter filter = new Reading.Filter(plan.id()::equals, Reading.States.NONE);
    try (Reading reading = journal.read(fromNs, filter)) {
      boolean more = true;
      while (more && wanted.getAsBoolean() && !thread.isShutdown()) {
        more = reading.next(toNs - 1, listener);
      }
    }
    return chart;
  }
}
