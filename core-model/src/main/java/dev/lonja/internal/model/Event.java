package dev.lonja.internal.model;

import org.jspecify.annotations.Nullable;

/**
 * Something that happened in a market or to a feed. Its source, receive time and sequence number
 * travel beside it.
 */
public sealed interface Event
    permits Instrument,
        Book,
        Statistics,
        Status,
        FeedStatus,
        Session,
        Trade,
        TradeCancel,
        News,
        Rfq,
        Bar,
        Gap,
        BooksVoided,
        TradeRecap,
        PublishedEarlier {
  EventType type();

  /** The instrument concerned, or null for an event of a whole market or feed. */
  default @Nullable InstrumentId instrument() {
    return null;
  }

  /** The market concerned; empty if all are. */
  default String market() {
    InstrumentId id = instrument();
    return id == null ? "" : id.market();
  }

  /** The venue's own time of the event, or {@link Times#NONE}. */
  default long timeNs() {
    return Times.NONE;
  }
}
