package dev.lonja.internal.fix;

import dev.lonja.internal.model.Side;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What the standard's fields say of one trade entry: its aggressor, and if it sets the last. */
public final class TradeFlags {
  /**
   * The TradeCondition (277) codes of a price that is not the market's present price: an average
   * price (B), special settlement (C, D, J, L), a detail of a trade that was reported before (E,
   * F), a report out of sequence (K, M, k, r), an imbalance (P, Q), a trade away from the market
   * (W), volume only (a), and a benchmark trade (6).
   */
  private static final Set<String> NOT_LAST =
      Set.of("B", "C", "D", "J", "L", "E", "F", "K", "M", "k", "r", "P", "Q", "W", "a", "6");

  private static final String NOT_PRICE_FORMING = "15";

  private boolean setsLast = true;
  private @Nullable Side aggressor;

  /** Begins another entry. */
  public void reset() {
    setsLast = true;
    aggressor = null;
  }

  /** Notes the current field if it is tag 277, 1839 or 2446, and ignores any other. */
  public void read(FixFields field) {
    switch (field.tag()) {
      case 277 -> setsLast &= setsLast(field.latin1());
      case 1839 -> setsLast &= !field.is(NOT_PRICE_FORMING);
      case 2446 ->
          aggressor =
              switch (field.code()) {
                case '1' -> Side.BUY;
                case '2' -> Side.SELL;
                default -> null;
              };
      default -> {}
    }
  }

  public boolean setsLast() {
    return setsLast;
  }

  /** Whether a trade with this TradeCondition (277), a list with spaces, sets the last price. */
  public static boolean setsLast(String conditions) {
    for (String condition : conditions.split(" ", -1)) {
      if (NOT_LAST.contains(condition)) {
        return false;
      }
    }
    return true;
  }

  /** The AggressorSide (2446); null where the venue does not state it. */
  public @Nullable Side aggressor() {
    return aggressor;
  }
}
