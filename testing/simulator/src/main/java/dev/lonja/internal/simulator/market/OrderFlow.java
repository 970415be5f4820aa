package dev.lonja.internal.simulator.market;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Random;

/** Makes and moves the levels of a side, keeping it sorted, uncrossed and within its limits. */
final class OrderFlow {
  private static final int MAX_LEVELS = 10;

  private final Random random;

  OrderFlow(Random random) {
    this.random = random;
  }

  /** A new side of six to ten levels, behind the opposite side's best price. */
  List<Level> fresh(SimulatedContract contract, Book book, Side side) {
    List<Level> levels = new ArrayList<>();
    long away = stepAway(contract, side);
    long price = oppositeBest(contract, book, side) + away;
    for (int left = 6 + random.nextInt(5); left > 0 && inLimits(contract, price); left--) {
      levels.add(level(price));
      price += away * (1 + random.nextInt(2));
    }
    return levels;
  }

  /** The side after one order was entered, changed or withdrawn. */
  List<Level> moved(SimulatedContract contract, Book book, Side side) {
    List<Level> levels = new ArrayList<>(book.side(side));
    if (levels.isEmpty() || levels.get(0).price() == Prices.NONE) {
      return fresh(contract, book, side);
    }
    int dice = random.nextInt(200);
    int index = Math.min(random.nextInt(levels.size()), random.nextInt(levels.size()));
    if (dice == 0) {
      levels.clear();
    } else if (dice < 30) {
      levels.remove(index);
    } else if (dice < 100) {
      levels.set(index, level(levels.get(index).price()));
    } else {
      insert(contract, book, side, levels);
    }
    return levels;
  }

  /** The side after {@code size} was taken from its best level. */
  static List<Level> taken(List<Level> side, long size) {
    List<Level> levels = new ArrayList<>(side);
    Level best = levels.remove(0);
    long left = best.size() - size;
    if (left > 0) {
      levels.add(0, new Level(best.price(), left, (int) Math.min(best.orders(), left)));
    }
    return levels;
  }

  /** A few orders at a price. */
  Level level(long price) {
    int orders = 1 + random.nextInt(4);
    return new Level(price, orders + random.nextInt(40 * orders), orders);
  }

  private void insert(SimulatedContract contract, Book book, Side side, List<Level> levels) {
    long away = stepAway(contract, side);
    int distance = 1 + Math.min(random.nextInt(16), random.nextInt(16));
    long price = oppositeBest(contract, book, side) + away * distance;
    if (!inLimits(contract, price)) {
      return;
    }
    levels.removeIf(level -> level.price() == price);
    levels.add(level(price));
    levels.sort(Comparator.comparingLong(level -> level.price() * Long.signum(away)));
    if (levels.size() > MAX_LEVELS) {
      levels.remove(MAX_LEVELS);
    }
  }

  /** One tick towards the worse prices of a side. */
  private static long stepAway(SimulatedContract contract, Side side) {
    long tick = contract.product().tick();
    return (side == Side.BID) == contract.isRate() ? tick : -tick;
  }

  private static long oppositeBest(SimulatedContract contract, Book book, Side side) {
    List<Level> opposite = book.side(side.opposite());
    return opposite.isEmpty() || opposite.get(0).price() == Prices.NONE
        ? contract.product().reference()
        : opposite.get(0).price();
  }

  private static boolean inLimits(SimulatedContract contract, long price) {
    return price >= contract.lowLimit() && price <= contract.highLimit();
  }
}
