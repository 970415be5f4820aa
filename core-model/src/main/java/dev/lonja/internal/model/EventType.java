package dev.lonja.internal.model;

/** The kinds of {@link Event}. */
public enum EventType {
  INSTRUMENT,
  BOOK,
  STATISTICS,
  STATUS,
  FEED,
  SESSION,
  TRADE,
  TRADE_CANCEL,
  NEWS,
  RFQ,
  BAR,
  GAP,
  /** From a connector to the engine only: see {@link BooksVoided}. */
  BOOKS_VOIDED,
  /** From a connector to the engine only: see {@link TradeRecap}. */
  TRADE_RECAP,
  /** From a feed to the engine only: see {@link PublishedEarlier}. */
  PUBLISHED_EARLIER;

  /** Whether events of this type come once each. Of all other events, the newest is enough. */
  public boolean isFact() {
    return switch (this) {
      case TRADE, TRADE_CANCEL, NEWS, RFQ, BAR, GAP -> true;
      case INSTRUMENT,
          BOOK,
          STATISTICS,
          STATUS,
          FEED,
          SESSION,
          BOOKS_VOIDED,
          TRADE_RECAP,
          PUBLISHED_EARLIER ->
          false;
    };
  }
}
