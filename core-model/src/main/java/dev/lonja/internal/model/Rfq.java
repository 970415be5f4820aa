package dev.lonja.internal.model;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A request for quote or indication of interest, or the quotes that answer one. None of it is part
 * of the instrument's book.
 *
 * @param id the venue's id of the request
 * @param side null if undisclosed
 * @param bids the answering bids, for {@code QUOTES}
 * @param asks the answering offers, for {@code QUOTES}
 * @param details what else the venue says, under the venue's names
 */
public record Rfq(
    InstrumentId instrument,
    String id,
    Action action,
    @Nullable Side side,
    long price,
    long size,
    Levels bids,
    Levels asks,
    long timeNs,
    Map<String, String> details)
    implements Event {

  /** What happened to the request. */
  public enum Action {
    NEW,
    REPLACE,
    CANCEL,
    QUOTES
  }

  public Rfq {
    details = Details.copyOf(details);
  }

  @Override
  public EventType type() {
    return EventType.RFQ;
  }
}
