package dev.lonja.client;

import dev.lonja.v1.Continuous;
import dev.lonja.v1.CrossInstrument;
import dev.lonja.v1.Decimal;
import dev.lonja.v1.ExchangeRate;
import dev.lonja.v1.Merged;
import dev.lonja.v1.Spread;
import dev.lonja.v1.SpreadLeg;
import java.math.BigDecimal;
import java.util.List;

/** Instruments for a request's {@code define}, which the server works out from others. */
public final class CrossInstruments {
  private CrossInstruments() {}

  /** The id in its events, and by which another instrument names it. */
  public static String id(CrossInstrument instrument) {
    return "MY:" + instrument.getName();
  }

  /** Begins a weighted sum of prices, with implied depth. */
  public static SpreadBuilder spread(String name) {
    return new SpreadBuilder(name);
  }

  /** The live books of the same product on several markets, as one. */
  public static CrossInstrument merged(String name, String... instruments) {
    return named(name)
        .setMerged(Merged.newBuilder().addAllInstruments(List.of(instruments)))
        .build();
  }

  /** The nearest future of a root such as {@code XEMD:IPC}. */
  public static CrossInstrument continuous(String name, String root) {
    return continuous(name, root, 1, 0);
  }

  /** The nth future of a root, left some days before it expires. */
  public static CrossInstrument continuous(String name, String root, int nth, int rollDays) {
    return named(name)
        .setContinuous(Continuous.newBuilder().setRoot(root).setNth(nth).setRollDays(rollDays))
        .build();
  }

  private static CrossInstrument.Builder named(String name) {
    return CrossInstrument.newBuilder().setName(name);
  }

  private static Decimal decimal(BigDecimal number) {
    BigDecimal stripped = number.stripTrailingZeros();
    if (stripped.unscaledValue().bitLength() >= Long.SIZE) {
      throw new IllegalArgumentException(number + " has too many digits: round it");
    }
    return Decimal.newBuilder()
        .setMantissa(stripped.unscaledValue().longValue())
        .setExponent(-stripped.scale())
        .build();
  }

  /** The legs and the options of a spread. */
  public static final class SpreadBuilder {
    private final String name;
    private final Spread.Builder spread = Spread.newBuilder();

    private SpreadBuilder(String name) {
      this.name = name;
    }

    /** Adds a leg: the contracts that the buyer of one spread buys, or if negative sells. */
    public SpreadBuilder leg(String instrument, long ratio) {
      return leg(instrument, BigDecimal.valueOf(ratio));
    }

    /** Adds a leg whose ratio may be a fraction. */
    public SpreadBuilder leg(String instrument, BigDecimal ratio) {
      spread.addLegs(SpreadLeg.newBuilder().setInstrument(instrument).setRatio(decimal(ratio)));
      return this;
    }

    /** Converts every leg to this currency. */
    public SpreadBuilder currency(String currency) {
      spread.setCurrency(currency);
      return this;
    }

    /** Gives a fixed rate for a pair such as {@code EURMXN}. */
    public SpreadBuilder fx(String pair, BigDecimal rate) {
      spread.addFx(ExchangeRate.newBuilder().setPair(pair).setFixed(decimal(rate)));
      return this;
    }

    /** Takes a pair's rate from the book of an instrument. */
    public SpreadBuilder fx(String pair, String instrument) {
      spread.addFx(ExchangeRate.newBuilder().setPair(pair).setInstrument(instrument));
      return this;
    }

    /** Prices it in money, and not in points. */
    public SpreadBuilder multipliers() {
      spread.setMultipliers(true);
      return this;
    }

    /** Rounds its prices to this step, against the taker. */
    public SpreadBuilder tick(BigDecimal tick) {
      try {
        spread.setTickNanos(tick.scaleByPowerOfTen(9).longValueExact());
      } catch (ArithmeticException e) {
        throw new IllegalArgumentException(
            tick + " is not a price: it has over 9 decimals, or is too large", e);
      }
      return this;
    }

    /** The spread, for a request's {@code define}. */
    public CrossInstrument build() {
      return named(name).setSpread(spread).build();
    }
  }
}
