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
  BOOKS_VOIDED
}
