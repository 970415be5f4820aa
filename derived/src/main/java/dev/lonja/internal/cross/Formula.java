package dev.lonja.internal.cross;

import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Prices;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * How an instrument is worked out from others. Ratios and rates are counts of 10^-9, as prices are.
 * What makes no sense is an {@link IllegalArgumentException} that says how to put it right.
 */
public sealed interface Formula {
  int MAX_PARTS = 8;
  long MAX_FACTOR = 1_000_000 * Prices.ONE;

  /** The instruments that it names, in the order of its book's parts. */
  List<InstrumentId> parts();

  /** The same product on several markets. */
  record Merged(List<InstrumentId> parts) implements Formula {
    public Merged {
      parts = List.copyOf(parts);
      require(
          parts.size() >= 2 && parts.size() <= MAX_PARTS,
          "a merged book has from 2 to " + MAX_PARTS + " instruments, not " + parts.size());
      requireDistinct(parts);
    }
  }

  /**
   * A weighted sum of prices.
   *
   * @param currency what every leg is converted to; null for no conversion
   * @param tick the step to which prices are rounded; 0 is the smallest
   */
  record Spread(
      List<Leg> legs, boolean multipliers, @Nullable String currency, List<Rate> fx, long tick)
      implements Formula {
    public Spread {
      legs = List.copyOf(legs);
      fx = List.copyOf(fx);
      require(
          !legs.isEmpty() && legs.size() <= MAX_PARTS,
          "a spread has from 1 to " + MAX_PARTS + " legs, not " + legs.size());
      requireDistinct(legs.stream().map(Leg::instrument).toList());
      require(tick >= 0, "the tick must not be negative");
      tick = Math.max(1, tick);
      require(currency != null || fx.isEmpty(), "fx needs a currency to convert to");
      require(fx.size() <= MAX_PARTS, "a spread has at most " + MAX_PARTS + " rates in fx");
      if (currency != null) {
        currency = letters(currency, 3, "a currency code such as EUR");
        Set<String> converted = new HashSet<>();
        for (Rate rate : fx) {
          require(
              rate.base().equals(currency) || rate.quote().equals(currency),
              "the pair " + rate.pair() + " does not hold the spread's currency, " + currency);
          require(
              converted.add(rate.other(currency)),
              "fx has two rates for " + rate.other(currency) + ": keep one");
        }
      }
    }

    @Override
    public List<InstrumentId> parts() {
      List<InstrumentId> parts = new ArrayList<>();
      legs.forEach(leg -> parts.add(leg.instrument()));
      for (Rate rate : fx) {
        if (rate.instrument() != null) {
          parts.add(rate.instrument());
        }
      }
      return parts;
    }
  }

  /** Contracts that the buyer of one spread buys, or if the ratio is negative sells. */
  record Leg(InstrumentId instrument, long ratio) {
    public Leg {
      require(
          ratio != 0 && ratio >= -MAX_FACTOR && ratio <= MAX_FACTOR,
          "the ratio of " + instrument + " must be from -1,000,000 to 1,000,000, and not 0");
    }
  }

  /** The price of one unit of the pair's first currency in its second: a book, or else fixed. */
  record Rate(String pair, @Nullable InstrumentId instrument, long fixed) {
    public Rate {
      pair = letters(pair.replace("/", ""), 6, "a pair of currency codes such as EURMXN");
      require(!pair.startsWith(pair.substring(3)), "the pair " + pair + " holds one currency");
      require(
          instrument != null || (fixed > 0 && fixed <= MAX_FACTOR),
          pair + " needs an instrument, or a fixed rate above 0 and up to 1,000,000");
    }

    String base() {
      return pair.substring(0, 3);
    }

    String quote() {
      return pair.substring(3);
    }

    String other(String currency) {
      return base().equals(currency) ? quote() : base();
    }
  }

  /**
   * Whichever future of a root is nth by expiry.
   *
   * @param root {@code MARKET:ROOT}
   * @param nth from 1
   */
  record Continuous(InstrumentId root, int nth, int rollDays) implements Formula {
    public static final int MAX_NTH = 100;
    public static final int MAX_ROLL_DAYS = 365;

    public Continuous {
      require(!root.isCross(), "the root " + root + " must be a venue's, such as XEMD:IPC");
      require(nth >= 1 && nth <= MAX_NTH, "nth must be from 1 to " + MAX_NTH);
      require(
          rollDays >= 0 && rollDays <= MAX_ROLL_DAYS,
          "the days before expiry at which to roll must be from 0 to " + MAX_ROLL_DAYS);
    }

    @Override
    public List<InstrumentId> parts() {
      return List.of();
    }
  }

  /** Reads the id of a part or a root. */
  static InstrumentId part(String text) {
    require(text.length() <= 200, "an id has at most 200 characters");
    InstrumentId id = InstrumentId.parse(text);
    return InstrumentId.of(id.market().toUpperCase(Locale.ROOT), id.symbol());
  }

  /** The id of a cross-market instrument of this name. */
  static InstrumentId id(String market, String name) {
    require(
        name.matches("[A-Za-z0-9._/-]{1,64}"),
        "a name has from 1 to 64 letters, digits and the signs . _ - /");
    return InstrumentId.of(market, name);
  }

  private static String letters(String text, int count, String what) {
    require(
        text.strip().matches("[A-Za-z]{" + count + "}"),
        "'" + text.substring(0, Math.min(text.length(), 20)) + "' is not " + what);
    return text.strip().toUpperCase(Locale.ROOT);
  }

  private static void requireDistinct(List<InstrumentId> ids) {
    Set<InstrumentId> seen = new HashSet<>();
    ids.forEach(id -> require(seen.add(id), id + " is there twice: name it once"));
  }

  private static void require(boolean holds, String problem) {
    if (!holds) {
      throw new IllegalArgumentException(problem);
    }
  }
}
