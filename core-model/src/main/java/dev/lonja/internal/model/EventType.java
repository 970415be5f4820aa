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
  PUBLISHED_EARLIER
}
