package dev.lonja.internal.bars;

import static java.util.Objects.requireNonNull;

import dev.lonja.internal.fanout.Cursor;
import dev.lonja.internal.fanout.Extension;
import dev.lonja.internal.fanout.Hub;
import dev.lonja.internal.fanout.MemoryBudget;
import dev.lonja.internal.fanout.Refusal;
import dev.lonja.internal.fanout.Subscriber;
import dev.lonja.internal.log.Entry;
import dev.lonja.internal.model.Times;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The bars of one hub, on the hub's thread and by the times given to its {@code flush}. Each
 * interval is made once for all its readers, and for a while after the last, who may come back.
 */
public final class Bars implements Extension {
  static final int MAX_INTERVALS = 16;
  private static final long LINGER_NS = Times.HOUR;

  /** About what one interval holds, once it keeps all the trades and bars that it may. */
  private static final long SERIES_BYTES = 8 << 20;

  private final Hub hub;
  private final List<Series> all = new ArrayList<>();
  private @Nullable Series recorded;

  private Bars(Hub hub) {
    this.hub = hub;
    hub.addListenerExceptBooks(this::accept);
  }

  /** Those of the hub. Ask for them before a subscription with a bar interval is made. */
  public static Bars on(Hub hub) {
    return hub.extension(Bars.class, Bars::new);
  }

  /** Makes bars of one interval on a hub that is fed from a recording, from this time on. */
  public void beginAt(long timeNs, long intervalNs) {
    recorded = new Series(hub, intervalNs, timeNs, Times.NONE, MemoryBudget.unlimited());
    all.add(recorded);
  }

  /**
   * Publishes some of the bars that a recording's end cuts short. It says whether more are left.
   */
  public boolean finishAt(long timeNs) {
    return requireNonNull(recorded).finishAt(timeNs);
  }

  @Override
  public void onJoin(Subscriber subscriber, long nowNs) {
    long intervalNs = subscriber.subscription().barIntervalNs();
    if (intervalNs == 0) {
      return;
    }
    Series series = seriesOf(subscriber);
    if (series == null) {
      makeRoom();
      subscriber.account().requireRoom(SERIES_BYTES, "bars of another length");
      series =
          new Series(hub, intervalNs, Long.MIN_VALUE, nowNs, subscriber.account().openAnother());
      series.account.add(SERIES_BYTES);
      all.add(series);
    }
    // A stream that joins from the past has had the bars that are due by now.
    series.catchUp(nowNs);
    series.readers.add(subscriber);
    series.readNs = nowNs;
  }

  @Override
  public List<Entry> missed(Subscriber subscriber, Cursor cursor, long nowNs) {
    Series series = seriesOf(subscriber);
    return series == null ? List.of() : series.since(cursor, nowNs);
  }

  @Override
  public void onLeave(Subscriber subscriber) {
    all.forEach(series -> series.readers.remove(subscriber));
  }

  @Override
  public void onTime(long nowNs) {
    for (int i = all.size() - 1; i >= 0; i--) {
      Series series = all.get(i);
      series.readNs = series.readers.isEmpty() && !series.equals(recorded) ? series.readNs : nowNs;
      if (nowNs - series.readNs > LINGER_NS
          || (series.readers.isEmpty() && !series.account.hasRoomToSpare())) {
        all.remove(i).account.close();
      } else {
        series.advance(nowNs);
      }
    }
  }

  @Override
  public long nextWakeNs() {
    long wakeNs = Times.NEVER;
    for (int i = 0; i < all.size(); i++) {
      wakeNs = Math.min(wakeNs, all.get(i).maker.nextDueNs());
    }
    return wakeNs;
  }

  private void accept(Entry entry) {
    for (int i = 0; i < all.size(); i++) {
      all.get(i).accept(entry);
    }
  }

  private @Nullable Series seriesOf(Subscriber subscriber) {
    return all.stream()
        .filter(series -> series.intervalNs == subscriber.subscription().barIntervalNs())
        .findFirst()
        .orElse(null);
  }

  private void makeRoom() {
    if (all.size() == MAX_INTERVALS) {
      Series unread =
          all.stream()
              .filter(series -> series.readers.isEmpty())
              .min(Comparator.comparingLong(series -> series.readNs))
              .orElseThrow(this::tooMany);
      all.remove(unread);
      unread.account.close();
    }
  }

  private Refusal tooMany() {
    return new Refusal(
        Refusal.Kind.LIMIT,
        "this server is making bars of %d lengths, its limit: choose one of these, in ms: %s"
            .formatted(
                MAX_INTERVALS,
                all.stream().map(s -> s.intervalNs / Times.MILLISECOND).sorted().toList()));
  }
}
