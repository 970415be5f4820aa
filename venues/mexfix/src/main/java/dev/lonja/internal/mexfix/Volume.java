package dev.lonja.internal.mexfix;

import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.Trade;
import java.time.LocalDate;
import org.jspecify.annotations.Nullable;

/**
 * Derives one contract's trades from its session volume. MexFix repeats the last trade in each
 * message and gives it no id, so only a rise in volume tells of a new one.
 */
final class Volume {
  private static final long DAY_MS = 86_400_000;
  private static final Reason UNEXPLAINED =
      new Reason(
          Reason.Code.UNEXPLAINED_VOLUME, "the session volume rose by more than the last trade");
  private static final Reason WHILE_AWAY =
      new Reason(Reason.Code.DISCONNECTED, "the session volume rose while we were disconnected");

  private static final Reason FELL =
      new Reason(
          Reason.Code.UNEXPLAINED_VOLUME,
          "the session volume fell: a trade was cancelled, and MexFix does not say which");

  private static final Reason REPLACED =
      new Reason(
          Reason.Code.DISCONNECTED,
          "the last trade changed while we were disconnected, though the session volume did not");

  private long counted = Sizes.NONE;
  private long countedAtNs = Times.NONE;
  private long yesterday = Sizes.NONE;
  private boolean showsYesterday;
  private long highestKey;
  private long lastKeyedNs;
  private int reductions;

  /** The latest figures that had a trade, of whatever day. */
  private @Nullable Figures lastTraded;

  /** Whether every change since {@link #counted} has reached us. If not, a trade is history. */
  private boolean following;

  /** The contract has just been created, so its first trade is news. */
  void beginAtZero(long timeNs) {
    if (counted == Sizes.NONE) {
      counted = 0;
      countedAtNs = timeNs;
      following = true;
    }
  }

  /** The contract is first heard of after a break, in which it may have been created and traded. */
  void beginUnwatched(long sinceNs) {
    if (counted == Sizes.NONE) {
      counted = 0;
      countedAtNs = sinceNs;
    }
  }

  void interrupt() {
    following = false;
  }

  void beginDay(long timeNs) {
    if (counted != Sizes.NONE) {
      yesterday = counted > 0 ? counted : yesterday;
      counted = 0;
      countedAtNs = timeNs;
    }
    highestKey = 0;
    reductions = 0;
    following = false;
  }

  /** Publishes the trade and the gap, if any, that lie between the contract's figures and these. */
  void advance(Contract contract, Figures now, LocalDate day, long sentNs, EventSink sink) {
    boolean untraded = now.volume == Sizes.NONE && !now.hasTrade() && counted <= 0;
    long volume = untraded ? 0 : now.volume;
    if (volume == Sizes.NONE) {
      return;
    }
    // Soon after midnight the venue may still show the day before.
    boolean another = hasAnotherTrade(now);
    if (another && !following) {
      yesterday = Sizes.NONE;
    }
    if (another && showsYesterday && (volume == now.lastSize || volume <= counted)) {
      counted = 0; // It has begun the day without a word.
      showsYesterday = false;
    }
    boolean unknown = counted == Sizes.NONE || (!following && volume == yesterday);
    long rise = unknown ? 0 : volume - counted;
    if (rise > 0) {
      long traded = following && explains(now, contract, rise) ? now.lastSize : 0;
      if (rise > traded) {
        Reason reason = following ? UNEXPLAINED : WHILE_AWAY;
        sink.publish(Gap.of(contract.id, reason, countedAtNs, sentNs, rise - traded));
      }
      if (traded > 0) {
        sink.publish(trade(contract, now, day, sentNs));
      }
    }
    if (rise == 0 && volume > 0 && another && !following) {
      sink.publish(Gap.of(contract.id, REPLACED, countedAtNs, sentNs, Sizes.NONE));
    }
    if (rise < 0) {
      reductions++;
    }
    boolean cleared = volume == 0 && showsYesterday;
    if (rise < 0 && !cleared) {
      sink.publish(Gap.of(contract.id, FELL, countedAtNs, sentNs, Sizes.NONE));
    }
    showsYesterday = rise == 0 && (showsYesterday || volume == yesterday);
    counted = volume;
    countedAtNs = now.lastTimeNs == Times.NONE ? sentNs : Math.min(sentNs, now.lastTimeNs);
    yesterday = Sizes.NONE;
    following = true;
    lastTraded = now.hasTrade() ? now : lastTraded;
  }

  /** Times are compared within the day, as a snapshot gives them no date. */
  private boolean hasAnotherTrade(Figures now) {
    Figures before = lastTraded;
    if (before == null || !now.hasTrade()) {
      return false;
    }
    boolean timed = now.lastTimeNs != Times.NONE && before.lastTimeNs != Times.NONE;
    return now.last != before.last
        || now.lastSize != before.lastSize
        || (timed && (now.lastTimeNs - before.lastTimeNs) % (DAY_MS * Times.MILLISECOND) != 0);
  }

  /** An unchanged last trade with a rise of another size is more likely old than done again. */
  private static boolean explains(Figures now, Contract contract, long rise) {
    return now.lastSize == rise
        || (now.lastSize > 0 && now.lastSize < rise && !now.repeatsTradeOf(contract.figures));
  }

  private Trade trade(Contract contract, Figures now, LocalDate day, long sentNs) {
    // A cancellation lets a volume recur. The time tells the two apart on any node, new or old.
    boolean recurs = now.volume <= highestKey && now.lastTimeNs <= lastKeyedNs;
    String key = Trade.timed("v" + now.volume, now.lastTimeNs) + (recurs ? "." + reductions : "");
    highestKey = Math.max(highestKey, now.volume);
    lastKeyedNs = Math.max(lastKeyedNs, now.lastTimeNs);
    return Trade.builder(contract.id, day, key)
        .price(now.last)
        .size(now.lastSize)
        .sessionVolume(now.volume)
        .derived(true)
        .timeNs(now.lastTimeNs == Times.NONE ? sentNs : now.lastTimeNs)
        .detail("TickDirection", now.tickDirection)
        .build();
  }
}
