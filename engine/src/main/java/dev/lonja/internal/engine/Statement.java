package dev.lonja.internal.engine;

/** What a statement of the session volume came with. */
enum Statement {
  STATISTICS,
  TRADE,
  SNAPSHOT,
  UPDATE,
  UPDATE_WITH_TRADE,
  /** An update with a new trade that its volume does not count yet. */
  BEHIND_TRADE;

  /** An update follows on from the last one, even while its feed is late or being resent. */
  boolean isUpdate() {
    return this == UPDATE || this == UPDATE_WITH_TRADE || this == BEHIND_TRADE;
  }

  boolean hasTrade() {
    return this == TRADE || this == UPDATE_WITH_TRADE || this == BEHIND_TRADE;
  }
}
