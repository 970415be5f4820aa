package dev.lonja.internal.grpc;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.CodedOutputStream;
import dev.lonja.internal.fanout.Entry;
import dev.lonja.internal.model.Book;
import dev.lonja.v1.Event;
import dev.lonja.v1.SubscribeResponse;
import java.util.Arrays;

/**
 * Encodes each entry once per depth, less its sequence number, and keeps the bytes only while other
 * subscribers await them. The venues' books, which are most of the stream, are written straight
 * from the model; all else goes through the generated builders.
 */
final class EventEncoder {
  private static final int MAX_LEVEL_BYTES = 32;
  private static final int MAX_ENVELOPE_BYTES = 64;
  private static final int MAX_HEADER_BYTES = 24;

  private final WireBuffer body = new WireBuffer();
  private final WireBuffer event = new WireBuffer();

  /** Adds an entry to a {@code SubscribeResponse}, under this number. */
  void write(WireBuffer out, Entry entry, int depth, long seq) {
    Book book = entry.event() instanceof Book b ? b : null;
    int shown = book == null ? 0 : Math.min(depth, book.depth());
    byte[] kept = entry.encoding(shown);
    if (kept != null) {
      number(out, kept, kept.length, seq);
      if (!entry.isAwaited()) {
        entry.forgetEncodings();
      }
      return;
    }
    event.clear();
    if (book != null && book.composition() == null && !book.crossed()) {
      encodeBook(entry, book, shown);
    } else {
      event.append(ApiEvents.unnumbered(entry, shown).build().toByteArray());
    }
    number(out, event.array(), event.length(), seq);
    if (entry.isAwaited()) {
      entry.keepEncoding(shown, Arrays.copyOf(event.array(), event.length()));
    }
  }

  private static void number(WireBuffer out, byte[] unnumbered, int length, long seq) {
    int seqBytes = CodedOutputStream.computeUInt64Size(Event.SEQ_FIELD_NUMBER, seq);
    out.reserve(MAX_HEADER_BYTES + length);
    out.delimited(SubscribeResponse.EVENTS_FIELD_NUMBER, seqBytes + length);
    out.varint(Event.SEQ_FIELD_NUMBER, seq);
    out.raw(unnumbered, length);
  }

  private void encodeBook(Entry entry, Book book, int depth) {
    body.clear();
    body.reserve(MAX_ENVELOPE_BYTES + 2 * depth * MAX_LEVEL_BYTES);
    body.varint(
        dev.lonja.v1.Book.STATE_FIELD_NUMBER,
        ApiStates.BOOK_STATES.toApi(book.state()).getNumber());
    body.varint(
        dev.lonja.v1.Book.PHASE_FIELD_NUMBER, ApiValues.PHASES.toApi(book.phase()).getNumber());
    body.levels(dev.lonja.v1.Book.BIDS_FIELD_NUMBER, book.bids(), depth);
    body.levels(dev.lonja.v1.Book.ASKS_FIELD_NUMBER, book.asks(), depth);
    if (book.reason() != null) {
      ApiValues.reason(book.reason(), this::writeReason);
    }
    byte[] id = book.instrument().toString().getBytes(UTF_8);
    byte[] source = entry.source().getBytes(UTF_8);
    event.reserve(MAX_ENVELOPE_BYTES + id.length + source.length + body.length());
    event.delimited(Event.INSTRUMENT_FIELD_NUMBER, id);
    event.delimited(Event.SOURCE_FIELD_NUMBER, source);
    event.fixed64(Event.VENUE_TIME_NS_FIELD_NUMBER, book.timeNs());
    event.fixed64(Event.RECEIVE_TIME_NS_FIELD_NUMBER, entry.receivedNs());
    if (entry.sizeScale() != 0) {
      event.varint(Event.SIZE_SCALE_FIELD_NUMBER, entry.sizeScale());
    }
    event.delimited(Event.BOOK_FIELD_NUMBER, body.length());
    event.raw(body.array(), body.length());
  }

  private void writeReason(dev.lonja.v1.Reason reason) {
    byte[] bytes = reason.toByteArray();
    body.reserve(MAX_ENVELOPE_BYTES + bytes.length);
    body.delimited(dev.lonja.v1.Book.REASON_FIELD_NUMBER, bytes);
  }
}
