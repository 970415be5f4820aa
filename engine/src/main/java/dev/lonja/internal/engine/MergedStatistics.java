package dev.lonja.internal.engine;

import dev.lonja.internal.model.Figure;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Statistics;
import dev.lonja.internal.model.StatisticsBuilder;
import dev.lonja.internal.model.Times;
import java.time.LocalDate;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Publishes one instrument's statistics, with each figure from the best source that knows it. Only
 * figures of the same trading day are put together, and a figure that no source knows stays
 * unknown.
 */
final class MergedStatistics {
  private final TradeAccount account;
  private @Nullable Statistics shown;

  /** What was shown, before it was given its volume; null if no source had figures. */
  private @Nullable Statistics shownFigures;

  /** The last volume that was published for the day that is shown. */
  private long lastKnownVolume = Sizes.NONE;

  /** When a trade or a cancellation was last published. */
  private long tradedNs = Times.NONE;

  /** The sources that have stated a volume for the latest day that has one, as bits. */
  private long statedBy;

  private LocalDate statedDay = LocalDate.MIN;

  /** The last day on which a trade did not count for volume. */
  private LocalDate uncountedDay = LocalDate.MIN;

  MergedStatistics(TradeAccount account) {
    this.account = account;
  }

  void onStatistics(Statistics statistics, SourceTrades side, long nowNs) {
    if (statistics.volume() != Sizes.NONE && !statistics.tradingDay().isBefore(statedDay)) {
      statedBy = (statistics.tradingDay().equals(statedDay) ? statedBy : 0) | side.source.bit;
      statedDay = statistics.tradingDay();
    }
    publish(nowNs);
  }

  void onTrade(long nowNs) {
    tradedNs = nowNs;
  }

  void onUncountedTrade(LocalDate day) {
    uncountedDay = day;
  }

  /** Forgets the figures of the other sources. */
  void keepOnly(Predicate<Source> wanted) {
    account.sides.forEach(side -> side.figures = wanted.test(side.source) ? side.figures : null);
  }

  /** Publishes the statistics if a figure has changed. */
  @SuppressWarnings("ReferenceEquality") // The same object saves making an equal one.
  void publish(long nowNs) {
    LocalDate day = shown == null ? LocalDate.MIN : shown.tradingDay();
    for (SourceTrades side : account.sides) {
      Statistics figures = side.figures;
      day = figures != null && figures.tradingDay().isAfter(day) ? figures.tradingDay() : day;
      day = side.day().isAfter(day) && side.volume() > 0 ? side.day() : day;
    }
    if (shown != null && !shown.tradingDay().equals(day)) {
      lastKnownVolume = Sizes.NONE;
    }
    long volume = volumeOf(day);
    lastKnownVolume = volume == Sizes.NONE ? lastKnownVolume : volume;
    Statistics next = null;
    Source first = account.serving.source;
    for (SourceTrades side = bestAfter(-1); side != null; side = bestAfter(preference(side))) {
      Statistics figures = side.figures;
      if (figures != null && figures.tradingDay().equals(day)) {
        first = next == null ? side.source : first;
        next = next == null ? figures : fill(next, figures, side);
      }
    }
    boolean isNothingNew =
        (shown != null && shown.tradingDay().equals(day))
            ? (next == shownFigures && volume == shown.volume())
            : (next == null && volume <= 0);
    if (isNothingNew) {
      return;
    }
    shownFigures = next;
    next =
        next != null
            ? next.withVolume(volume)
            : Statistics.builder(account.id, day).volume(volume).build();
    if (!next.equals(shown)) {
      shown = next;
      account.market.out.publish(next, first.name(), nowNs);
    }
  }

  private @Nullable SourceTrades bestAfter(int preference) {
    SourceTrades best = null;
    for (SourceTrades side : account.sides) {
      int own = preference(side);
      best = own > preference && (best == null || own < preference(best)) ? side : best;
    }
    return best;
  }

  /** Live sources come first, and among equals the serving source and then the best priority. */
  private int preference(SourceTrades side) {
    int rank = side == account.serving ? 0 : side.source.rank + 1;
    return side.source.isLive() ? rank : Short.MAX_VALUE + rank;
  }

  /**
   * A venue's own figure comes before a sum of trades, which need not count the same trades. A sum
   * stands in for a figure that has been lost only if it has left no trade out.
   */
  private long volumeOf(LocalDate day) {
    long volume = Sizes.NONE;
    int best = Integer.MAX_VALUE;
    boolean wasStated = statedDay.equals(day);
    for (SourceTrades side : account.sides) {
      boolean isFigure = wasStated && (statedBy & side.source.bit) != 0;
      if (side.day().equals(day) && (isFigure || !wasStated || !uncountedDay.equals(day))) {
        long own = isCurrent(side) ? side.volume() : carried(side);
        int rank = preference(side) + (isFigure ? 0 : 2 * Short.MAX_VALUE);
        // A replay of the day takes the volume through all its earlier values.
        boolean old =
            own < lastKnownVolume && (side.source.isRecovering() || mayBeFromBeforeBreak(side));
        if (own != Sizes.NONE && !old && rank < best) {
          best = rank;
          volume = own;
        }
      }
    }
    return volume;
  }

  /** A source that repeats its volume has a current one only if it stated that one while live. */
  private boolean isCurrent(SourceTrades side) {
    Source source = side.source;
    return source.isLive()
        && (account.sides.size() == 1
            || source.numbersItsTrades
            || source.failedNs() == Times.NONE
            || side.volumes.statedNs >= source.liveSinceNs());
  }

  /**
   * A source is live again before it has restated each volume, and it may first resend old ones.
   */
  private boolean mayBeFromBeforeBreak(SourceTrades side) {
    Source source = side.source;
    return account.sides.size() > 1
        && source.isLive()
        && source.failedNs() != Times.NONE
        && (statedBy & source.bit) != 0
        && side.volumes.statedNs < source.liveSinceNs() + Times.SECOND;
  }

  /** The volume of a source that has stopped, with what other sources have published since. */
  private long carried(SourceTrades side) {
    long since = side.expiredOwed;
    for (PendingTrades.Item item : side.owed) {
      KnownTrade trade = item.known;
      if (trade != null && item.unused > 0 && !side.source.omittedKinds.countsAlike(trade)) {
        return Sizes.NONE;
      }
      long volume = trade == null || trade.counts ? item.unused : 0;
      if (volume != 0 && item.receivedNs < side.volumes.statedNs) {
        return Sizes.NONE; // The last statement may or may not have it.
      }
      since += volume;
    }
    boolean othersGoOn = since != 0 || account.sides.stream().anyMatch(s -> s.source.isLive());
    boolean unsure =
        account.lastLossNs() > side.volumes.statedNs
            || !side.volumes.differences.isEmpty()
            || othersHadHoleSince(side);
    return side.volume() == Sizes.NONE || (othersGoOn && unsure)
        ? Sizes.NONE
        : Math.max(Sizes.NONE, side.volume() + since);
  }

  /** What the others missed after a source had stopped, or fallen behind, is in no count. */
  private boolean othersHadHoleSince(SourceTrades side) {
    long stoppedNs = side.source.lastHeardBeforeFailureNs() - TradeAccount.LAG_NS;
    return side.source.failedNs() != Times.NONE
        && account.sides.stream()
            .anyMatch(
                other ->
                    other != side
                        && other.volume() == Sizes.NONE
                        && other.source.holeEndNs() > stoppedNs);
  }

  /** Takes the figures that are not known from another source, as far as those are still valid. */
  private Statistics fill(Statistics known, Statistics from, SourceTrades other) {
    boolean missedNoTrade = other.source.isLive() || other.figuresNs >= tradedNs;
    StatisticsBuilder merged = known.toBuilder();
    for (Figure figure : Figure.ALL) {
      boolean isValid =
          switch (figure.validity()) {
            case WHOLE_DAY -> true;
            case UNTIL_NEXT_TRADE -> missedNoTrade;
            case WHILE_LIVE -> other.source.isLive();
          };
      if (isValid && known.get(figure) == figure.unknown()) {
        merged.set(figure, from.get(figure));
      }
    }
    if (known.last() != Prices.NONE && known.last() != from.last()) {
      // The other source's size belongs to another trade.
      merged.set(Figure.LAST_SIZE, known.get(Figure.LAST_SIZE));
    }
    if (missedNoTrade && known.turnover() == null) {
      merged.turnover(from.turnover());
    }
    return merged.build();
  }
}
