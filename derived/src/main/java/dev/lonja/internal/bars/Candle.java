package dev.lonja.internal.bars;

import dev.lonja.internal.model.Bar;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Trade;
import java.time.LocalDate;
import java.util.ArrayDeque;
import org.jspecify.annotations.Nullable;

/** One bar in the making, with the trades that can still be taken out of it. */
final class Candle {
  /** One trade in one candle. */
  static final class Print {
    final Candle candle;
    final Trade trade;
    final long timeNs;
    boolean withdrawn;

    private Print(Candle candle, Trade trade, long timeNs) {
      this.candle = candle;
      this.trade = trade;
      this.timeNs = timeNs;
    }
  }

  final InstrumentId id;
  final long startNs;
  final long endNs;

  /** Whether a gap touches it. */
  boolean holed;

  boolean corrected;

  /** Whether it waits for its turn to be sent. */
  boolean queued;

  @Nullable Bar sent;

  private final ArrayDeque<Print> prints = new ArrayDeque<>(1);
  private LocalDate day;

  /** The trades that are no longer kept one by one. */
  private @Nullable Tally folded;

  /** Null from a withdrawal until the figures are next wanted, so that many cost one recount. */
  private @Nullable Tally whole = new Tally();

  Candle(InstrumentId id, long startNs, long endNs, LocalDate day) {
    this.id = id;
    this.startNs = startNs;
    this.endNs = endNs;
    this.day = day;
  }

  Print add(Trade trade, long timeNs) {
    Print print = new Print(this, trade, timeNs);
    prints.add(print);
    day = trade.tradingDay().isAfter(day) ? trade.tradingDay() : day;
    if (whole != null) {
      whole.add(trade, timeNs);
    }
    return print;
  }

  void withdraw(Print print) {
    print.withdrawn = true;
    whole = null;
  }

  /** Keeps the oldest trade's figures, and lets the trade go. */
  void foldOldest() {
    Print oldest = prints.remove();
    if (folded == null) {
      folded = new Tally();
    }
    if (!oldest.withdrawn) {
      folded.add(oldest.trade, oldest.timeNs);
    }
  }

  boolean hasFolded() {
    return folded != null;
  }

  boolean keepsTrades() {
    return !prints.isEmpty();
  }

  Bar bar(boolean inDoubt) {
    if (whole == null) {
      whole = folded == null ? new Tally() : folded.copy();
      for (Print print : prints) {
        if (!print.withdrawn) {
          whole.add(print.trade, print.timeNs);
        }
      }
    }
    return whole.bar(id, startNs, endNs, day, corrected, holed || inDoubt);
  }
}
