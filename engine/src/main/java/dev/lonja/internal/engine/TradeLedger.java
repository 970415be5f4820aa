package dev.lonja.internal.engine;

import static dev.lonja.internal.engine.TradeAccount.TIME_TOLERANCE_NS;

import dev.lonja.internal.engine.TradeQueue.Kept;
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
 *
 * <p>Without volumes, equal trades of about the same time can only be counted off against each
 * other. That is sound while neither source has a hole. Near one, such a trade is withheld and a
 * gap is sent.
 */
final class TradeLedger {
  /** How near a hole must be to confuse equal trades, and so how long these are remembered. */
  static final long WINDOW_NS = 2 * TIME_TOLERANCE_NS;

  /** What a source had not delivered when it was last heard is at most this much older. */
  static final long LAG_NS = Times.SECOND;

  /** Among {@link #publishers}, any source that the market no longer has. */
  private static final long GONE = 1L << 63;

  private final InstrumentId id;
  private final Market market;
  private TradeAccount[] accounts;
  private LocalDate day = LocalDate.MIN;

  /** The volume that subscribers have been told of, by trades or gaps. */
  private long published = Sizes.NONE;

  /** The venue's time of the last trade published, or else ours. */
  private long lastPublishedNs = Times.NONE;

  /** The ranks of the sources that have published today, as bits. */
  private long publishers;

  /** When any source last had a hole in this instrument. */
  private long holeNs;

  /** The end of the last gap that told subscribers of a volume, which must not come after all. */
  private long countedUntilNs;

  private long doubtedNs;
  private long doubtedFromNs;

  TradeLedger(InstrumentId id, Market market) {
    this.id = id;
    this.market = market;
    accounts = market.sources.stream().map(TradeAccount::new).toArray(TradeAccount[]::new);
  }

  /** One for an instrument that has had a single source until now. Call {@link #follow} next. */
  static TradeLedger after(Source only, InstrumentId id, Market market) {
    TradeLedger ledger = new TradeLedger(id, market);
    ledger.accounts = new TradeAccount[] {new TradeAccount(only)};
    ledger.publishers = 1;
    ledger.day = market.day();
    return ledger;
  }

  /** Follows a change of the market's sources. A new one cannot know what was published before. */
  void follow(long nowNs) {
    TradeAccount[] next = new TradeAccount[market.sources.size()];
    long ranks = publishers & GONE;
    for (int i = 0; i < accounts.length; i++) {
      int rank = market.sources.indexOf(accounts[i].source);
      if ((publishers & 1L << i) != 0) {
        ranks |= rank < 0 ? GONE : 1L << rank;
      }
      if (rank < 0) {
        accounts[i].clear();
      } else {
        next[rank] = accounts[i];
      }
    }
    for (Source source : market.sources) {
      if (next[source.rank] == null) {
        next[source.rank] = new TradeAccount(source);
        next[source.rank].forgottenNs = nowNs;
      }
    }
    accounts = next;
    publishers = ranks;
  }

  void forgetVolume(Source source) {
    accounts[source.rank].setSessionVolume(Sizes.NONE);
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
    publishers = 0;
    for (int i = 0; i < accounts.length; i++) {
      accounts[i].clear();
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
    account.owed.dropMadeBefore(Math.min(trade.timeNs(), lastPublishedNs) - WINDOW_NS, nowNs);
    Kept mine = new Kept(trade, account, nowNs);
    Kept twin = account.twinIn(account.owed, trade);
    if (twin != null) {
      account.owed.remove(twin);
      if (!link(mine, twin, nowNs) && chosen) {
        announceDoubt(source, trade.timeNs(), nowNs);
      }
    } else if (chosen) {
      publishIfNew(mine, nowNs);
    } else {
      account.holeNs = account.held.add(mine) != null ? nowNs : account.holeNs;
      market.handover.onHeld(mine, nowNs);
    }
    if (trade.countsForVolume()) {
      noteVolume(account, trade.sessionVolume(), chosen);
    }
  }

  /** A cancellation counts from any source, as the chosen one may have no way to say it. */
  void onCancel(TradeCancel cancel, Source source, long nowNs) {
    Kept held = accounts[source.rank].held.find(kept -> kept.trade.id().equals(cancel.id()));
    if (held != null) {
      held.cancel = cancel;
    } else {
      publish(cancel, source, nowNs);
    }
  }

  void onGap(Gap gap, Source source, boolean chosen, long nowNs) {
    holeNs = nowNs;
    TradeAccount account = accounts[source.rank];
    boolean counted = gap.missedVolume() != Sizes.NONE;
    if (chosen) {
      market.out.publish(gap, source.name(), nowNs);
      countedUntilNs = counted ? gap.toNs() : countedUntilNs;
    } else {
      account.holeNs = nowNs;
      account.lossNs = counted ? account.lossNs : nowNs;
      market.handover.onGap(gap, source, nowNs);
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
    List<Kept> held = account.held.takeAll();
    boolean untraded = lastPublishedNs == Times.NONE && held.isEmpty();
    if (published == Sizes.NONE && lastPublishedNs == Times.NONE && opensTheDay(held, account)) {
      published = 0;
    }
    boolean baseline = published != Sizes.NONE && account.volume() != Sizes.NONE;
    long sureUntilNs = lastPublishedNs;
    boolean served = from.firstLiveNs() != Times.NEVER;
    long blindSinceNs = from.lastHeardNs - LAG_NS;

    boolean doubt =
        account.lossNs > blindSinceNs
            || (!baseline && (account.holeNs > blindSinceNs || (forced && !untraded)));
    if (served && !baseline) {
      market.handover.onSwitch(from, to, nowNs);
    }

    release(held, baseline, nowNs);
    if (baseline && account.volume() > published) {
      announce(account.volume() - published, to, lastPublishedNs, nowNs);
    }
    account.behind = baseline && account.volume() < published && !account.owed.isEmpty();
    if (doubt && served) {
      announceDoubt(to, sureUntilNs, nowNs);
    }
    published = account.behind ? published : account.volume();
  }

  private void release(List<Kept> held, boolean baseline, long nowNs) {
    for (Kept kept : held) {
      long madeNs = kept.trade.timeNs();
      boolean counted =
          kept.receivedNs <= countedUntilNs
              || (madeNs != Times.NONE && madeNs + TIME_TOLERANCE_NS <= countedUntilNs);
      if (!counted) {
        long after = kept.from.volumeAfter(kept.trade);
        if (baseline && after != Sizes.NONE && after - kept.trade.size() > published) {
          announce(after - kept.trade.size() - published, kept.from.source, lastPublishedNs, nowNs);
        }
        publishIfNew(kept, nowNs);
      }
      if (kept.cancel != null) {
        publish(kept.cancel, kept.from.source, nowNs);
        published = baseline ? afterCancelling(kept, counted) : published;
      }
    }
  }

  private long afterCancelling(Kept kept, boolean counted) {
    return counted || !kept.trade.countsForVolume()
        ? published
        : Math.max(0, published - kept.trade.size());
  }

  /** For a trade that has no twin among those owed. */
  private void publishIfNew(Kept mine, long nowNs) {
    Trade trade = mine.trade;
    TradeAccount account = mine.from;
    account.matched.dropMadeBefore(Math.min(trade.timeNs(), lastPublishedNs) - WINDOW_NS, nowNs);
    long after = account.volumeAfter(trade);
    boolean follows =
        after != Sizes.NONE
            && after - trade.size() == published
            && account.lossNs < mine.receivedNs - WINDOW_NS;
    boolean forgotten =
        account.forgottenNs != Times.NONE
            && trade.timeNs() < account.forgottenNs + TIME_TOLERANCE_NS;
    boolean confusable =
        !account.matched.isEmpty()
            && !follows
            && account.matched.find(
                    other -> TradeAccount.mightBeOne(trade, other.trade) && isNearHole(mine, other))
                != null;
    if (forgotten || confusable) {
      announceDoubt(account.source, trade.timeNs(), nowNs);
    } else {
      publish(mine, nowNs);
    }
  }

  /** All that came before a source was first live is a hole in it. */
  private boolean isNearHole(Kept one, Kept other) {
    long firstNs = Math.min(one.receivedNs, other.receivedNs);
    for (TradeAccount account : accounts) {
      Source source = account.source;
      if (source.lastGapNs > firstNs - WINDOW_NS || source.beganAfter(firstNs)) {
        return true;
      }
    }
    return holeNs > firstNs - WINDOW_NS;
  }

  private void noteVolume(TradeAccount account, long volume, boolean chosen) {
    account.setSessionVolume(volume);
    if (chosen) {
      account.behind &=
          account.volume() != Sizes.NONE && account.volume() < published && !account.owed.isEmpty();
      published = account.behind ? published : account.volume();
    }
  }

  private void publish(Kept mine, long nowNs) {
    Trade trade = mine.trade;
    TradeAccount from = mine.from;
    market.out.publish(trade, from.source.name(), nowNs);
    market.aliases.link(trade.id(), trade.id());
    publishers |= 1L << from.source.rank;
    lastPublishedNs = trade.timeNs() == Times.NONE ? nowNs : Math.min(trade.timeNs(), nowNs);
    if (from.volumeAfter(trade) != Sizes.NONE) {
      published = from.volumeAfter(trade);
      from.behind = false;
    }
    for (TradeAccount standby : accounts) {
      if (standby != from) {
        match(mine, standby, nowNs);
      }
    }
  }

  private void match(Kept sent, TradeAccount standby, long nowNs) {
    Kept twin = sent.from.twinIn(standby.held, sent.trade);
    if (twin != null) {
      standby.held.remove(twin);
      twin.hasTwin = true;
      link(twin, sent, nowNs);
      if (twin.cancel != null) {
        publish(twin.cancel, standby.source, nowNs);
      }
    } else {
      Kept evicted = standby.owed.add(sent);
      standby.forgottenNs = evicted == null ? standby.forgottenNs : evicted.trade.timeNs();
    }
    standby.held.dropMadeBefore(lastPublishedNs - WINDOW_NS, nowNs);
  }

  /**
   * Takes a source's trade for one that was published from another, and says whether that is sure.
   * The sources' volumes agree from here on.
   */
  private boolean link(Kept mine, Kept sent, long nowNs) {
    TradeAccount account = mine.from;
    Trade trade = mine.trade;
    long drift = account.driftFrom(trade, sent);
    boolean sure = account.isProvenTwin(trade, sent) || (drift == 0 && !isNearHole(mine, sent));
    if (sure) {
      market.aliases.link(trade.id(), sent.trade.id());
    } else {
      account.lossNs = nowNs;
    }
    account.addSurplus(drift);
    if (trade.countsForVolume() && !sent.trade.countsForVolume()) {
      account.addSurplus(trade.size());
    } else if (sent.trade.countsForVolume() && !trade.countsForVolume()) {
      sent.from.addSurplus(trade.size());
      published = Math.max(Sizes.NONE, published - trade.size());
    }
    account.matched.dropMadeBefore(sent.trade.timeNs() - WINDOW_NS, nowNs);
    account.matched.add(sent);
    return sure;
  }

  private void publish(TradeCancel cancel, Source source, long nowNs) {
    String known = market.aliases.publishedId(cancel.id());
    String publishedId = known == null ? cancel.id() : known;
    if (!market.aliases.cancel(publishedId)) {
      return;
    }
    market.out.publish(cancel.of(publishedId), source.name(), nowNs);
    if (known == null && (publishers & ~(1L << source.rank)) != 0) {
      String text =
          source.name() + " cancelled a trade that may have been published under another id";
      publishGap(text, Sizes.NONE, source, Times.NONE, nowNs);
    }
  }

  private void announce(long missedVolume, Source to, long fromNs, long nowNs) {
    String text = "neither source reported all the volume traded before the switch to " + to.name();
    publishGap(text, missedVolume, to, fromNs, nowNs);
    published += missedVolume;
    holeNs = nowNs;
  }

  /** Several doubts of one moment need only one gap, unless a later one reaches further back. */
  private void announceDoubt(Source to, long sinceNs, long nowNs) {
    long fromNs = Math.min(sinceNs, lastPublishedNs);
    if (nowNs != doubtedNs || fromNs < doubtedFromNs) {
      publishGap(
          "its trades could not be reconciled on the switch to " + to.name(),
          Sizes.NONE,
          to,
          fromNs,
          nowNs);
      doubtedNs = nowNs;
      doubtedFromNs = fromNs;
    }
    holeNs = nowNs;
  }

  private void publishGap(String text, long missedVolume, Source source, long fromNs, long nowNs) {
    Reason reason = new Reason(Reason.Code.SOURCE_SWITCH, text);
    market.out.publish(Gap.of(id, reason, fromNs, nowNs, missedVolume), source.name(), nowNs);
  }

  /** Whether the standby shows that nothing traded today before what it holds. */
  private static boolean opensTheDay(List<Kept> held, TradeAccount account) {
    return held.isEmpty()
        ? account.volume() == 0
        : account.volumeAfter(held.get(0).trade) == held.get(0).trade.size();
  }
}
