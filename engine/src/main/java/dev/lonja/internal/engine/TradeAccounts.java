package dev.lonja.internal.engine;

import dev.lonja.internal.log.Publisher;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Times;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/** The trade accounts of one market: what its instruments share, and when each is next settled. */
final class TradeAccounts {
  /** Accounts that fall due close together are settled in one call. */
  private static final long WAKE_STEP_NS = 50 * Times.MILLISECOND;

  private static final int SLICE = 512;

  private record Wake(long timeNs, long order, TradeAccount account) {}

  final List<Source> sources;
  final SourceChoice choice;
  final Publisher out;
  final TradeRegistry registry = new TradeRegistry();
  final Handover handover;

  private final Map<Long, ClockOffset> clockOffsets = new HashMap<>();
  private final Queue<Wake> wakes =
      new PriorityQueue<>(Comparator.comparingLong(Wake::timeNs).thenComparingLong(Wake::order));

  /** The accounts that the present batch has changed. */
  private final Queue<TradeAccount> changed = new ArrayDeque<>();

  private long wakeCount;
  private long lastLossNs = Times.NONE;

  /** The list of sources is the market's own, and changes with it. */
  TradeAccounts(String mic, List<Source> sources, SourceChoice choice, Publisher out) {
    this.sources = sources;
    this.choice = choice;
    this.out = out;
    handover = new Handover(mic, out);
  }

  void onChanged(TradeAccount account) {
    if (!account.isChanged) {
      account.isChanged = true;
      changed.add(account);
    }
  }

  /** Ends a batch: publishes the statistics that it has changed, and plans what must wait. */
  void flush(long nowNs) {
    for (TradeAccount account = changed.poll(); account != null; account = changed.poll()) {
      if (account.isChanged) {
        account.isChanged = false;
        settle(account, nowNs);
      }
    }
    handover.review(nowNs);
  }

  /** Settles a slice of the accounts that are due. */
  void onTime(long nowNs) {
    for (int i = 0; i < SLICE && nextWakeNs() <= nowNs; i++) {
      Wake wake = wakes.remove();
      if (wake.account.wakeNs == wake.timeNs) {
        wake.account.wakeNs = Times.NEVER;
        settle(wake.account, nowNs);
      }
    }
  }

  long nextWakeNs() {
    Wake first = wakes.peek();
    return first == null ? Times.NEVER : first.timeNs;
  }

  /** Settles all of an account, because its instrument or its input has ended. */
  void finish(TradeAccount account, long nowNs) {
    account.finish(nowNs);
    account.statistics.publish(nowNs);
    account.wakeNs = Times.NEVER;
    account.isChanged = false;
  }

  /** A gap of the whole market has been published. */
  void onMarketLoss(long nowNs) {
    lastLossNs = nowNs;
  }

  /** When trades of unknown volume were last lost, or may have been. */
  long lastLossNs() {
    return Math.max(lastLossNs, handover.lastDoubtNs());
  }

  void beginDay(long nowNs) {
    registry.beginDay();
    sources.forEach(source -> warn(source, TradeRules.EXCESS.name(), "", nowNs));
  }

  /** A source of another type that gives its trades no numbers, and so names no kinds; or null. */
  @Nullable Source unnumberedBeside(Source reporter) {
    for (Source source : sources) {
      if (!source.numbersItsTrades && !source.config.type().equals(reporter.config.type())) {
        return source;
      }
    }
    return null;
  }

  ClockOffset clockOffset(Source a, Source b) {
    return clockOffsets.computeIfAbsent(a.bit | b.bit, unused -> new ClockOffset());
  }

  /** The difference is the time of the source with the lower bit less that of the other. */
  void learnClockOffset(Source a, Source b, long differenceNs, long nowNs) {
    ClockOffset offset = clockOffset(a, b);
    if (offset.learn(differenceNs)) {
      long aheadNs = a.bit < b.bit ? offset.largeOffsetNs() : -offset.largeOffsetNs();
      warnOfOffset(a, b, aheadNs, nowNs);
      warnOfOffset(b, a, -aheadNs, nowNs);
    }
  }

  /** The warning names the first instrument of the day, so that it does not change all the time. */
  void warnOfExcess(Source source, InstrumentId id, long nowNs) {
    source.count(TradeRules.EXCESS);
    if (!source.hasWarning(TradeRules.EXCESS.name())) {
      String text = "it has reported trades that its session volume does not count, as for " + id;
      warn(source, TradeRules.EXCESS.name(), text, nowNs);
    }
  }

  private void warnOfOffset(Source source, Source other, long aheadNs, long nowNs) {
    String text =
        "its trade times are %d s %s those of %s"
            .formatted(
                Math.round(Math.abs(aheadNs) / 1e9),
                aheadNs > 0 ? "ahead of" : "behind",
                other.name());
    if (aheadNs != 0) {
      source.count(TradeRules.CLOCK_OFFSET);
    }
    warn(source, TradeRules.CLOCK_OFFSET.name() + other.name(), aheadNs == 0 ? "" : text, nowNs);
  }

  private void warn(Source source, String topic, String text, long nowNs) {
    if (source.warn(topic, text)) {
      out.publish(source.status(), source.name(), nowNs);
    }
  }

  private void settle(TradeAccount account, long nowNs) {
    long dueNs = account.settle(nowNs);
    account.statistics.publish(nowNs);
    long wakeNs = dueNs == Times.NEVER ? dueNs : dueNs + Math.floorMod(-dueNs, WAKE_STEP_NS);
    if (wakeNs < account.wakeNs) {
      account.wakeNs = wakeNs;
      wakes.add(new Wake(wakeNs, wakeCount++, account));
    }
  }
}
