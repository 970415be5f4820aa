package dev.lonja.internal.model;

import java.time.LocalDate;
import java.util.List;

/**
 * The trades that one message recalls, which may or may not be new. A connector sends a recap where
 * the venue repeats its last trades, or lists them in a snapshot. The engine works out which of the
 * trades are new, and never publishes the recap itself.
 *
 * @param trades oldest first. The key of a trade with no venue id holds only its terms and time.
 * @param sessionVolume the volume of the day as the message states it, or {@link Sizes#NONE}
 * @param messageNumber the venue's number of the message, which tells two equal recaps apart
 * @param timeNs when the venue sent the message
 */
public record TradeRecap(
    InstrumentId instrument,
    LocalDate tradingDay,
    List<Trade> trades,
    long sessionVolume,
    Basis basis,
    long messageNumber,
    long timeNs)
    implements Event {

  /** How a recap follows on from the recap before. */
  public enum Basis {
    /** The first look after a subscription or a loss. A rise in volume was missed. */
    SNAPSHOT,
    /**
     * The trades are history. If a volume is stated, the count starts from it with nothing missed.
     */
    BASELINE,
    /** Every message since the recap before has been read. */
    UPDATE,
    /** The same as an update, but the volume has started again from 0. */
    NEW_SESSION,
    /** The venue reports each of these trades for the first time. */
    REPORT
  }

  public TradeRecap {
    trades = List.copyOf(trades);
  }

  /** Whether its trades were made before the source was watching, and so are never published. */
  public boolean isHistory() {
    return basis == Basis.SNAPSHOT || basis == Basis.BASELINE;
  }

  @Override
  public EventType type() {
    return EventType.TRADE_RECAP;
  }
}
