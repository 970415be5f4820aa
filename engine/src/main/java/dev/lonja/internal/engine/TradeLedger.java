package dev.lonja.internal.engine;

import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Statistics;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.model.TradeCancel;
import java.time.LocalDate;
import java.util.List;

/**
 * Keeps one instrument's trades whole and unrepeated while its source changes.
 *
 * <p>Only the chosen source publishes. Each standby's trades are matched with the published ones as
 * both come, so what is left over is known at any moment: <em>held</em> trades, which the standby
 * has and subscribers have not, and <em>owed</em> ones, the reverse. On a switch the held ones are
 * published and the owed ones dropped when they come. Session volumes, where both sources know
 * them, prove that nothing lies between; where they cannot, a gap says so.
 */
final class TradeLedger {
  /** How far behind the other a live source is believed to be, at the most. */
  private static final long LONGEST_LAG_NS = 30 * Times.SECOND;

  private final InstrumentId id;
  private final Market market;
  private final TradeAccount[] accounts;
  private LocalDate day = LocalDate.MIN;

  /** The volume that subscribers have been told of, by trades or gaps. */
  private long published = Sizes.NONE;

  private long lastPublishedNs = Times.NONE;

  TradeLedger(InstrumentId id, Market market) {
    this.id = id;
    this.market = market;
    accounts = market.sources.stream().map(TradeAccount::new).toArray(TradeAccount[]::new);
  }

  void beginDay(LocalDate next) {
    if (next.isAfter(day)) {
      day = next;
      clear();
    }
  }

  void clear() {
    published = Sizes.NONE;
    lastPublishedNs = Times.NONE;
    for (int i = 0; i < accounts.length; i++) {
      accounts[i].held.takeAll();
      accounts[i].owed.takeAll();
      accounts[i] = new TradeAccount(accounts[i].source);
    }
  }

  void onStatistics(Statistics statistics, Source source, boolean chosen) {
    beginDay(statistics.tradingDay());
    if (statistics.tradingDay().equals(day)) {
      noteVolume(accounts[source.rank], statistics.volume(), chosen);
    }
  }

  void onTrade(Trade trade, Source source, boolean chosen, long nowNs) {
    beginDay(trade.tradingDay());
    TradeAccount account = accounts[source.rank];
    if (chosen && account.volumeAfter(trade) == Sizes.NONE) {
      account.owed.dropOlderThan(nowNs - LONGEST_LAG_NS);
    }
    TradeQueue.Kept twin = account.owed.takeThrough(owed -> account.isTwin(trade, owed));
    if (twin != null) {
      link(trade, account, twin.trade, twin.from);
      account.held.takeAll();
      account.lossy = false;
    } else if (!chosen) {
      account.lossy |= account.held.add(trade, account, nowNs);
    } else if (account.owed.isEmpty() || isSurelyNew(trade, account, account.behind)) {
      publish(trade, account, nowNs);
    } else {
      announce(Sizes.NONE, source, nowNs);
    }
    if (trade.countsForVolume()) {
      noteVolume(account, trade.sessionVolume(), chosen);
    }
  }

  /** A cancellation counts from any source, as the chosen one may have no way to say it. */
  void onCancel(TradeCancel cancel, Source source, long nowNs) {
    TradeQueue.Kept held =
        accounts[source.rank].held.find(kept -> kept.trade.id().equals(cancel.id()));
    if (held != null) {
      held.cancel = cancel;
    } else {
      publish(cancel, source, nowNs);
    }
  }

  void onGap(Gap gap, Source source, boolean chosen, long nowNs) {
    if (chosen) {
      market.out.publish(gap, source.name(), nowNs);
    } else {
      accounts[source.rank].lossy = true;
    }
  }

  /**
   * Hands publishing over.
   *
   * @param forced whether the old source had failed, and may have missed trades
   */
  void onSwitch(Source from, Source to, boolean forced, long nowNs) {
    TradeAccount account = accounts[to.rank];
    accounts[from.rank].behind = false;
    List<TradeQueue.Kept> held = account.held.takeAll();
    boolean untraded = lastPublishedNs == Times.NONE && held.isEmpty();
    if (published == Sizes.NONE && lastPublishedNs == Times.NONE && opensTheDay(held, account)) {
      published = 0;
    }
    boolean baseline = published != Sizes.NONE && account.volume() != Sizes.NONE;
    boolean doubt = release(held, account, baseline, nowNs);
    if (baseline && account.volume() > published && !doubt) {
      announce(account.volume() - published, to, nowNs);
    } else if (!baseline) {
      boolean unwatched = to.firstLiveNs() > from.lastHeardNs || to.lastGapNs > from.lastHeardNs;
      boolean failed = forced && from.firstLiveNs() != Times.NEVER;
      doubt |= account.lossy || (failed && (unwatched || !untraded));
      account.owed.dropOlderThan(
          Math.max(Math.min(to.liveSinceNs(), nowNs), nowNs - LONGEST_LAG_NS));
    }
    if (doubt) {
      announce(Sizes.NONE, to, nowNs);
    }
    account.behind = baseline && account.volume() < published && !account.owed.isEmpty();
    published = account.behind ? published : account.volume();
    account.lossy = false;
  }

  /** Publishes the held trades that are surely new, and says whether any was left in doubt. */
  private boolean release(
      List<TradeQueue.Kept> held, TradeAccount account, boolean baseline, long nowNs) {
    boolean doubt = false;
    for (TradeQueue.Kept kept : held) {
      if (!account.owed.isEmpty() && !isSurelyNew(kept.trade, account, baseline)) {
        doubt = true;
        continue;
      }
      long after = account.volumeAfter(kept.trade);
      if (baseline && after != Sizes.NONE && after - kept.trade.size() > published) {
        announce(after - kept.trade.size() - published, account.source, nowNs);
      }
      publish(kept.trade, account, nowNs);
      if (kept.cancel != null) {
        publish(kept.cancel, account.source, nowNs);
      }
    }
    return doubt;
  }

  /** For a trade without a twin, from a source that has yet to send some that were published. */
  private boolean isSurelyNew(Trade trade, TradeAccount account, boolean baseline) {
    long after = account.volumeAfter(trade);
    if (baseline && after != Sizes.NONE && after - trade.size() <= published) {
      return after - trade.size() == published;
    }
    return account.owed.find(owed -> TradeAccount.mightBeOne(owed.trade, trade)) == null;
  }

  private void noteVolume(TradeAccount account, long volume, boolean chosen) {
    account.setSessionVolume(volume);
    if (chosen) {
      account.behind &= account.volume() != Sizes.NONE && account.volume() < published;
      published = account.behind ? published : account.volume();
    }
  }

  private void publish(Trade trade, TradeAccount from, long nowNs) {
    market.out.publish(trade, from.source.name(), nowNs);
    lastPublishedNs = nowNs;
    if (from.volumeAfter(trade) != Sizes.NONE) {
      published = from.volumeAfter(trade);
      from.owed.takeAll();
    }
    for (TradeAccount standby : accounts) {
      if (standby != from) {
        match(trade, from, standby, nowNs);
      }
    }
  }

  private void match(Trade trade, TradeAccount from, TradeAccount standby, long nowNs) {
    TradeQueue.Kept twin = standby.held.takeThrough(held -> from.isTwin(trade, held));
    if (twin == null) {
      standby.owed.add(trade, from, nowNs);
      return;
    }
    standby.owed.takeAll();
    link(twin.trade, standby, trade, from);
    if (twin.cancel != null) {
      publish(twin.cancel, standby.source, nowNs);
    }
  }

  /** Notes that a source's trade is one that was published from another. */
  private void link(
      Trade trade, TradeAccount account, Trade publishedTrade, TradeAccount publisher) {
    market.aliases.link(trade.id(), publishedTrade.id());
    if (trade.countsForVolume() && !publishedTrade.countsForVolume()) {
      account.addSurplus(trade.size());
    } else if (publishedTrade.countsForVolume() && !trade.countsForVolume()) {
      publisher.addSurplus(trade.size());
      published = Math.max(Sizes.NONE, published - trade.size());
    }
  }

  private void publish(TradeCancel cancel, Source source, long nowNs) {
    String publishedId = market.aliases.publishedId(cancel.id());
    if (market.aliases.cancel(publishedId)) {
      TradeCancel named =
          new TradeCancel(
              id,
              publishedId,
              cancel.venueId(),
              cancel.tradingDay(),
              cancel.price(),
              cancel.size(),
              cancel.timeNs(),
              cancel.details());
      market.out.publish(named, source.name(), nowNs);
    }
  }

  private void announce(long missedVolume, Source to, long nowNs) {
    String text =
        missedVolume == Sizes.NONE
            ? "its trades could not be reconciled on the switch to " + to.name()
            : "neither source reported all the volume traded before the switch to " + to.name();
    Reason reason = new Reason(Reason.Code.SOURCE_SWITCH, text);
    market.out.publish(Gap.of(id, reason, lastPublishedNs, nowNs, missedVolume), to.name(), nowNs);
    if (missedVolume != Sizes.NONE) {
      published += missedVolume;
    }
  }

  /** Whether the standby shows that nothing traded today before what it holds. */
  private static boolean opensTheDay(List<TradeQueue.Kept> held, TradeAccount account) {
    return held.isEmpty()
        ? account.volume() == 0
        : account.volumeAfter(held.get(0).trade) == held.get(0).trade.size();
  }
}
