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

  /** One source's side of the matching. */
  private static final class Account {
    final Source source;
    final TradeQueue held;
    final TradeQueue owed;
    long volume = Sizes.NONE;

    /** Whether, as a standby, it knows of trades that it does not hold. */
    boolean lossy;

    /** Whether it is chosen, but has yet to reach the published volume. */
    boolean behind;

    Account(Source source) {
      this.source = source;
      held = new TradeQueue(source);
      owed = new TradeQueue(source);
    }
  }

  private final InstrumentId id;
  private final Market market;
  private final Account[] accounts;
  private LocalDate day = LocalDate.MIN;

  /** The session volume that subscribers have been told of, by trades or gaps. */
  private long published = Sizes.NONE;

  private long lastPublishedNs = Times.NONE;

  TradeLedger(InstrumentId id, Market market) {
    this.id = id;
    this.market = market;
    accounts = market.sources.stream().map(Account::new).toArray(Account[]::new);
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
      accounts[i] = new Account(accounts[i].source);
    }
  }

  void onStatistics(Statistics statistics, Source source, boolean chosen) {
    beginDay(statistics.tradingDay());
    Account account = accounts[source.rank];
    if (statistics.tradingDay().equals(day)) {
      noteVolume(account, statistics.volume(), chosen);
    }
  }

  void onTrade(Trade trade, Source source, boolean chosen, long nowNs) {
    beginDay(trade.tradingDay());
    Account account = accounts[source.rank];
    if (chosen && trade.sessionVolume() == Sizes.NONE) {
      account.owed.dropOlderThan(nowNs - LONGEST_LAG_NS);
    }
    TradeQueue.Kept twin = account.owed.takeTwinOf(trade);
    if (twin != null) {
      market.aliases.link(trade.id(), twin.trade.id());
      account.held.takeAll();
      account.lossy = false;
    } else if (!chosen) {
      account.lossy |= account.held.add(trade, nowNs);
    } else if (!account.behind
        || !hasVolume(trade)
        || trade.sessionVolume() - trade.size() >= published) {
      publish(trade, account, nowNs);
    } else if (trade.sessionVolume() > published) {
      announce(trade.sessionVolume() - published, source, nowNs);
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
    Account account = accounts[to.rank];
    accounts[from.rank].behind = false;
    List<TradeQueue.Kept> held = account.held.takeAll();
    boolean untraded = lastPublishedNs == Times.NONE && held.isEmpty();
    if (published == Sizes.NONE && lastPublishedNs == Times.NONE && opensTheDay(held, account)) {
      published = 0;
    }
    boolean baseline = published != Sizes.NONE && account.volume != Sizes.NONE;
    boolean doubt = release(held, account, baseline, nowNs) || account.lossy;
    if (baseline) {
      if (account.volume > published) {
        announce(account.volume - published, to, nowNs);
      }
      account.behind = account.volume < published && account.owed.find(kept -> true) != null;
      published = account.behind ? published : account.volume;
    } else {
      boolean unwatched = to.firstLiveNs() > from.lastHeardNs || to.lastGapNs > from.lastHeardNs;
      boolean failed = forced && from.firstLiveNs() != Times.NEVER;
      if (doubt || (failed && (unwatched || !untraded))) {
        announce(Sizes.NONE, to, nowNs);
      }
      account.owed.dropOlderThan(
          Math.max(Math.min(to.liveSinceNs(), nowNs), nowNs - LONGEST_LAG_NS));
      published = account.volume;
    }
    account.lossy = false;
  }

  /** Publishes the held trades that are surely new, and says whether any was left in doubt. */
  private boolean release(
      List<TradeQueue.Kept> held, Account account, boolean baseline, long nowNs) {
    boolean inStep = account.owed.find(kept -> kept.trade.countsForVolume()) == null;
    boolean doubt = false;
    for (TradeQueue.Kept kept : held) {
      Trade trade = kept.trade;
      boolean measured = baseline && hasVolume(trade);
      long missed = measured ? trade.sessionVolume() - trade.size() - published : 0;
      boolean follows = measured && missed == 0;
      if (!inStep && !follows && (missed < 0 || resemblesOwed(trade, account))) {
        doubt = true;
        continue;
      }
      if (missed > 0) {
        announce(missed, account.source, nowNs);
      }
      publish(trade, account, nowNs);
      if (kept.cancel != null) {
        publish(kept.cancel, account.source, nowNs);
      }
    }
    return doubt;
  }

  private void noteVolume(Account account, long volume, boolean chosen) {
    account.volume = volume;
    if (chosen) {
      account.behind &= volume != Sizes.NONE && volume < published;
      published = account.behind ? published : volume;
    }
  }

  private void publish(Trade trade, Account from, long nowNs) {
    market.out.publish(trade, from.source.name(), nowNs);
    lastPublishedNs = nowNs;
    if (hasVolume(trade)) {
      published = trade.sessionVolume();
      from.owed.takeAll();
    }
    for (Account other : accounts) {
      if (other != from) {
        match(trade, other, nowNs);
      }
    }
  }

  private void match(Trade trade, Account standby, long nowNs) {
    TradeQueue.Kept twin = standby.held.takeTwinOf(trade);
    if (twin == null) {
      standby.owed.add(trade, nowNs);
      return;
    }
    standby.owed.takeAll();
    market.aliases.link(twin.trade.id(), trade.id());
    if (twin.cancel != null) {
      publish(twin.cancel, standby.source, nowNs);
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
  private static boolean opensTheDay(List<TradeQueue.Kept> held, Account account) {
    return held.isEmpty()
        ? account.volume == 0
        : hasVolume(held.get(0).trade)
            && held.get(0).trade.sessionVolume() == held.get(0).trade.size();
  }

  private static boolean resemblesOwed(Trade trade, Account account) {
    return account.owed.find(owed -> TradeQueue.lookAlike(owed.trade, trade)) != null;
  }

  private static boolean hasVolume(Trade trade) {
    return trade.countsForVolume()
        && trade.sessionVolume() != Sizes.NONE
        && trade.size() != Sizes.NONE;
  }
}
