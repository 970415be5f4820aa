package dev.lonja.internal.engine;

import dev.lonja.internal.engine.PendingTrades.Item;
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

  /** Whether the present batch has changed it. */
  boolean isChanged;

  final TradeMatcher matcher;
  final VolumeSettlement settlement = new VolumeSettlement(this);
  final Cancellations cancellations;

  private long unsizedGapNs = Times.NONE;
  private boolean hasCountedUnprovenLeg;
  private long doubtedFromNs = Times.NEVER;
  private long doubtedUntilNs;

  TradeAccount(InstrumentId id, TradeAccounts market, Source serving) {
    this.id = id;
    this.market = market;
    matcher = new TradeMatcher(market);
    cancellations = new Cancellations(this, matcher);
    market.sources.forEach(source -> sides.add(new SourceTrades(source, this)));
    this.serving = Objects.requireNonNull(sideOf(serving));
  }

  /** Takes a trade, a cancellation, a recap, a gap or statistics. */
  void accept(Event event, Source source, long nowNs) {
    SourceTrades side = Objects.requireNonNull(sideOf(source));
    if (event instanceof Statistics figures) {
      side.onStatistics(figures, nowNs);
      statistics.onStatistics(figures, side, nowNs);
    } else if (event instanceof Trade trade) {
      side.reports.onTrade(countedAsStated(trade, source, nowNs), nowNs);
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
      }
    }
    for (Source source : market.sources) {
      if (sideOf(source) == null) {
        sides.add(new SourceTrades(source, this));
        sides.get(sides.size() - 1).forgottenUntilNs = nowNs;
      }
    }
    sides.sort(Comparator.comparingInt(side -> side.source.rank));
  }

  /** Hands publishing over to another source. */
  void onSwitch(Source to, long nowNs) {
    SourceTrades from = serving;
    serving = Objects.requireNonNull(sideOf(to));
    releaseAll(serving, nowNs);
    if (from.source.firstLiveNs() != Times.NEVER && !followsOn(from, serving)) {
      market.handover.onSwitch(from.source, to, nowNs);
      long blindSinceNs = from.source.lastHeardNs - LAG_NS;
      if (serving.lossNs > Math.max(Times.NONE, blindSinceNs)) {
        announceDoubt(serving, blindSinceNs, nowNs, nowNs);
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
      nextNs = Math.min(nextNs, settlement.nextDueNs(side));
    }
    for (int i = 0; i < sides.size(); i++) {
      nextNs = Math.min(nextNs, expireOwed(sides.get(i), nowNs));
    }
    return Math.min(nextNs, cancellations.settleDue(nowNs, nowNs));
  }

  /** Settles everything at once, because nothing more will come. */
  void finish(long nowNs) {
    sides.forEach(side -> close(side, nowNs));
    cancellations.settleDue(Times.NEVER, nowNs);
    sides.forEach(side -> side.owed.clear());
  }

  /**
   * A source has a trade that it has not reported before.
   *
   * @param raisedVolume false if the source had counted the trade's volume earlier
   */
  void onNewTrade(
      SourceTrades side, Trade trade, KnownTrade known, boolean raisedVolume, long nowNs) {
    if (!trade.countsForVolume() || !trade.setsLast() || OmittedKinds.mayBeOmitted(known.kind)) {
      matcher.onUncountedTrade();
    }
    Item twin = matcher.twinIn(side.owed, known);
    if (twin != null) {
      onOwedTrade(side, known, twin, nowNs);
    } else if (known.published == null && side == serving) {
      publishIfNew(side, trade, known, !raisedVolume, nowNs);
    } else if (known.published == null) {
      Item held = new Item(known, nowNs);
      held.report = trade;
      side.held.add(held);
      Item overflow = side.held.takeOverflow();
      if (overflow != null && isPinnedAway(side)) {
        side.lossNs = nowNs;
      } else if (overflow != null) {
        release(side, overflow, nowNs);
      }
    }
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

  /** When subscribers were last told of a loss of unknown volume, or {@link Times#NONE}. */
  long lastLossNs() {
    return Math.max(unsizedGapNs, market.lastLossNs());
  }

  /** Publishes a held trade, and its cancellation if that has come. */
  void release(SourceTrades side, Item held, long nowNs) {
    side.held.remove(held);
    KnownTrade known = held.trade();
    if (known.published == null && !isSplitOfOwed(side, held)) {
      publishIfNew(side, Objects.requireNonNull(held.report), known, false, nowNs);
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
          owe(other, new Item(volume, fromNs, toNs));
        }
      }
    }
  }

  void owe(SourceTrades side, Item item) {
    side.owed.add(item);
    Item overflow = side.owed.takeOverflow();
    if (overflow != null) {
      retire(side, overflow);
      side.forgottenUntilNs = overflow.receivedNs;
    }
  }

  /** Drops the owed facts that a live source will not report, and says when the next expires. */
  long expireOwed(SourceTrades side, long nowNs) {
    while (side.source.isLive()) {
      Item oldest = side.owed.first();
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
  private Trade countedAsStated(Trade trade, Source reporter, long nowNs) {
    if (trade.countsForVolume()) {
      return trade;
    }
    Source other = trade.kind() == Trade.Kind.LEG ? market.unnumberedBeside(reporter) : null;
    boolean proven = other != null && other.omittedKinds.reports(trade.kind());
    if (!proven) {
      statistics.onUncountedTrade(trade.tradingDay());
    }
    if (other != null && !other.omittedKinds.omits(trade.kind())) {
      hasCountedUnprovenLeg |= !proven;
      return trade.restated(trade.id(), trade.corrects(), trade.sessionVolume(), true);
    } else if (other != null && hasCountedUnprovenLeg) {
      hasCountedUnprovenLeg = false;
      market.warnOfExcess(other, id, nowNs);
    }
    return trade;
  }

  private void onOwedTrade(SourceTrades side, KnownTrade mine, Item twin, long nowNs) {
    KnownTrade published = twin.trade();
    SourceTrades other = sideOf(published.source);
    boolean sure = claimOwed(side, mine, twin, nowNs);
    // The source may have missed the twin, and have another trade here that nobody else will send.
    boolean unchecked = side.volume() == Sizes.NONE && (other == null || !other.source.isLive());
    if (!sure && unchecked && side.source.holeEndNs() > published.madeNs()) {
      announceDoubt(side, published.madeNs() - LAG_NS, mine.madeNs() + LAG_NS, nowNs);
    }
  }

  /** Takes a source's trade for one that the source owed, and says whether that is sure. */
  private boolean claimOwed(SourceTrades side, KnownTrade mine, Item twin, long nowNs) {
    side.owed.remove(twin);
    boolean sure = link(side, mine, twin.trade());
    if (twin.used > 0) {
      settlement.onExplainedWrongly(side, twin, nowNs);
    }
    return sure;
  }

  private boolean link(SourceTrades side, KnownTrade mine, KnownTrade published) {
    mine.published = published;
    published.reportedBy |= side.source.bit;
    return matcher.onMatch(mine, published);
  }

  private void publishIfNew(
      SourceTrades side, Trade trade, KnownTrade known, boolean countedEarlier, long nowNs) {
    if (side.forgottenUntilNs != Times.NONE && known.madeNs() < side.forgottenUntilNs) {
      known.isInDoubt = true;
      announceDoubt(side, known.madeNs() - LAG_NS, known.madeNs() + LAG_NS, nowNs);
      return;
    }
    SourceTrades announcer = settlement.takeAnnounced(side, known, countedEarlier);
    boolean announced = announcer != null;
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
    if (sides.size() > 1 && !known.isNumbered) {
      market.registry.onPublishedUnnumbered(known);
    }
    for (int i = 0; i < sides.size(); i++) {
      if (sides.get(i) != side) {
        matchOrOwe(sides.get(i), known, announcer, nowNs);
      }
    }
  }

  private void matchOrOwe(
      SourceTrades other, KnownTrade published, @Nullable SourceTrades announcer, long nowNs) {
    Item twin = matcher.twinIn(other.held, published);
    if (twin == null) {
      Item owed = new Item(published, nowNs);
      // If the gap's own source reports the trade after all, that gap was for another trade.
      owed.used = announcer == other ? owed.unused : 0;
      owed.unused = announcer == null ? owed.unused : 0;
      owe(other, owed);
      return;
    }
    other.held.remove(twin);
    link(other, twin.trade(), published);
    if (twin.cancel != null) {
      cancellations.accept(other, twin.cancel, twin.trade(), nowNs);
    }
  }

  /** Publishes the held trades whose twins have not come, and says when the next is due. */
  private long releaseDue(SourceTrades side, long nowNs) {
    for (Item held = side.held.first(); held != null; held = side.held.first()) {
      long dueNs =
          isPinnedAway(side) ? pinnedDueNs(held.receivedNs) : held.receivedNs + TWIN_WAIT_NS;
      if (nowNs < dueNs) {
        return dueNs;
      }
      KnownTrade known = held.trade();
      Item twin = matcher.lateTwinIn(side.owed, known, side.statesVolume());
      if (twin != null) {
        claimOwed(side, known, twin, nowNs);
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
  private boolean isSplitOfOwed(SourceTrades side, Item held) {
    KnownTrade known = held.trade();
    List<Item> fills = new ArrayList<>(0);
    for (Item item : side.owed) {
      KnownTrade fill = item.known;
      if (fill != null
          && fill.price == known.price
          && fill.size != known.size
          && fill.isNumbered != known.isNumbered
          && side.source.omittedKinds.reports(fill.kind)
          && fill.source.omittedKinds.reports(known.kind)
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

  private static void retire(SourceTrades side, Item item) {
    side.expiredOwed += item.receivedNs > side.volumes.statedNs - LAG_NS ? item.unused : 0;
  }

  private void close(SourceTrades side, long nowNs) {
    settlement.settleAll(side, nowNs);
    if (!isPinnedAway(side)) {
      releaseAll(side, nowNs);
    }
    side.held.clear();
    side.owed.clear();
  }

  private void releaseAll(SourceTrades side, long nowNs) {
    for (Item held = side.held.first(); held != null; held = side.held.first()) {
      release(side, held, nowNs);
    }
  }

  /** A doubt that lies within the gap of the doubt before needs no gap of its own. */
  private void announceDoubt(SourceTrades side, long fromNs, long toNs, long nowNs) {
    if (fromNs < doubtedFromNs || Math.min(toNs, nowNs) > doubtedUntilNs) {
      String text =
          "the trades of " + side.source.name() + " could not be matched with another feed's";
      Reason reason = new Reason(Reason.Code.SOURCE_SWITCH, text);
      publishGap(side, reason, Math.max(Times.NONE, fromNs), nowNs, Sizes.NONE, nowNs);
      doubtedFromNs = fromNs;
      doubtedUntilNs = nowNs;
    }
  }
}
