package dev.lonja.internal.records;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.BookView;
import dev.lonja.internal.model.Composition;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.EventType;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.schema.BookBodyEncoder;
import dev.lonja.internal.schema.EnvelopeEncoder;
import dev.lonja.internal.schema.MessageHeaderEncoder;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.agrona.ExpandableArrayBuffer;

/**
 * Writes one event at a time as a record, into a buffer that it uses again. A venue's live book
 * costs no allocation. One thread owns the writer.
 */
public final class RecordWriter {
  private static final byte[] NO_TEXT = {};

  private final ExpandableArrayBuffer buffer = new ExpandableArrayBuffer(1024);
  private final MessageHeaderEncoder header = new MessageHeaderEncoder();
  private final EnvelopeEncoder envelope = new EnvelopeEncoder();
  private final BookBodyEncoder bookBody = new BookBodyEncoder();
  private final BodyWriter bodies = new BodyWriter(buffer);
  private final Map<String, byte[]> sourceNames = new HashMap<>();
  private final EventRecord record = new EventRecord();

  /** Writes an event. The caller may then change the {@link #envelope}. */
  public EventRecord write(Event event, String source, long receivedNs) {
    if (event instanceof Book book) {
      return writeBook(book, source, receivedNs);
    }
    InstrumentId id = event.instrument();
    int offset =
        begin(
            event.type(),
            id != null,
            id != null ? id.utf8() : event.market().getBytes(UTF_8),
            source,
            receivedNs);
    return finish(bodies.write(event, offset));
  }

  /** Writes a book. The caller may then change the {@link #envelope}. */
  public EventRecord writeBook(BookView book, String source, long receivedNs) {
    int offset = begin(EventType.BOOK, true, book.instrument().utf8(), source, receivedNs);
    Reason reason = book.reason();
    Composition composition = book.composition();
    bookBody
        .wrapAndApplyHeader(buffer, offset, header)
        .timeNs(book.timeNs())
        .state(Codes.BOOK_STATES.write(book.state()))
        .phase(Codes.PHASES.write(book.phase()))
        .reasonCode(BodyWriter.code(reason))
        .crossed(BodyWriter.flag(book.crossed()))
        .composed(BodyWriter.flag(composition != null));
    bookBody.bidsCount(book.bids().depth());
    bookBody.limit(bodies.putLevels(book.bids(), bookBody.limit()));
    bookBody.asksCount(book.asks().depth());
    bookBody.limit(bodies.putLevels(book.asks(), bookBody.limit()));
    writeParts(composition == null ? List.of() : composition.parts());
    byte[] text = reason == null ? NO_TEXT : reason.text().getBytes(UTF_8);
    return finish(bookBody.putReasonText(text, 0, text.length).limit());
  }

  /** The fixed fields of the last record, which begin as zero, and with no topic. */
  public EnvelopeEncoder envelope() {
    return envelope;
  }

  private void writeParts(List<Composition.Part> parts) {
    BookBodyEncoder.PartsEncoder out = bookBody.partsCount(parts.size());
    for (int i = 0; i < parts.size(); i++) {
      Composition.Part part = parts.get(i);
      out.next()
          .state(Codes.BOOK_STATES.write(part.state()))
          .phase(Codes.PHASES.write(part.phase()))
          .reasonCode(BodyWriter.code(part.reason()));
      out.bidsCount(part.bids().depth());
      bookBody.limit(bodies.putLevels(part.bids(), bookBody.limit()));
      out.asksCount(part.asks().depth());
      bookBody.limit(bodies.putLevels(part.asks(), bookBody.limit()));
      out.instrument(part.instrument().toString()).reasonText(BodyWriter.text(part.reason()));
    }
  }

  private int begin(
      EventType type, boolean ofInstrument, byte[] subject, String source, long receivedNs) {
    byte[] name = sourceNames.computeIfAbsent(source, text -> text.getBytes(UTF_8));
    Arrays.fill(buffer.byteArray(), 0, EventRecord.FIXED_BYTES, (byte) 0);
    envelope
        .wrapAndApplyHeader(buffer, 0, header)
        .type(Codes.TYPES.write(type))
        .receivedNs(receivedNs)
        .topic(EventRecord.NO_TOPIC)
        .putSubject(subject, 0, subject.length)
        .putSource(name, 0, name.length);
    envelope.flags().ofInstrument(ofInstrument);
    return envelope.limit();
  }

  private EventRecord finish(int length) {
    envelope.recordLength(length);
    return record.wrap(buffer.byteArray());
  }
}
