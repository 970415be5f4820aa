package dev.lonja.internal.model;

import java.time.LocalDate;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Gathers the parts of a {@link Trade}. Unless told otherwise, it counts and sets the last price.
 */
public final class TradeBuilder {
  private final InstrumentId instrument;
  private final LocalDate tradingDay;
  private final String id;
  private final Map<String, String> details = new HashMap<>();
  private @Nullable String venueId;
  private long price = Prices.NONE;
  private long size = Sizes.NONE;
  private long sessionVolume = Sizes.NONE;
  private Trade.Kind kind = Trade.Kind.UNKNOWN;
  private boolean countsForVolume = true;
  private boolean setsLast = true;
  private boolean derived;
  private @Nullable String corrects;
  private @Nullable String parent;
  private @Nullable Side aggressor;
  private @Nullable Amount amount;
  private long timeNs;
  private long reportedNs;

  TradeBuilder(InstrumentId instrument, LocalDate tradingDay, String id) {
    this.instrument = instrument;
    this.tradingDay = tradingDay;
    this.id = id;
  }

  public TradeBuilder venueId(@Nullable String value) {
    venueId = value;
    return this;
  }

  public TradeBuilder price(long value) {
    price = value;
    return this;
  }

  public TradeBuilder size(long value) {
    size = value;
    return this;
  }

  public TradeBuilder sessionVolume(long value) {
    sessionVolume = value;
    return this;
  }

  public TradeBuilder kind(Trade.Kind value) {
    kind = value;
    return this;
  }

  public TradeBuilder countsForVolume(boolean value) {
    countsForVolume = value;
    return this;
  }

  public TradeBuilder setsLast(boolean value) {
    setsLast = value;
    return this;
  }

  public TradeBuilder derived(boolean value) {
    derived = value;
    return this;
  }

  public TradeBuilder corrects(@Nullable String value) {
    corrects = value;
    return this;
  }

  public TradeBuilder parent(@Nullable String value) {
    parent = value;
    return this;
  }

  public TradeBuilder aggressor(@Nullable Side value) {
    aggressor = value;
    return this;
  }

  public TradeBuilder amount(@Nullable Amount value) {
    amount = value;
    return this;
  }

  public TradeBuilder timeNs(long value) {
    timeNs = value;
    return this;
  }

  public TradeBuilder reportedNs(long value) {
    reportedNs = value;
    return this;
  }

  /** Keeps something that the model has no place for. A null value removes it. */
  public TradeBuilder detail(String name, @Nullable String value) {
    Details.set(details, name, value);
    return this;
  }

  public Trade build() {
    return new Trade(
        instrument,
        id,
        venueId,
        tradingDay,
        price,
        size,
        sessionVolume,
        kind,
        countsForVolume,
        setsLast,
        derived,
        corrects,
        parent,
        aggressor,
        amount,
        timeNs,
        reportedNs,
        details);
  }
}
