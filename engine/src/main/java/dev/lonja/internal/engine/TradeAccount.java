package dev.lonja.internal.engine;

import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Statistics;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.model.TradeCancel;
import dev.lonja.internal.model.TradeRecap;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Publishes one instrument's trades once each, whichever sources report them.
 *
 * <p>The serving source's trades are published at once, and each other source then <em>owes</em>
 * them: it drops its twin when that comes. A standby's trade is <em>held</em> until the serving
 * source publishes its twin. If no twin comes in time, or the standby takes over, the held trade is
 * published. {@link VolumeSettlement} deals with volume for which a source has no trade.
 */
final class TradeAccount {
  /** A live source delivers a trade within this time. */
  static final long LAG_NS = 2 * Times.SECOND;

  /** How long another source has to report a trade. */
  static final long TWIN_WAIT_NS = LAG_NS + 500 * Times.MILLISECOND;

  /**
   * How long a live source may owe a fact before the fact is taken as one that it will not send.
   */
  private static final long OWED_NS = 30 * Times.SECOND;

  private static final Reason AMBIGUOUS =
      new Reason(
          Reason.Code.SOURCE_SWITCH,
          "one of several equal trades was missed, and no feed shows which");

  private static final Reason PINNED =
      new Reason(
          Reason.Code.UNEXPLAINED_VOLUME, "the pinned feed lacks a trade that another feed has");

  final InstrumentId id;
  final TradeAccounts market;
  final MergedStatistics statistics = new MergedStatistics(this);

  /** One for each source of the market. */
  final List<SourceTrades> sides = new ArrayList<>(2);

  SourceTrades serving;

  /** When the market will next call {@link #settle}. */
  long wakeNs = Times.NEVER;

  /** When a gap of unknown volume was last published for the instrument. */
  long unsizedGapNs = Times.NONE;

  private final TradeMatcher matcher;
  private final VolumeSettlement settlement = new VolumeSettlement(this);
  private final Cancellations cancellations;
  private boolean hasCountedUnprovenLeg;
  private long doubtedFromNs = Times.NEVER;

  TradeAccount(InstrumentId id, TradeAccounts market, Source serving) {
    this.id = id;
    this.market = market;
    matcher = new TradeMatcher(market);
    cancellations = new Cancellations(this, matcher);
    market.sources.forEach(source -> sides.add(new SourceTrades(source, this, market.registry)));
    this.serving = Objects.requireNonNull(sideOf(serving));
  }

  /** Takes a trade, a cancellation, a recap, a gap or statistics. */
  void accept(Event event, Source source, long nowNs) {
    SourceTrades side = Objects.requireNonNull(sideOf(source));
    if (event instanceof Statistics figures) {
      side.onStatistics(figures, nowNs);
      statistics.onStatistics(figures, side, nowNs);
    } else if (event instanceof Trade trade) {
      side.reports.onTrade(countedAsStated(trade, side, nowNs), nowNs);
    } else if (event instanceof TradeRecap recap) {
      side.onRecap(recap, nowNs);
    } else if (event instanceof TradeCancel cancel) {
      side.reports.onCancel(cancel, nowNs);
    } else {
      side.onGap((Gap) event, nowNs);
    }
    market.onChanged(this);
  }

  /** Follows a change of the market's sources. A new source cannot know what was published. */
  void follow(long nowNs) {
    for (SourceTrades side : List.copyOf(sides)) {
      if (!market.sources.contains(side.source)) {
        close(side, nowNs);
        sides.remove(side);
        statistics.keepOnly(source -> source != side.source);
      }
    }
    for (Source source : market.sources) {
      if (sideOf(source) == null) {
        sides.add(new SourceTrades(source, this, market.registry));
        sides.get(sides.size() - 1).forgottenUntilNs = nowNs;
      }
    }
    sides.sort(Comparator.comparingInt(side -> side.source.rank));
  }

  /** Hands publishing over to another source. */
  void onSwitch(Source to, long nowNs) {
    SourceTrades from = serving;
    serving = Objects.requireNonNull(sideOf(to));
    while (!serving.held.isEmpty()) {
      release(serving, Objects.requireNonNull(serving.held.first()), nowNs);
    }
    if (from.source.firstLiveNs() != Times.NEVER && !followsOn(from, serving)) {
      market.handover.onSwitch(from.source, to, nowNs);
      long blindSinceNs = from.source.lastHeardNs - LAG_NS;
      if (serving.lossNs > Math.max(Times.NONE, blindSinceNs)) {
        announceDoubt(serving, blindSinceNs, nowNs);
      }
    }
  }

  /** Does what has lasted long enough, and says when more will have. */
  long settle(long nowNs) {
    long nextNs = Times.NEVER;
    for (int i = 0; i < sides.size(); i++) {
      SourceTrades side = sides.get(i);
      settlement.settleDue(side, nowNs);
      nextNs = Math.min(nextNs, releaseDue(side, nowNs));
      // A late match may have opened a difference again.
      nextNs = Math.min(nextNs, settlement.settleDue(side, nowNs));
    }
    for (int i = 0; i < sides.size(); i++) {
      nextNs = Math.min(nextNs, expireOwed(sides.get(i), nowNs));
    }
    return Math.min(nextNs, cancellations.settleDue(nowNs));
  }

  /** Settles everything at once, because nothing more will come. */
  void finish(long nowNs) {
    sides.forEach(side -> close(side, nowNs));
    cancellations.settleAll(nowNs);
    sides.forEach(side -> side.owed.clear());
  }

  void settleDifferences(SourceTrades side, long nowNs) {
    settlement.settleAll(side, nowNs);
  }

  /**
   * A source has a trade that it has not reported before.
   *
   * @param raisedVolume false if the source had counted the trade's volume earlier
   */
  void onNewTrade(
      SourceTrades side, Trade trade, KnownTrade known, boolean raisedVolume, long nowNs) {
    if (!trade.countsForVolume() || !trade.setsLast() || OmittedKinds.mayBeOmitted(trade)) {
      matcher.onUncountedTrade();
    }
    PendingTrades.Item mine = new PendingTrades.Item(trade, known, nowNs);
    PendingTrades.Item twin = side.owed.isEmpty() ? null : matcher.twinIn(side.owed, mine);
    if (twin != null) {
      onOwedTrade(side, mine, twin, nowNs);
    } else if (known.published == null && side == serving) {
      publishIfNew(side, mine, !raisedVolume, nowNs);
    } else if (known.published == null) {
      side.held.add(mine);
      PendingTrades.Item overflow = side.held.takeOverflow();
      if (overflow != null && isPinnedAway(side)) {
        side.lossNs = nowNs;
      } else if (overflow != null) {
        release(side, overflow, nowNs);
      }
    }
  }

  void onCancel(SourceTrades side, TradeCancel cancel, KnownTrade known, long nowNs) {
    matcher.onUncountedTrade();
    cancellations.accept(side, cancel, known, nowNs);
  }

  /** What a standby has lost was not lost to subscribers, unless the serving source is out too. */
  void onLoss(SourceTrades side, Gap gap, long nowNs) {
    if (side == serving || (!serving.source.isLive() && !isPinnedAway(side))) {
      unsizedGapNs = nowNs;
      side.lossNs = Times.NONE;
      market.out.publish(gap, side.source.name(), nowNs);
    } else {
      market.handover.onGap(side.source, nowNs);
    }
  }

  void onUnknownTrade(SourceTrades side, String deed, long nowNs) {
    side.source.count(TradeRules.UNKNOWN_TRADE);
    String text =
        "%s %s a trade that subscribers may have under another id, or not at all"
            .formatted(side.source.name(), deed);
    Reason reason = new Reason(Reason.Code.UNEXPLAINED_VOLUME, text);
    publishGap(side, reason, Times.NONE, nowNs, Sizes.NONE, nowNs);
  }

  /** Whether subscribers have been told of trades that they did not get. */
  boolean hasMissedVolume() {
    return settlement.hasAnnounced() || Math.max(unsizedGapNs, market.lastLossNs()) != Times.NONE;
  }

  /** Lets a waiting cancellation explain a fall in a source's volume. */
  boolean explainsFall(SourceTrades side, long volume, long nowNs) {
    return cancellations.explainFall(side, volume, nowNs);
  }

  /** Publishes a held trade, and its cancellation if that has come. */
  void release(SourceTrades side, PendingTrades.Item held, long nowNs) {
    side.held.remove(held);
    KnownTrade known = Objects.requireNonNull(held.known);
    if (known.published == null && !isSplitOfOwed(side, held, known)) {
      publishIfNew(side, held, false, nowNs);
    }
    if (held.cancel != null) {
      cancellations.accept(side, held.cancel, known, nowNs);
    }
  }

  /** Publishes a gap. Every source then owes its volume, and so does not announce it again. */
  void publishGap(
      SourceTrades side, Reason reason, long fromNs, long toNs, long volume, long nowNs) {
    market.out.publish(Gap.of(id, reason, fromNs, toNs, volume), side.source.name(), nowNs);
    if (volume == Sizes.NONE) {
      unsizedGapNs = nowNs;
    } else {
      settlement.onAnnounced(side, volume, fromNs, toNs);
      for (SourceTrades other : sides) {
        if (other != side) {
          owe(other, new PendingTrades.Item(volume, fromNs, toNs));
        }
      }
    }
  }

  void owe(SourceTrades side, PendingTrades.Item item) {
    side.owed.add(item);
    PendingTrades.Item overflow = side.owed.takeOverflow();
    if (overflow != null) {
      retire(side, overflow);
      side.forgottenUntilNs = overflow.receivedNs;
    }
  }

  /** Drops the owed facts that a live source will not report, and says when the next expires. */
  long expireOwed(SourceTrades side, long nowNs) {
    while (side.source.isLive()) {
      PendingTrades.Item oldest = side.owed.first();
      long endNs =
          oldest == null
              ? Times.NEVER
              : Math.max(oldest.receivedNs, side.source.liveSinceNs()) + OWED_NS;
      if (oldest == null || nowNs < endNs) {
        return endNs;
      }
      side.owed.takeFirst();
      retire(side, oldest);
    }
    return Times.NEVER;
  }

  /** Whether an operator has said that only another source may publish. */
  boolean isPinnedAway(SourceTrades side) {
    return side != serving && market.choice.pinned == serving.source;
  }

  /** Whether a pinned source states its own volume, and so announces what it misses by itself. */
  boolean isIgnored(SourceTrades side) {
    return isPinnedAway(side) && serving.statesVolume();
  }

  /** A source that has stopped while it knew the volume of this day, or null. */
  @Nullable SourceTrades failedSourceWithVolume(LocalDate day) {
    return serving.source.failedNs() != Times.NONE
            && !serving.source.isLive()
            && serving.day().equals(day)
            && serving.volume() != Sizes.NONE
        ? serving
        : null;
  }

  long startOf(LocalDate day) {
    return Times.startOf(day, serving.source.config.zone());
  }

  @Nullable SourceTrades sideOf(Source source) {
    for (int i = 0; i < sides.size(); i++) {
      if (sides.get(i).source == source) {
        return sides.get(i);
      }
    }
    return null;
  }

  /**
   * A leg counts for volume beside a source that names no kinds, until that source is seen to leave
   * legs out. A wrong start is then an excess with a warning, and never a silent shortfall.
   */
  private Trade countedAsStated(Trade trade, SourceTrades reporter, long nowNs) {
    if (trade.countsForVolume()) {
      return trade;
    }
    for (SourceTrades side : sides) {
      OmittedKinds kinds = side.source.omittedKinds;
      if (trade.kind() != Trade.Kind.LEG
          || side.source.numbersItsTrades
          || side.source.config.type().equals(reporter.source.config.type())) {
        continue;
      }
      if (!kinds.reports(trade)) {
        statistics.onUncountedTrade(trade.tradingDay());
      }
      if (!kinds.omits(trade)) {
        hasCountedUnprovenLeg |= !kinds.reports(trade);
        return trade.restated(trade.id(), trade.corrects(), trade.sessionVolume(), true);
      }
      if (hasCountedUnprovenLeg) {
        hasCountedUnprovenLeg = false;
        market.warnOfExcess(side.source, id, nowNs);
      }
    }
    statistics.onUncountedTrade(trade.tradingDay());
    return trade;
  }

  private void onOwedTrade(
      SourceTrades side, PendingTrades.Item mine, PendingTrades.Item twin, long nowNs) {
    KnownTrade published = Objects.requireNonNull(twin.known);
    SourceTrades other = sideOf(published.source);
    boolean sure = claimOwed(side, mine, twin, nowNs);
    // The source may have missed the twin, and have another trade here that nobody else will send.
    boolean unchecked = side.volume() == Sizes.NONE && (other == null || !other.source.isLive());
    if (!sure && unchecked && side.source.holeEndNs() > published.madeNs()) {
      announceDoubt(side, published.madeNs() - LAG_NS, nowNs);
    }
  }

  /** Takes a source's trade for one that the source owed, and says whether that is sure. */
  private boolean claimOwed(
      SourceTrades side, PendingTrades.Item mine, PendingTrades.Item twin, long nowNs) {
    side.owed.remove(twin);
    boolean sure = link(mine, twin, side);
    if (twin.used > 0) {
      settlement.onExplainedWrongly(side, twin, nowNs);
    }
    return sure;
  }

  private boolean link(PendingTrades.Item mine, PendingTrades.Item published, SourceTrades side) {
    KnownTrade twin = Objects.requireNonNull(published.known);
    Objects.requireNonNull(mine.known).published = twin;
    twin.reportedBy |= side.source.bit;
    return matcher.onMatch(mine, published);
  }

  private void publishIfNew(
      SourceTrades side, PendingTrades.Item mine, boolean countedEarlier, long nowNs) {
    KnownTrade known = Objects.requireNonNull(mine.known);
    Trade trade = Objects.requireNonNull(mine.trade);
    if (side.forgottenUntilNs != Times.NONE && known.madeNs() < side.forgottenUntilNs) {
      known.isInDoubt = true;
      announceDoubt(side, known.madeNs() - LAG_NS, nowNs);
      return;
    }
    boolean announced = settlement.takeAnnounced(side, known, countedEarlier);
    if (announced) {
      side.source.count(TradeRules.AFTER_GAP);
      trade = trade.restated(trade.id(), trade.corrects(), trade.sessionVolume(), false);
    }
    known.published = known;
    boolean isSwapped = matcher.mayBeSwapped(known);
    known.isInDoubt = isSwapped || isPinnedAway(side);
    if (!known.isInDoubt) {
      market.out.publish(side.source.clock.dated(trade), side.source.name(), nowNs);
    } else if (!announced && known.volume > 0) {
      if (isSwapped) {
        side.source.count(TradeRules.AMBIGUOUS);
      }
      long fromNs = known.madeNs() - TradeMatcher.NEAR_NS;
      market.out.publish(
          Gap.of(id, isSwapped ? AMBIGUOUS : PINNED, fromNs, nowNs, known.volume),
          side.source.name(),
          nowNs);
    }
    statistics.onTrade(nowNs);
    if (sides.size() > 1 && trade.venueId() == null) {
      market.registry.onPublishedUnnumbered(known);
    }
    for (int i = 0; i < sides.size(); i++) {
      if (sides.get(i) != side) {
        matchOrOwe(sides.get(i), new PendingTrades.Item(trade, known, nowNs), announced, nowNs);
      }
    }
  }

  private void matchOrOwe(
      SourceTrades other, PendingTrades.Item published, boolean announced, long nowNs) {
    PendingTrades.Item twin = other.held.isEmpty() ? null : matcher.twinIn(other.held, published);
    if (twin == null) {
      published.unused = announced ? 0 : published.unused;
      owe(other, published);
      return;
    }
    other.held.remove(twin);
    link(twin, published, other);
    if (twin.cancel != null) {
      cancellations.accept(other, twin.cancel, Objects.requireNonNull(twin.known), nowNs);
    }
  }

  /** Publishes the held trades whose twins have not come, and says when the next is due. */
  private long releaseDue(SourceTrades side, long nowNs) {
    for (PendingTrades.Item held = side.held.first(); held != null; held = side.held.first()) {
      long dueNs =
          isPinnedAway(side) ? pinnedDueNs(held.receivedNs) : held.receivedNs + TWIN_WAIT_NS;
      if (nowNs < dueNs) {
        return dueNs;
      }
      KnownTrade known = Objects.requireNonNull(held.known);
      PendingTrades.Item twin = matcher.lateTwinIn(side.owed, known, side.statesVolume());
      if (twin != null) {
        claimOwed(side, held, twin, nowNs);
        release(side, held, nowNs);
      } else if (isIgnored(side)) {
        side.held.takeFirst();
        known.isInDoubt = true;
      } else {
        side.source.count(isPinnedAway(side) ? TradeRules.SHORTFALL : TradeRules.FROM_STANDBY);
        release(side, held, nowNs);
      }
    }
    return Times.NEVER;
  }

  /** What a pin keeps from subscribers is kept until the pinned source has had time to send it. */
  long pinnedDueNs(long receivedNs) {
    Source pinned = serving.source;
    return pinned.isLive()
        ? Math.max(receivedNs, pinned.liveSinceNs()) + TWIN_WAIT_NS
        : Times.NEVER;
  }

  /** One source may report as one trade what another reports as several fills at one price. */
  private boolean isSplitOfOwed(SourceTrades side, PendingTrades.Item held, KnownTrade known) {
    Trade trade = Objects.requireNonNull(held.trade);
    List<PendingTrades.Item> fills = new ArrayList<>(0);
    for (PendingTrades.Item item : side.owed) {
      KnownTrade fill = item.known;
      if (fill != null
          && fill.price == known.price
          && fill.size != known.size
          && item.trade != null
          && (item.trade.venueId() == null) != (trade.venueId() == null)
          && side.source.omittedKinds.surelyReports(item.trade)
          && fill.source.omittedKinds.surelyReports(trade)
          && matcher.isSameTime(known, fill)
          && !known.mayHaveMissed(fill)
          && !fill.mayHaveMissed(known)) {
        fills.add(item);
      }
    }
    if (held.unused == 0 || fills.stream().mapToLong(item -> item.unused).sum() < held.unused) {
      return false;
    }
    fills.forEach(item -> held.unused -= item.use(held.unused));
    known.isInDoubt = true;
    side.source.count(TradeRules.SPLIT);
    return true;
  }

  /** Whether the volumes show that any trade between the two sources will be found. */
  private static boolean followsOn(SourceTrades from, SourceTrades to) {
    long reached = from.day().equals(to.day()) ? Math.max(0, from.volume()) : 0;
    return to.volume() != Sizes.NONE && to.volumes.baseline <= reached;
  }

  private static void retire(SourceTrades side, PendingTrades.Item item) {
    side.expiredOwed += item.receivedNs > side.volumes.statedNs - LAG_NS ? item.unused : 0;
  }

  private void close(SourceTrades side, long nowNs) {
    settlement.settleAll(side, nowNs);
    while (!side.held.isEmpty() && !isPinnedAway(side)) {
      release(side, Objects.requireNonNull(side.held.first()), nowNs);
    }
    side.held.clear();
    side.owed.clear();
  }

  /** Several doubts of one moment need only one gap, unless a later doubt reaches further back. */
  private void announceDoubt(SourceTrades side, long fromNs, long nowNs) {
    if (nowNs != unsizedGapNs || fromNs < doubtedFromNs) {
      String text =
          "the trades of " + side.source.name() + " could not be matched with another feed's";
      Reason reason = new Reason(Reason.Code.SOURCE_SWITCH, text);
      publishGap(side, reason, Math.max(Times.NONE, fromNs), nowNs, Sizes.NONE, nowNs);
      doubtedFromNs = fromNs;
    }
  }
}
