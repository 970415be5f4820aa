package dev.lonja.internal.fix42;

import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.model.TradeBuilder;
import java.time.LocalDate;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * One instrument's trades. A FIX 4.2 trade has no id, and a snapshot may repeat it: so a trade is
 * new if the session's volume has risen, or, where the venue gives none, if it differs from those
 * in the snapshot before.
 */
final class Tape {
  /**
   * When a snapshot was sent, and when the session that it is of began.
   *
   * @param awayNs since when, today, the feed may have missed trades between sessions; or NONE
   */
  record Moment(LocalDate day, long sentNs, long logonNs, long awayNs) {}

  /** A trade less its date: the date that is guessed for a time of day moves on with the clock. */
  private record Terms(long price, long size, long timeOfDayNs, Map<String, String> details) {
    static Terms of(Snapshot.Entry trade) {
      return new Terms(trade.price(), trade.size(), trade.timeNs() % Times.DAY, trade.details());
    }
  }

  private static final long FIRST_SNAPSHOT_NS = Times.SECOND;
  private static final Reason AWAY =
      new Reason(Reason.Code.DISCONNECTED, "traded while we were away");
  private static final Reason UNEXPLAINED =
      new Reason(Reason.Code.UNEXPLAINED_VOLUME, "the volume rose by more than the trades sent");

  private static final Reason FELL =
      new Reason(Reason.Code.UNEXPLAINED_VOLUME, "the volume fell, as when a trade is cancelled");

  private final InstrumentId id;
  private final TradeKeys keys;
  private final Map<Terms, Snapshot.Entry> lastTrades = new HashMap<>();
  private long volume = Sizes.NONE;
  private LocalDate day = LocalDate.EPOCH;
  private long heardNs = Times.NONE;
  private long firstHeardNs = Times.NEVER;
  private boolean inStep;

  /** Whether the feed was heard before this session, so that a break lies between. */
  private boolean resumed;

  Tape(InstrumentId id, TradeKeys keys) {
    this.id = id;
    this.keys = keys;
  }

  /** What the next snapshot says of trades is history. */
  void onLogon() {
    inStep = false;
    resumed = true;
    firstHeardNs = Times.NEVER;
  }

  /** Whether the volume will show a trade that is lost. */
  boolean hasVolume() {
    return volume != Sizes.NONE;
  }

  void accept(Snapshot snapshot, Moment now, EventSink sink) {
    List<Snapshot.Entry> trades =
        snapshot.entries.isEmpty()
            ? List.of()
            : snapshot.entries.stream()
                .filter(e -> e.type() == EntryType.TRADE && e.size() != 0)
                .toList();
    boolean first = firstHeardNs == Times.NEVER;
    firstHeardNs = first ? now.sentNs : firstHeardNs;
    if (heardNs == Times.NONE) {
      resumed = now.awayNs != Times.NONE;
      heardNs = resumed ? now.awayNs : now.sentNs;
    }
    boolean tradeMayFollow = inStep && snapshot.hasQuotes && snapshot.entries.isEmpty();
    if (trades.isEmpty() && (snapshot.volume == Sizes.NONE || tradeMayFollow)) {
      return;
    }
    if (!inStep && (first || isHistory(trades, now))) {
      announceMissed(snapshot.volume, trades, now, sink);
    } else if (snapshot.volume != Sizes.NONE && hasVolume()) {
      publishRise(snapshot.volume, trades, now, sink);
    } else {
      trades.stream()
          .filter(this::isUnseen)
          .forEach(
              trade ->
                  sink.publish(
                      trade(trade, keys.byTime(id, trade, now.sentNs, now.day), now).build()));
    }
    inStep = true;
    if (!trades.isEmpty()) {
      lastTrades.clear();
      trades.forEach(trade -> lastTrades.put(Terms.of(trade), trade));
    }
    volume = snapshot.volume;
    day = now.day;
    heardNs = now.sentNs;
  }

  private boolean isUnseen(Snapshot.Entry trade) {
    Snapshot.Entry seen = lastTrades.get(Terms.of(trade));
    return seen == null || (seen.dated() && trade.dated() && seen.timeNs() != trade.timeNs());
  }

  /**
   * A venue may send its first trades and statistics just after its first book. A time of day that
   * is still to come is of an earlier day.
   */
  private boolean isHistory(List<Snapshot.Entry> trades, Moment now) {
    long newestNs = trades.stream().mapToLong(Snapshot.Entry::timeNs).max().orElse(Times.NONE);
    return newestNs != Times.NONE
        ? newestNs < now.logonNs || newestNs > now.sentNs + Times.MINUTE
        : now.sentNs - firstHeardNs < FIRST_SNAPSHOT_NS;
  }

  private void announceMissed(long total, List<Snapshot.Entry> trades, Moment now, EventSink sink) {
    if (resumed && hasTraded(total, trades, now)) {
      boolean counted = hasVolume() && total > volume && now.day.equals(day);
      sink.publish(Gap.of(id, AWAY, heardNs, now.sentNs, counted ? total - volume : Sizes.NONE));
    }
  }

  /** On a new day the venue may still show the figures of the day before, or have cleared them. */
  private boolean hasTraded(long total, List<Snapshot.Entry> trades, Moment now) {
    boolean otherTrades = trades.stream().anyMatch(this::isUnseen);
    if (total == Sizes.NONE || !hasVolume()) {
      return otherTrades || (total > 0 && lastTrades.isEmpty());
    }
    return total > 0 && (total != volume || (otherTrades && !now.day.equals(day)));
  }

  /** The newest trades that fit into the rise are new; the rest of the rise is a gap. */
  private void publishRise(long total, List<Snapshot.Entry> trades, Moment now, EventSink sink) {
    long before = total < volume && !now.day.equals(day) ? 0 : volume;
    long running = total;
    int from = trades.size();
    while (from > 0
        && trades.get(from - 1).size() > 0
        && trades.get(from - 1).size() <= running - before) {
      running -= trades.get(--from).size();
    }
    if (running > before) {
      sink.publish(Gap.of(id, UNEXPLAINED, heardNs, now.sentNs, running - before));
    }
    for (Snapshot.Entry entry : trades.subList(from, trades.size())) {
      running += entry.size();
      String key = keys.byVolume(id, entry, running, now.day);
      sink.publish(trade(entry, key, now).sessionVolume(running).derived(true).build());
    }
    if (total < before) {
      sink.publish(Gap.of(id, FELL, heardNs, now.sentNs, Sizes.NONE));
    }
  }

  private TradeBuilder trade(Snapshot.Entry entry, String key, Moment now) {
    TradeBuilder trade =
        Trade.builder(id, now.day, key)
            .price(entry.price())
            .size(entry.size())
            .timeNs(entry.timeNs());
    entry.details().forEach(trade::detail);
    return trade;
  }
}
