package dev.lonja.internal.model;

import java.time.LocalDate;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The venue has withdrawn a trade.
 *
 * @param id our id of that trade
 * @param price that of the trade, or {@link Prices#NONE} if we never saw it
 * @param size that of the trade, or {@link Sizes#NONE} if we never saw it
 */
public record TradeCancel(
    InstrumentId instrument,
    String id,
    @Nullable String venueId,
    LocalDate tradingDay,
    long price,
    long size,
    long timeNs,
    Map<String, String> details)
    implements Event {

  public TradeCancel {
    details = Details.copyOf(details);
  }

  /** Whether its id has only the venue's number, as when its connector never saw the trade. */
  public boolean lacksTime() {
    return venueId != null && id.equals(untimedId());
  }

  /** Its id as a connector that never saw the trade would give it. */
  public String untimedId() {
    return venueId == null ? id : Trade.id(instrument, tradingDay, venueId);
  }

  /** What tells the cancellation of a trade from every other fact. Keys are stored. */
  public static String key(String tradeId) {
    return "cancel " + tradeId;
  }

  /** The same cancellation, of the trade that has this id and, where it lacks them, these terms. */
  public TradeCancel of(String tradeId, long tradePrice, long tradeSize) {
    return new TradeCancel(
        instrument,
        tradeId,
        venueId,
        tradingDay,
        price != Prices.NONE ? price : tradePrice,
        size != Sizes.NONE ? size : tradeSize,
        timeNs,
        details);
  }

  @Override
  public EventType type() {
    return EventType.TRADE_CANCEL;
  }
}
