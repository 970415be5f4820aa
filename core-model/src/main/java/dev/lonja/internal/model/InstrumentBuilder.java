package dev.lonja.internal.model;

import java.time.LocalDate;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Gathers the parts of an {@link Instrument}. */
public final class InstrumentBuilder {
  private final InstrumentId id;
  private final Map<String, String> details = new HashMap<>();
  private Instrument.Listing listing = Instrument.Listing.LISTED;
  private Instrument.Kind kind = Instrument.Kind.OTHER;
  private @Nullable String description;
  private @Nullable String root;
  private @Nullable String underlying;
  private @Nullable String isin;
  private @Nullable String cfi;
  private @Nullable String currency;
  private @Nullable String maturity;
  private @Nullable LocalDate expiry;
  private @Nullable LocalDate lastTradingDay;
  private Instrument.@Nullable Right right;
  private long strike = Prices.NONE;
  private long tick = Prices.NONE;
  private @Nullable Amount multiplier;
  private Instrument.@Nullable Quotation quotation;
  private int sizeScale;
  private List<Instrument.Leg> legs = List.of();

  InstrumentBuilder(InstrumentId id) {
    this.id = id;
  }

  public InstrumentBuilder listing(Instrument.Listing value) {
    listing = value;
    return this;
  }

  public InstrumentBuilder kind(Instrument.Kind value) {
    kind = value;
    return this;
  }

  public InstrumentBuilder description(@Nullable String value) {
    description = value;
    return this;
  }

  public InstrumentBuilder root(@Nullable String value) {
    root = value;
    return this;
  }

  public InstrumentBuilder underlying(@Nullable String value) {
    underlying = value;
    return this;
  }

  public InstrumentBuilder isin(@Nullable String value) {
    isin = value;
    return this;
  }

  public InstrumentBuilder cfi(@Nullable String value) {
    cfi = value;
    return this;
  }

  public InstrumentBuilder currency(@Nullable String value) {
    currency = value;
    return this;
  }

  public InstrumentBuilder maturity(@Nullable String value) {
    maturity = value;
    return this;
  }

  public InstrumentBuilder expiry(@Nullable LocalDate value) {
    expiry = value;
    return this;
  }

  public InstrumentBuilder lastTradingDay(@Nullable LocalDate value) {
    lastTradingDay = value;
    return this;
  }

  public InstrumentBuilder right(Instrument.@Nullable Right value) {
    right = value;
    return this;
  }

  public InstrumentBuilder strike(long value) {
    strike = value;
    return this;
  }

  public InstrumentBuilder tick(long value) {
    tick = value;
    return this;
  }

  public InstrumentBuilder multiplier(@Nullable Amount value) {
    multiplier = value;
    return this;
  }

  public InstrumentBuilder quotation(Instrument.@Nullable Quotation value) {
    quotation = value;
    return this;
  }

  public InstrumentBuilder sizeScale(int value) {
    sizeScale = value;
    return this;
  }

  public InstrumentBuilder legs(List<Instrument.Leg> value) {
    legs = value;
    return this;
  }

  /** Keeps something that the model has no place for. A null value removes it. */
  public InstrumentBuilder detail(String name, @Nullable String value) {
    Details.set(details, name, value);
    return this;
  }

  /** Takes from another definition whatever is still missing here. */
  public InstrumentBuilder fillFrom(Instrument other) {
    kind = kind != Instrument.Kind.OTHER ? kind : other.kind();
    description = description != null ? description : other.description();
    root = root != null ? root : other.root();
    underlying = underlying != null ? underlying : other.underlying();
    isin = isin != null ? isin : other.isin();
    cfi = cfi != null ? cfi : other.cfi();
    currency = currency != null ? currency : other.currency();
    maturity = maturity != null ? maturity : other.maturity();
    expiry = expiry != null ? expiry : other.expiry();
    lastTradingDay = lastTradingDay != null ? lastTradingDay : other.lastTradingDay();
    right = right != null ? right : other.right();
    strike = strike != Prices.NONE ? strike : other.strike();
    tick = tick != Prices.NONE ? tick : other.tick();
    multiplier = multiplier != null ? multiplier : other.multiplier();
    quotation = quotation != null ? quotation : other.quotation();
    legs = !legs.isEmpty() ? legs : other.legs();
    other.details().forEach(details::putIfAbsent);
    return this;
  }

  public Instrument build() {
    return new Instrument(
        id,
        listing,
        kind,
        description,
        root,
        underlying,
        isin,
        cfi,
        currency,
        maturity,
        expiry,
        lastTradingDay,
        right,
        strike,
        tick,
        multiplier,
        quotation,
        sizeScale,
        legs,
        details);
  }
}
