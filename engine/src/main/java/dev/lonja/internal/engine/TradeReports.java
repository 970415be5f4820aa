package dev.lonja.internal.engine;

import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.model.TradeCancel;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * Reads the trades and cancellations that one source reports for one instrument. It drops repeats,
 * and finds the trade that a cancellation, an amendment or the details of a withheld trade refer
 * to.
 */
final class TradeReports {
  private static final int MAX_WITHHELD = 256;

  private final SourceTrades side;
  private final Source source;
  private final VolumeAccount volumes;
  private final TradeAccount account;
  private final TradeRegistry registry;
  private final Deque<KnownTrade> withheld = new ArrayDeque<>(0);

  TradeReports(SourceTrades side, TradeAccount account) {
    this.side = side;
    this.account = account;
    source = side.source;
    volumes = side.volumes;
    registry = account.market.registry;
  }

  void onTrade(Trade sent, long nowNs) {
    boolean today = side.enterDay(sent.tradingDay(), nowNs);
    KnownTrade last = registry.lastLike(sent, source);
    KnownTrade same = registry.repeatedBy(sent, last);
    if (same != null ? (same.reportedBy & source.bit) != 0 : isSentAgain(sent, last)) {
      source.count(TradeRules.REPEAT);
      return;
    }
    if (same == null && isHistory(sent, last)) {
      KnownTrade known = registry.add(sent, last, source, nowNs);
      known.published = registry.wasPublishedEarlier(sent.id()) ? known : null;
      source.count(TradeRules.REPEAT);
      return;
    }
    KnownTrade named = originalOf(sent, last, nowNs);
    // What follows a cancellation has nothing left to correct, and is a trade of its own.
    KnownTrade original = named != null && named.cancelledBy != 0 ? null : named;
    KnownTrade known = same != null ? same : registry.add(sent, last, source, nowNs);
    if (original != null && same == null) {
      original.correction = known;
      known.replacedVolume = original.volume;
      known.counts &= original.counts || original.volume > 0 || hasRisenFor(sent);
      known.volume = known.counts ? known.volume : 0;
    }
    known.reportedBy |= source.bit;
    if (known.isWithheld()) {
      withheld.add(known);
    }
    if (withheld.size() > MAX_WITHHELD) {
      withheld.removeFirst();
    }
    long change = (known.counts ? KnownTrade.volumeOf(sent) : 0) - known.replacedVolume;
    boolean raisedVolume = !today || side.count(sent, known, change, nowNs);
    long after =
        !today || sent.sessionVolume() != Sizes.NONE ? sent.sessionVolume() : side.volume();
    String corrects =
        original != null ? original.publishedId() : named == null ? sent.corrects() : null;
    Trade trade = sent.restated(known.id, corrects, after, known.counts);
    side.hand(trade, known, raisedVolume, nowNs);
    if (named == null && sent.corrects() != null) {
      account.onUnknownTrade(side, "amended", nowNs);
    }
  }

  void onCancel(TradeCancel sent, long nowNs) {
    boolean today = side.enterDay(sent.tradingDay(), nowNs);
    if (registry.hasAmended(sent)) {
      source.count(TradeRules.REPEAT);
      return;
    }
    KnownTrade known = registry.named(sent.untimedId());
    if (known != null && sent.size() > 0 && known.size > 0 && sent.size() != known.size) {
      onTrade(known.amendedBy(sent), nowNs);
      registry.onAmended(sent);
      return;
    }
    boolean unseen = known == null;
    if (known == null) {
      String earlier = sent.lacksTime() ? registry.earlierIdOf(sent.id()) : sent.id();
      known = registry.addUnseen(sent, earlier == null ? sent.id() : earlier, source, nowNs);
      known.published = earlier == null ? null : known;
    }
    boolean wasPublished =
        registry.wasPublishedEarlier(TradeCancel.key(known.id))
            || registry.wasPublishedEarlier(TradeCancel.key(sent.untimedId()));
    boolean isRepeat = (known.cancelledBy & source.bit) != 0 || wasPublished;
    known.cancelledBy |= source.bit;
    if (isRepeat) {
      source.count(TradeRules.REPEAT);
      return;
    }
    known.isInDoubt |= unseen && known.published == null;
    if (today && known.size == Sizes.NONE && known.volume == 0) {
      side.forgetVolume();
    } else if (today) {
      side.carry(-known.volume);
    }
    account.matcher.onUncountedTrade();
    account.cancellations.accept(side, sent.of(known.id, known.price, known.size), known, nowNs);
  }

  /** Takes a rise in volume as the size of a trade whose size was withheld, if there is one. */
  boolean explainsByWithheldSize(VolumeAccount.Difference difference) {
    KnownTrade last = withheld.peekLast();
    boolean explains =
        last != null
            && last.size == Sizes.NONE
            && last.volume == 0
            && !difference.followsBreak
            && Math.abs(last.receivedNs - difference.toNs) < Times.SECOND;
    if (last != null && explains) {
      last.volume = difference.volume;
    }
    return explains;
  }

  /** Some messages give a trade's time more exactly than others, but a repeat adds no volume. */
  private boolean isSentAgain(Trade trade, @Nullable KnownTrade last) {
    if (last == null || !last.hasTermsOf(trade)) {
      return false;
    }
    return trade.sessionVolume() == Sizes.NONE
        ? trade.timeNs() == Times.NONE && trade.venueId() != null && last.timeNs != Times.NONE
        : trade.sessionVolume() == volumes.stated() && volumes.volume() == volumes.explained();
  }

  /** A trade that may have been forgotten is not published. The volume shows it if it was new. */
  private boolean isHistory(Trade trade, @Nullable KnownTrade last) {
    return (registry.wasPublishedEarlier(trade.id()) && (last == null || !last.isWithheld()))
        || (!source.isLive() && trade.venueId() != null && registry.mayHaveForgotten(trade));
  }

  /** The trade that this one amends, or whose withheld details it gives. */
  private @Nullable KnownTrade originalOf(Trade trade, @Nullable KnownTrade last, long nowNs) {
    String named = trade.corrects();
    if (named != null) {
      KnownTrade original = registry.named(named);
      withheld.remove(original);
      return original != null ? original : earlierOriginal(trade, named, nowNs);
    }
    if (trade.size() == Sizes.NONE || trade.price() == Prices.NONE) {
      return null;
    }
    for (KnownTrade partial : withheld) {
      boolean agrees =
          (partial.price == Prices.NONE || partial.price == trade.price())
              && (partial.size == Sizes.NONE || partial.size == trade.size());
      if (agrees
          && (partial == last
              || isSameMoment(partial.timeNs, trade.timeNs(), nowNs - partial.receivedNs))) {
        withheld.remove(partial);
        return partial;
      }
    }
    return null;
  }

  /** An equal time in whole seconds is evidence only if the details come well after the trade. */
  private static boolean isSameMoment(long withheldNs, long fullNs, long waitedNs) {
    return withheldNs != Times.NONE && withheldNs == fullNs && waitedNs > Times.SECOND;
  }

  private @Nullable KnownTrade earlierOriginal(Trade amendment, String numberId, long nowNs) {
    String id = registry.earlierIdOf(numberId);
    if (id == null) {
      return null;
    }
    KnownTrade original = new KnownTrade(amendment, id, 0, source, nowNs);
    original.published = original;
    return original;
  }

  /** Whether the venue has raised its volume with this trade, or ahead of it. */
  private boolean hasRisenFor(Trade trade) {
    return Math.max(trade.sessionVolume(), volumes.volume()) > volumes.explained();
  }
}
