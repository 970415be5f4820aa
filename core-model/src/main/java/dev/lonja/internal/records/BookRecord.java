package dev.lonja.internal.records;

import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.BookSide;
import dev.lonja.internal.model.Phase;
import dev.lonja.internal.schema.BookBodyDecoder;
import dev.lonja.internal.schema.GroupSizeEncodingDecoder;
import dev.lonja.internal.schema.ReasonCode;

/** Reads the body of a book's record where it lies. The object is used again for each record. */
public final class BookRecord {
  private final BookBodyDecoder body = new BookBodyDecoder();
  private int bidsOffset;
  private int bidsDepth;
  private int asksOffset;
  private int asksDepth;

  /** Reads a record. A damaged one throws {@link IllegalArgumentException}. */
  public BookRecord wrap(EventRecord record) {
    int bidsGroup = record.open(body, record.bodyOffset()).limit();
    bidsDepth = record.levelsAt(bidsGroup);
    bidsOffset = bidsGroup + GroupSizeEncodingDecoder.ENCODED_LENGTH;
    int asksGroup = bidsOffset + bidsDepth * BookSide.LEVEL_BYTES;
    asksDepth = record.levelsAt(asksGroup);
    asksOffset = asksGroup + GroupSizeEncodingDecoder.ENCODED_LENGTH;
    return this;
  }

  /** Whether the book has no reason and no parts, so that this class can read all of it. */
  public boolean isPlain() {
    return body.reasonCode() == ReasonCode.NULL_VAL && body.composed() == 0;
  }

  public long timeNs() {
    return body.timeNs();
  }

  public Book.State state() {
    return Codes.BOOK_STATES.read(body.state());
  }

  public Phase phase() {
    return Codes.PHASES.read(body.phase());
  }

  public boolean crossed() {
    return body.crossed() != 0;
  }

  /** Where the bids begin in the record's array, in the layout of a {@link BookSide}. */
  public int bidsOffset() {
    return bidsOffset;
  }

  public int bidsDepth() {
    return bidsDepth;
  }

  /** Where the asks begin in the record's array. */
  public int asksOffset() {
    return asksOffset;
  }

  public int asksDepth() {
    return asksDepth;
  }
}
