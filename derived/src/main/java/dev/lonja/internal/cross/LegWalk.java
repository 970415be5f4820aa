package dev.lonja.internal.cross;

import dev.lonja.internal.model.Levels;
import dev.lonja.internal.model.Prices;
import java.math.BigDecimal;
import java.math.RoundingMode;
import org.jspecify.annotations.Nullable;

/** A taker's way down one side of one leg. Market orders have no price, and are passed over. */
final class LegWalk {
  private final Levels side;
  private final BigDecimal lot;
  private int level = -1;
  private BigDecimal left = BigDecimal.ZERO;

  /** A walk that takes the lot, in the side's own units of size, for each spread. */
  LegWalk(Levels side, BigDecimal lot) {
    this.side = side;
    this.lot = lot;
  }

  /** How many whole lots are left at the present price. */
  BigDecimal lotsAtOnePrice() {
    return findSize() ? left.divide(lot, 0, RoundingMode.DOWN) : BigDecimal.ZERO;
  }

  /** Takes lots that the present price has, and gives the cost of each. */
  BigDecimal take(BigDecimal lots) {
    left = left.subtract(lots.multiply(lot));
    return price().multiply(lot);
  }

  /** Takes one lot from as many levels as that needs, and gives its cost; null if they run out. */
  @Nullable BigDecimal takeOne() {
    BigDecimal cost = BigDecimal.ZERO;
    for (BigDecimal wanted = lot; wanted.signum() > 0; ) {
      if (!findSize()) {
        return null;
      }
      BigDecimal taken = wanted.min(left);
      cost = cost.add(price().multiply(taken));
      left = left.subtract(taken);
      wanted = wanted.subtract(taken);
    }
    return cost;
  }

  private BigDecimal price() {
    return BigDecimal.valueOf(side.price(level));
  }

  private boolean findSize() {
    while (left.signum() == 0 && level + 1 < side.depth()) {
      level++;
      if (side.price(level) != Prices.NONE && side.size(level) > 0) {
        left = BigDecimal.valueOf(side.size(level));
      }
    }
    return left.signum() > 0;
  }
}
