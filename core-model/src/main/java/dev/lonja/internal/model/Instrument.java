package dev.lonja.internal.model;

import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The definition of a contract. What the venue omits is null, {@link Prices#NONE} or empty.
 *
 * @param root the product that the contract is one expiry or strike of, such as {@code IPC}
 * @param maturity the venue's period: {@code 2027-03}, {@code 2027-03-19} or {@code 2027-03-w2}
 * @param expiry the day on which it expires
 * @param sizeScale decimal places in its sizes and volumes: 0 for contracts
 * @param details what else the venue says, under the venue's names
 */
public record Instrument(
    InstrumentId instrument,
    Listing listing,
    Kind kind,
    @Nullable String description,
    @Nullable String root,
    @Nullable String underlying,
    @Nullable String isin,
    @Nullable String cfi,
    @Nullable String currency,
    @Nullable String maturity,
    @Nullable LocalDate expiry,
    @Nullable LocalDate lastTradingDay,
    @Nullable Right right,
    long strike,
    long tick,
    @Nullable Amount multiplier,
    @Nullable Quotation quotation,
    int sizeScale,
    List<Leg> legs,
    Map<String, String> details)
    implements Event {

  /** The detail of a future whose feed may have yet to define other futures of its root. */
  public static final String PARTIAL_LIST = "partial_list";

  /** Whether a contract still exists. One that does not is announced once, then forgotten. */
  public enum Listing {
    LISTED,
    EXPIRED,
    DELETED
  }

  /** The kind of contract. */
  public enum Kind {
    OTHER,
    FUTURE,
    OPTION,
    SWAP,
    STRATEGY
  }

  /** What an option gives the right to do. */
  public enum Right {
    CALL,
    PUT
  }

  /** What the numbers in a book are. The best bid of a rate is its lowest number. */
  public enum Quotation {
    PRICE,
    RATE
  }

  /**
   * One leg of a strategy, as its buyer holds it.
   *
   * @param price the leg's fixed price, or {@link Prices#NONE}
   */
  public record Leg(InstrumentId instrument, Side side, Amount ratio, long price) {}

  public Instrument {
    legs = List.copyOf(legs);
    details = Details.copyOf(details);
  }

  public static InstrumentBuilder builder(InstrumentId id) {
    return new InstrumentBuilder(id);
  }

  public InstrumentBuilder toBuilder() {
    return builder(instrument).listing(listing).sizeScale(sizeScale).fillFrom(this);
  }

  @Override
  public EventType type() {
    return EventType.INSTRUMENT;
  }
}
