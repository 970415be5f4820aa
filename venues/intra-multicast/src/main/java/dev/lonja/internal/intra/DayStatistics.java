package dev.lonja.internal.intra;

import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.connector.Rule;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Sizes;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Reads the messages that add to a contract's figures. Each reader returns a fault, or null. */
final class DayStatistics {
  private static final String IMPOSSIBLE = "has an impossible value";
  private static final Rule EARLY_PRICES =
      new Rule(
          "intra_prices_before_open",
          "Statistics had prices before the day's first trade, and those prices were left out.");

  private final IntraContracts contracts;
  private final EventSink sink;
  private final Phases phases;
  private final OpenInterestScale scale;

  DayStatistics(IntraContracts contracts, Phases phases, Readings readings, EventSink sink) {
    this.contracts = contracts;
    this.sink = sink;
    this.phases = phases;
    scale = new OpenInterestScale(readings, sink);
  }

  @Nullable String onPrices(IntraContract contract, byte[] bytes, int at, long timeNs) {
    if (!Wire.arePrices(bytes, at + 5, 5)) {
      return IMPOSSIBLE;
    }
    IntraFigures figures = contract.figures;
    long previous = Wire.priceOrNone(bytes, at + 5);
    if (previous != Prices.NONE) {
      figures.previousSettlement = previous;
    }
    if (Wire.int64(bytes, at + 37) != 0 && !figures.traded && areOld(contract, bytes, at)) {
      sink.count(EARLY_PRICES);
      changed(contract, IntraContract.PRICES, timeNs);
      return null;
    }
    figures.pricedBeforeTrade |= Wire.int64(bytes, at + 37) != 0 && !figures.traded;
    // A strategy that has traded may well have done so at zero.
    boolean zeroIsAPrice =
        contract.isStrategy()
            && (figures.traded || (Wire.int64(bytes, at + 21) | Wire.int64(bytes, at + 29)) != 0);
    figures.open = price(bytes, at + 13, zeroIsAPrice);
    figures.high = price(bytes, at + 21, zeroIsAPrice);
    figures.low = price(bytes, at + 29, zeroIsAPrice);
    figures.last = price(bytes, at + 37, zeroIsAPrice);
    changed(contract, IntraContract.PRICES, timeNs);
    return null;
  }

  @Nullable String onSettlement(IntraContract contract, byte[] bytes, int at, long timeNs) {
    if (!Wire.arePrices(bytes, at + 5, 2)) {
      return IMPOSSIBLE;
    }
    long volatility = Wire.price(bytes, at + 13);
    contract.figures.settlement = Wire.priceOrNone(bytes, at + 5);
    contract.figures.volatility = volatility == 0 ? null : Prices.format(volatility);
    changed(contract, IntraContract.SETTLEMENT, timeNs);
    return null;
  }

  @Nullable String onOpenInterest(IntraContract contract, byte[] bytes, int at, long timeNs) {
    int raw = Wire.int32(bytes, at + 5);
    if (raw < 0) {
      return IMPOSSIBLE;
    }
    contract.figures.rawOpenInterest = raw;
    scaleOpenInterest(contract.figures, raw);
    changed(contract, IntraContract.OPEN_INTEREST, timeNs);
    return null;
  }

  /** Takes the previous close from the catalog, where the price group has not said better. */
  void onCatalog(IntraContract contract, long previousSettlement, long openInterest) {
    IntraFigures figures = contract.figures;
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
    figures.listedOpenInterest = openInterest;
    long before = figures.openInterest;
    if (figures.rawOpenInterest != null) {
      scaleOpenInterest(figures, figures.rawOpenInterest);
    }
    if (settles || opens || figures.openInterest != before) {
      changed(contract, 0, figures.timeNs);
    }
  }

  /** Trades were lost, so the prices that the venue has not sent since may be out of date. */
  void forgetOldPrices() {
    for (IntraContract contract : contracts.all()) {
      IntraFigures figures = contract.figures;
      if ((contract.current & IntraContract.PRICES) == 0 && figures.last != Prices.NONE) {
        figures.high = Prices.NONE;
        figures.low = Prices.NONE;
        figures.last = Prices.NONE;
        publish(contract);
      }
    }
  }

  /** What has been read so far was of an earlier day, unless the contract has traded today. */
  void forgetUntraded() {
    for (IntraContract contract : contracts.all()) {
      IntraFigures figures = contract.figures;
      if (!figures.traded
          && (contract.current & (IntraContract.PRICES | IntraContract.SETTLEMENT)) != 0) {
        contract.current &= ~(IntraContract.PRICES | IntraContract.SETTLEMENT);
        figures.forgetPrices();
        publish(contract);
      }
    }
  }

  void publish(IntraContract contract) {
    IntraFigures figures = contract.figures;
    if (contract.id != null && figures.known) {
      sink.publish(figures.toStatistics(contract.id, contracts.day));
    }
  }

  /** Prices from before the open are an earlier day's for as long as the venue repeats them. */
  private boolean areOld(IntraContract contract, byte[] bytes, int at) {
    byte[] prices = Arrays.copyOfRange(bytes, at + 13, at + MessageType.STATISTICS.minBytes);
    if (phases.isBeforeOpen(contract)) {
      contract.figures.oldPrices = prices;
    }
    return Arrays.equals(prices, contract.figures.oldPrices);
  }

  private void scaleOpenInterest(IntraFigures figures, int raw) {
    if (scale.learn(raw, figures.listedOpenInterest)) {
      for (IntraContract other : contracts.all()) {
        if (other.figures != figures && other.figures.rawOpenInterest != null) {
          other.figures.openInterest = scale.contractsOf(other.figures.rawOpenInterest);
          publish(other);
        }
      }
    }
    figures.openInterest = scale.contractsOf(raw);
    if (figures.openInterest == Sizes.NONE) {
      sink.warn(
          "open-interest",
          "open interest comes in fractions of a contract: try open-interest-decimals = 0");
    }
  }

  private void changed(IntraContract contract, int part, long timeNs) {
    contract.current |= part;
    contract.figures.known = true;
    contract.figures.timeNs = timeNs;
    publish(contract);
  }

  private static long price(byte[] bytes, int at, boolean zeroIsAPrice) {
    return zeroIsAPrice ? Wire.price(bytes, at) : Wire.priceOrNone(bytes, at);
  }
}
