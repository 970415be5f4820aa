package dev.lonja.internal.simulator.oracle;

import dev.lonja.internal.simulator.market.Trade;
import dev.lonja.internal.simulator.market.Truth;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Matches the trades that came with those that were made, and the missing ones with gaps. */
final class TradeJudge {
  private static final long MILLISECOND_NS = 1_000_000;

  /** Some venues give a trade's time only to the second. */
  private static final long SECOND_NS = 1_000 * MILLISECOND_NS;

  /** How long a judged trade is remembered, to know it if it comes late or again. */
  private static final long MEMORY_NS = 120_000 * MILLISECOND_NS;

  private static final int MEMORY_TRADES = 50_000;

  /**
   * Trades that a venue cannot tell apart if it gives no trade ids and only whole seconds, and what
   * came of them.
   */
  private static final class Twins {
    private final Trade first;
    private final List<Trade> made = new ArrayList<>();
    private final List<Trade> owed = new ArrayList<>();
    private final Set<String> numbersSeen = new HashSet<>();
    private final List<String> ids = new ArrayList<>();
    private final Set<String> uncounted = new HashSet<>();
    private final List<Long> cancelledNs = new ArrayList<>();
    private int untimed;
    private int earlierCancellations;
    private int missingJudged;
    private int absentBooked;
    private int unseenCancellationsBooked;
    private int cancellationsSeen;
    private int cancellationsJudged;

    Twins(Trade first) {
      this.first = first;
    }

    boolean hasRoom() {
      return ids.size() < made.size();
    }

    boolean hasNumber(String number) {
      return made.stream().anyMatch(trade -> Integer.toString(trade.number()).equals(number));
    }

    boolean isInSecondOf(long timeNs) {
      return first.timeNs() / SECOND_NS == timeNs / SECOND_NS;
    }
  }

  private record Key(String instrument, long price, long size) {
    static Key of(Trade trade) {
      return new Key(trade.instrument(), trade.price(), trade.size());
    }
  }

  private record Gap(String scope, long fromNs, long toNs) {
    boolean covers(String instrument, long timeNs) {
      return (scope.endsWith(":")
              ? instrument.startsWith(scope)
              : scope.isEmpty() || scope.equals(instrument))
          && timeNs >= fromNs
          && timeNs <= toNs;
    }
  }

  private final Truth truth;
  private final Sources sources;
  private final VolumeJudge volumes;
  private final BiConsumer<Offence, String> report;
  private final Map<Key, List<Twins>> made = new LinkedHashMap<>();
  private final Deque<Twins> byAge = new ArrayDeque<>();
  private final Set<Twins> unjudged = new LinkedHashSet<>();
  private final Map<String, Twins> byId = new HashMap<>();
  private final List<Gap> gaps = new ArrayList<>();
  private final long firstOwed;
  private final long firstOwedCancellation;
  private long tradeMark;
  private long cancellationMark;
  private long lostAnnounced;

  /** Trades and cancellations made before now may come, but are not owed. */
  TradeJudge(
      Truth truth, Sources sources, VolumeJudge volumes, BiConsumer<Offence, String> report) {
    this.volumes = volumes;
    this.sources = sources;
    this.truth = truth;
    this.report = report;
    this.firstOwed = truth.tradeCount();
    this.firstOwedCancellation = truth.cancellationCount();
  }

  void trade(SeenTrade seen) {
    catchUp();
    Twins twins = find(seen);
    if (twins == null) {
      report.accept(Offence.INVENTED_TRADE, seen.toString());
      return;
    }
    boolean numberAgain = !seen.venueId().isEmpty() && !twins.numbersSeen.add(seen.venueId());
    if (numberAgain || !twins.hasRoom()) {
      report.accept(
          Offence.REPEATED_TRADE, twins.first + " as " + seen.id() + " after " + twins.ids);
      return;
    }
    twins.ids.add(seen.id());
    twins.untimed += seen.timeNs() == 0 && seen.venueId().isEmpty() ? 1 : 0;
    if (!seen.counts() && twins.made.stream().anyMatch(Trade::isLeg)) {
      volumes.uncountedLeg(twins.first);
    } else if (!seen.counts()) {
      twins.uncounted.add(seen.id());
    }
    unjudged.add(twins);
    Twins namesake = byId.put(seen.id(), twins);
    if (namesake != null) {
      report.accept(
          Offence.REPEATED_TRADE,
          seen.id() + " names both " + namesake.first + " and " + twins.first);
    }
  }

  /** The simulated venues amend no terms, so a correction can only complete or repeat them. */
  void correction(String earlierId, SeenTrade seen) {
    Twins earlier = byId.remove(earlierId);
    if (earlier != null) {
      earlier.ids.remove(earlierId);
      earlier.uncounted.remove(earlierId);
    }
    trade(
        new SeenTrade(
            seen.instrument(),
            seen.source(),
            seen.id(),
            "",
            seen.price(),
            seen.size(),
            seen.timeNs(),
            seen.counts()));
  }

  /** One that names a trade which never came is harmless; the trade's own is then missed. */
  void cancellation(String tradeId) {
    catchUp();
    Twins twins = byId.get(tradeId);
    if (twins != null && ++twins.cancellationsSeen > twins.cancelledNs.size()) {
      report.accept(Offence.WRONG_CANCELLATION, tradeId + ", which is " + twins.first);
    }
  }

  /** Its ends may have been cut to the millisecond. */
  void gap(String scope, long fromNs, long toNs) {
    gaps.add(new Gap(scope, fromNs - MILLISECOND_NS, toNs + MILLISECOND_NS));
  }

  long lostAnnounced() {
    return lostAnnounced;
  }

  int outstanding() {
    catchUp();
    unjudged.forEach(this::book);
    return unjudged.stream().mapToInt(this::outstanding).sum();
  }

  private int outstanding(Twins twins) {
    return unannounced(twins) + (lacksCancellation(twins) ? 1 : 0);
  }

  void settle(long beforeNs) {
    catchUp();
    unjudged.removeIf(twins -> latestNs(twins) < beforeNs && judge(twins));
    while (!byAge.isEmpty()
        && !unjudged.contains(byAge.getFirst())
        && (byAge.size() > MEMORY_TRADES
            || byAge.getFirst().first.timeNs() < byAge.getLast().first.timeNs() - MEMORY_NS)) {
      forget(byAge.removeFirst());
    }
    gaps.removeIf(gap -> gap.toNs() < beforeNs - 60 * SECOND_NS);
  }

  private void book(Twins twins) {
    int absent = Math.max(0, twins.owed.size() - twins.ids.size() + twins.uncounted.size());
    // The cancellation of a trade that did not count takes nothing from the volume of the client.
    int unseen =
        twins.cancelledNs.size() - Math.max(0, twins.cancellationsSeen - twins.uncounted.size());
    // A cancellation from before the start is in no account, whether or not it comes.
    unseen = Math.max(unseen, twins.earlierCancellations);
    volumes.lack(
        twins.first, absent - twins.absentBooked, unseen - twins.unseenCancellationsBooked);
    twins.absentBooked = absent;
    twins.unseenCancellationsBooked = unseen;
  }

  private boolean judge(Twins twins) {
    book(twins);
    int unannounced = unannounced(twins);
    lostAnnounced += Math.max(0, missing(twins) - unannounced - hidden(twins));
    for (int i = 0; i < unannounced; i++) {
      report.accept(
          Offence.LOST_TRADE,
          twins.first + " at " + Instant.ofEpochSecond(0, twins.first.timeNs()));
    }
    if (lacksCancellation(twins)) {
      report.accept(
          Offence.LOST_CANCELLATION,
          twins.first
              + ", which came as "
              + twins.ids
              + " and was cancelled at "
              + Instant.ofEpochSecond(0, latestNs(twins)));
    }
    twins.missingJudged += missing(twins);
    twins.cancellationsJudged = twins.cancelledNs.size();
    return true;
  }

  private void forget(Twins twins) {
    twins.ids.forEach(byId::remove);
    made.computeIfPresent(
        Key.of(twins.first), (key, alike) -> alike.remove(twins) && alike.isEmpty() ? null : alike);
  }

  private boolean lacksCancellation(Twins twins) {
    int standing = twins.made.size() - twins.cancelledNs.size();
    return twins.cancelledNs.size() > twins.cancellationsJudged
        && twins.ids.size() - twins.cancellationsSeen > Math.max(0, standing)
        && twins.cancelledNs.stream().noneMatch(timeNs -> announced(twins, timeNs))
        && !sources.servedSince(
            twins.first.instrument(),
            twins.cancelledNs.get(0),
            source -> source.hidesCancellations() || source.hides(twins.first));
  }

  /** A trade that was cancelled need not come at all. */
  private static int missing(Twins twins) {
    return Math.max(
        0, twins.owed.size() - twins.cancelledNs.size() - twins.ids.size() - twins.missingJudged);
  }

  private int unannounced(Twins twins) {
    int missing = missing(twins);
    if (missing == 0) {
      return 0;
    }
    long excused = excused(twins);
    for (Twins later : made.getOrDefault(Key.of(twins.first), List.of())) {
      if (later.untimed > 0 && later.first.timeNs() > twins.first.timeNs()) {
        // A trade with no time may have been taken for a later one, which a gap excuses.
        excused += Math.min(later.untimed, Math.max(0, excused(later) - missing(later)));
      }
    }
    return (int) Math.max(0, missing - excused);
  }

  private long excused(Twins twins) {
    return twins.owed.stream()
        .filter(trade -> announced(twins, trade.timeNs()) || isHidden(trade))
        .count();
  }

  private int hidden(Twins twins) {
    return (int) twins.owed.stream().filter(this::isHidden).count();
  }

  /** Whether a venue that gives no sign of the trade may have been the one that served. */
  private boolean isHidden(Trade trade) {
    return sources.servedSince(trade.instrument(), trade.timeNs(), source -> source.hides(trade));
  }

  private static long latestNs(Twins twins) {
    return twins.cancelledNs.stream()
        .reduce(twins.made.get(twins.made.size() - 1).timeNs(), Math::max);
  }

  private boolean announced(Twins twins, long timeNs) {
    return gaps.stream().anyMatch(gap -> gap.covers(twins.first.instrument(), timeNs));
  }

  /** Of several matches, the newest that has not come yet is taken, as older ones may be lost. */
  private @Nullable Twins find(SeenTrade seen) {
    Key key = new Key(seen.instrument(), seen.price(), seen.size());
    long trueNs = sources.trueTimeNs(seen.source(), seen.timeNs());
    Twins found = null;
    for (Twins twins : made.getOrDefault(key, List.of())) {
      boolean same =
          (seen.timeNs() == 0 || twins.isInSecondOf(trueNs))
              && (seen.venueId().isEmpty() || twins.hasNumber(seen.venueId()));
      if (same && (found == null || twins.hasRoom())) {
        found = twins;
      }
    }
    return found;
  }

  private void catchUp() {
    List<Trade> trades;
    List<Truth.Cancellation> cancellations;
    synchronized (truth) {
      trades = truth.tradesFrom(tradeMark);
      tradeMark = truth.tradeCount();
      cancellations = truth.cancellationsFrom(cancellationMark);
      cancellationMark = truth.cancellationCount();
    }
    long position = tradeMark - trades.size();
    for (Trade trade : trades) {
      Twins twins = twinsOf(trade);
      twins.made.add(trade);
      if (position++ >= firstOwed) {
        twins.owed.add(trade);
      }
    }
    position = cancellationMark - cancellations.size();
    for (Truth.Cancellation cancellation : cancellations) {
      Twins twins = twinsOf(cancellation.trade());
      twins.cancelledNs.add(cancellation.timeNs());
      if (position++ < firstOwedCancellation) {
        twins.cancellationsJudged++;
        twins.earlierCancellations++;
        twins.unseenCancellationsBooked++;
      }
    }
  }

  private Twins twinsOf(Trade trade) {
    List<Twins> alike = made.computeIfAbsent(Key.of(trade), unused -> new ArrayList<>());
    for (Twins twins : alike) {
      if (twins.isInSecondOf(trade.timeNs()) && twins.first.day().equals(trade.day())) {
        unjudged.add(twins);
        return twins;
      }
    }
    Twins twins = new Twins(trade);
    alike.add(twins);
    byAge.add(twins);
    unjudged.add(twins);
    return twins;
  }
}
