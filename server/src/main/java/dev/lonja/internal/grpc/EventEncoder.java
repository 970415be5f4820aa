package dev.lonja.internal.grpc;

import com.google.protobuf.CodedOutputStream;
import dev.lonja.internal.log.Entry;
import dev.lonja.internal.model.EventType;
import dev.lonja.internal.records.BookRecord;
import dev.lonja.internal.records.EventRecord;
import dev.lonja.v1.Book;
import dev.lonja.v1.Event;
import dev.lonja.v1.SubscribeResponse;
import org.jspecify.annotations.Nullable;

/**
 * Writes records as the API's events. A venue's live book, which is most of a stream, goes straight
 * from its record to the wire. All else goes through the generated builders. The latest encodings
 * are kept, less their sequence numbers, so that a record is encoded once for each depth however
 * many streams get it. One thread owns the encoder, and its records are all of one log.
 */
final class EventEncoder {
  private static final int MAX_LEVEL_BYTES = 32;
  private static final int MAX_ENVELOPE_BYTES = 64;
  private static final int MAX_HEADER_BYTES = 24;

  /** A longer encoding is not kept. */
  private static final int MAX_KEPT_BYTES = 4096;

  private static final class Encoding {
    final WireBuffer bytes = new WireBuffer();
    long seq = -1;
    int depth;
  }

  private final @Nullable Encoding[] kept;
  private final Encoding large = new Encoding();
  private final WireBuffer body = new WireBuffer();
  private final BookRecord book = new BookRecord();

  /** An encoder that keeps so many encodings, which is a power of two or 0. */
  EventEncoder(int encodingsKept) {
    kept = new Encoding[encodingsKept];
  }

  /** Adds a record to a {@code SubscribeResponse}, under this number. */
  void write(WireBuffer out, EventRecord record, int depth, long seq) {
    boolean isBook = record.type() == EventType.BOOK;
    int shown = isBook ? depth : 0;
    Encoding encoding = placeOf(record, shown);
    if (encoding.seq != record.seq() || encoding.depth != shown || encoding == large) {
      encoding.seq = -1;
      encoding.bytes.clear();
      if (isBook && book.wrap(record).isPlain() && !book.crossed()) {
        encodeBook(record, shown, encoding.bytes);
      } else {
        encoding.bytes.append(ApiEvents.unnumbered(Entry.of(record), shown).build().toByteArray());
      }
      encoding.seq = record.seq();
      encoding.depth = shown;
    }
    int length = encoding.bytes.length();
    int seqBytes = CodedOutputStream.computeUInt64Size(Event.SEQ_FIELD_NUMBER, seq);
    out.reserve(MAX_HEADER_BYTES + length);
    out.delimited(SubscribeResponse.EVENTS_FIELD_NUMBER, seqBytes + length);
    out.varint(Event.SEQ_FIELD_NUMBER, seq);
    out.raw(encoding.bytes.array(), length);
  }

  /** A record with no topic may be a gap that was made for one stream, under another's number. */
  private Encoding placeOf(EventRecord record, int depth) {
    if (kept.length == 0
        || record.length() > MAX_KEPT_BYTES
        || record.topic() == EventRecord.NO_TOPIC) {
      return large;
    }
    int place = (int) (record.seq() + depth * 389L) & (kept.length - 1);
    Encoding encoding = kept[place];
    if (encoding == null) {
      encoding = new Encoding();
      kept[place] = encoding;
    }
    return encoding;
  }

  private void encodeBook(EventRecord record, int depth, WireBuffer event) {
    byte[] bytes = record.bytes();
    int bids = Math.min(depth, book.bidsDepth());
    int asks = Math.min(depth, book.asksDepth());
    body.clear();
    body.reserve(MAX_ENVELOPE_BYTES + (bids + asks) * MAX_LEVEL_BYTES);
    body.varint(Book.STATE_FIELD_NUMBER, ApiStates.BOOK_STATES.toApi(book.state()).getNumber());
    body.varint(Book.PHASE_FIELD_NUMBER, ApiValues.PHASES.toApi(book.phase()).getNumber());
    body.levels(Book.BIDS_FIELD_NUMBER, bytes, book.bidsOffset(), bids);
    body.levels(Book.ASKS_FIELD_NUMBER, bytes, book.asksOffset(), asks);

    event.reserve(
        MAX_ENVELOPE_BYTES + record.subjectLength() + record.sourceLength() + body.length());
    event.delimited(Event.INSTRUMENT_FIELD_NUMBER, record.subjectLength());
    event.raw(bytes, record.subjectOffset(), record.subjectLength());
    event.delimited(Event.SOURCE_FIELD_NUMBER, record.sourceLength());
    event.raw(bytes, record.sourceOffset(), record.sourceLength());
    event.fixed64(Event.VENUE_TIME_NS_FIELD_NUMBER, book.timeNs());
    event.fixed64(Event.RECEIVE_TIME_NS_FIELD_NUMBER, record.receivedNs());
    if (record.sizeScale() != 0) {
      event.varint(Event.SIZE_SCALE_FIELD_NUMBER, record.sizeScale());
    }
    event.delimited(Event.BOOK_FIELD_NUMBER, body.length());
    event.raw(body.array(), body.length());
  }
}
