package dev.lonja.internal.intra;

import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Sizes;
import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/** Reads the messages that add to a contract's figures. Each reader returns a fault, or null. */
final class DayStatistics {
  private static final String IMPOSSIBLE = "has an impossible value";

  private final Contracts contracts;
  private final EventSink sink;
  private final int openInterestUnit;

  DayStatistics(Contracts contracts, Readings readings, EventSink sink) {
    this.contracts = contracts;
    this.sink = sink;
    openInterestUnit = BigDecimal.TEN.pow(readings.openInterestDecimals()).intValueExact();
  }

  @Nullable String onPrices(Contract contract, byte[] bytes, int at, long timeNs) {
    if (!Wire.arePrices(bytes, at + 5, 5)) {
      return IMPOSSIBLE;
    }
    Figures figures = contract.figures;
    long previous = Wire.priceOrNone(bytes, at + 5);
    if (previous != Prices.NONE) {
      figures.previousSettlement = previous;
    }
    // A strategy that has traded may well have done so at zero.
    boolean zeroIsAPrice =
        contract.isStrategy()
            && (figures.traded || (Wire.int64(bytes, at + 21) | Wire.int64(bytes, at + 29)) != 0);
    figures.open = price(bytes, at + 13, zeroIsAPrice);
    figures.high = price(bytes, at + 21, zeroIsAPrice);
    figures.low = price(bytes, at + 29, zeroIsAPrice);
    figures.last = price(bytes, at + 37, zeroIsAPrice);
    changed(contract, Contract.PRICES, timeNs);
    return null;
  }

  @Nullable String onSettlement(Contract contract, byte[] bytes, int at, long timeNs) {
    if (!Wire.arePrices(bytes, at + 5, 2)) {
      return IMPOSSIBLE;
    }
    long volatility = Wire.price(bytes, at + 13);
    contract.figures.settlement = Wire.priceOrNone(bytes, at + 5);
    contract.figures.volatility = volatility == 0 ? null : Prices.format(volatility);
    changed(contract, Contract.SETTLEMENT, timeNs);
    return null;
  }

  @Nullable String onOpenInterest(Contract contract, byte[] bytes, int at, long timeNs) {
    int raw = Wire.int32(bytes, at + 5);
    if (raw < 0) {
      return IMPOSSIBLE;
    }
    boolean whole = raw % openInterestUnit == 0;
    if (!whole) {
      sink.warn(
          "open-interest",
          "open interest comes in fractions of a contract: try open-interest-decimals = 0");
    }
    contract.figures.openInterest = whole ? raw / openInterestUnit : Sizes.NONE;
    contract.figures.rawOpenInterest = Integer.toString(raw);
    changed(contract, Contract.OPEN_INTEREST, timeNs);
    return null;
  }

  /** Takes the previous close from the catalog, where the price group has not said better. */
  void onCatalog(Contract contract, long previousSettlement, long openInterest) {
    Figures figures = contract.figures;
    boolean settles =
        previousSettlement != Prices.NONE && figures.previousSettlement == Prices.NONE;
    boolean opens =
        openInterest > 0 && figures.openInterest == Sizes.NONE && figures.rawOpenInterest == null;
    if (settles) {
      figures.previousSettlement = previousSettlement;
    }
    if (opens) {
      figures.openInterest = openInterest;
    }
    if (settles || opens) {
      changed(contract, 0, figures.timeNs);
    }
  }

  /** Publishes the figures if the volume is not the one last shown. */
  void onVolume(Contract contract, long timeNs) {
    if (contracts.sessionVolume(contract) != contract.figures.shownVolume) {
      changed(contract, 0, timeNs);
    }
  }

  void publish(Contract contract) {
    Figures figures = contract.figures;
    if (contract.id != null && figures.known) {
      figures.shownVolume = contracts.sessionVolume(contract);
      sink.publish(figures.toStatistics(contract.id, contracts.day, figures.shownVolume));
    }
  }

  private void changed(Contract contract, int part, long timeNs) {
    contract.current |= part;
    contract.figures.known = true;
    contract.figures.timeNs = timeNs;
    publish(contract);
  }

  private static long price(byte[] bytes, int at, boolean zeroIsAPrice) {
    return zeroIsAPrice ? Wire.price(bytes, at) : Wire.priceOrNone(bytes, at);
  }
}
