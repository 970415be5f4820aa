package dev.lonja.internal.format1;

import dev.lonja.internal.model.EventType;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Sizes;
import java.util.Arrays;
import java.util.List;

/** The numbers of the format, which never change. */
final class Layout {
  /** The types of event, by the low four bits of a record's first byte. */
  static final List<EventType> TYPES =
      List.of(
          EventType.BOOK,
          EventType.TRADE,
          EventType.STATISTICS,
          EventType.STATUS,
          EventType.INSTRUMENT,
          EventType.TRADE_CANCEL,
          EventType.FEED,
          EventType.SESSION,
          EventType.GAP,
          EventType.NEWS,
          EventType.RFQ,
          EventType.BAR,
          EventType.BOOKS_VOIDED);

  static final int TYPE_BITS = 0x0f;
  static final int NEW_WORD = 14;
  static final int NEW_INSTRUMENT = 15;

  // The high bits of that byte say which parts of the envelope follow.
  static final int SEQ_SKIPS = 0x10;
  static final int TIME_MOVES = 0x20;
  static final int SOURCE_CHANGES = 0x40;
  static final int SCALE_CHANGES = 0x80;

  // A word is 0 for none, or 1 before its text, or else its place in the table plus two.
  static final int SPELT_OUT = 1;
  static final int FIRST_WORD = 2;
  static final int MAX_WORDS = 65_536;

  // The first byte of a book.
  static final int TRUST_CHANGES = 1;
  static final int BIDS_CHANGE = 2;
  static final int ASKS_CHANGE = 4;
  static final int COMPOSED = 8;
  static final int CROSSED = 16;

  // The first byte of a trade.
  static final int COUNTS = 1;
  static final int SETS_LAST = 2;
  static final int DERIVED = 4;
  static final int USUAL_ID = 8;
  static final int VENUE_ID_IS_KEY = 16;
  static final int REPORTED = 32;

  private Layout() {}

  /** The figures before any were sent: none is known. */
  static long[] noFigures() {
    long[] figures = new long[14];
    Arrays.fill(figures, Prices.NONE);
    figures[1] = Sizes.NONE;
    figures[2] = Sizes.NONE;
    figures[13] = Sizes.NONE;
    return figures;
  }
}
