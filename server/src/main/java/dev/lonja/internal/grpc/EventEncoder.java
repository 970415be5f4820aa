package dev.lonja.internal.grpc;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lonja.internal.hub.Entry;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.Levels;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Sizes;
import dev.lonja.v1.Event;
import dev.lonja.v1.Level;
import java.util.Arrays;

/**
 * Encodes each entry once per depth, less its sequence number. The venues' books, which are most of
 * the stream, are written straight from the model; all else goes through the generated builders.
 */
final class EventEncoder {
  private static final int MAX_LEVEL_BYTES = 32;
  private static final int MAX_ENVELOPE_BYTES = 64;

  private final WireBuffer body = new WireBuffer();
  private final WireBuffer event = new WireBuffer();

  byte[] encode(Entry entry, int depth) {
    Book book = entry.event() instanceof Book b ? b : null;
    int shown =
        book == null ? 0 : Math.min(depth, Math.max(book.bids().depth(), book.asks().depth()));
    byte[] bytes = entry.encoding(shown);
    if (bytes == null) {
      bytes =
          book != null && book.composition() == null
              ? encodeBook(entry, book, shown)
              : ApiEvents.unnumbered(entry, shown).build().toByteArray();
      entry.keepEncoding(shown, bytes);
    }
    return bytes;
  }

  private byte[] encodeBook(Entry entry, Book book, int depth) {
    body.clear();
    body.reserve(MAX_ENVELOPE_BYTES + 2 * depth * MAX_LEVEL_BYTES);
    body.varint(
        dev.lonja.v1.Book.STATE_FIELD_NUMBER,
        ApiStates.BOOK_STATES.toApi(book.state()).getNumber());
    body.varint(
        dev.lonja.v1.Book.PHASE_FIELD_NUMBER, ApiValues.PHASES.toApi(book.phase()).getNumber());
    writeLevels(dev.lonja.v1.Book.BIDS_FIELD_NUMBER, book.bids(), depth);
    writeLevels(dev.lonja.v1.Book.ASKS_FIELD_NUMBER, book.asks(), depth);
    if (book.reason() != null) {
      ApiValues.reason(book.reason(), this::writeReason);
    }

    byte[] id = book.instrument().toString().getBytes(UTF_8);
    byte[] source = entry.source().getBytes(UTF_8);
    event.clear();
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
    return Arrays.copyOf(event.array(), event.length());
  }

  private void writeReason(dev.lonja.v1.Reason reason) {
    byte[] bytes = reason.toByteArray();
    body.reserve(MAX_ENVELOPE_BYTES + bytes.length);
    body.delimited(dev.lonja.v1.Book.REASON_FIELD_NUMBER, bytes);
  }

  private void writeLevels(int field, Levels levels, int depth) {
    for (int i = 0, end = Math.min(depth, levels.depth()); i < end; i++) {
      int start = body.beginSmall(field);
      if (levels.price(i) != Prices.NONE) {
        body.zigzag(Level.PRICE_NANOS_FIELD_NUMBER, levels.price(i));
      }
      body.varint(Level.SIZE_FIELD_NUMBER, levels.size(i));
      if (levels.orders(i) != Sizes.NONE) {
        body.varint(Level.ORDERS_FIELD_NUMBER, Math.min(levels.orders(i), Integer.MAX_VALUE));
      }
      body.endSmall(start);
    }
  }
}
