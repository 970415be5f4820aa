package dev.lonja.internal.cluster;

import com.google.protobuf.ByteString;
import dev.lonja.internal.feed.Batch;
import dev.lonja.internal.model.Bar;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.EventType;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.LevelBuffer;
import dev.lonja.internal.records.BookRecord;
import dev.lonja.internal.records.EventRecord;
import java.util.HashMap;
import java.util.Map;
import org.agrona.concurrent.UnsafeBuffer;

/**
 * Turns the records of a frame into a batch. A whole book of a known instrument makes no object.
 */
final class FrameReader {
  private static final int MAX_IDS = 1 << 18;

  private final Batch batch;
  private final EventRecord record = new EventRecord();
  private final BookRecord book = new BookRecord();
  private final LevelBuffer bids = new LevelBuffer();
  private final LevelBuffer asks = new LevelBuffer();

  /** By the UTF-8 text of each id. Buffers are equal if their bytes are. */
  private final Map<UnsafeBuffer, InstrumentId> ids = new HashMap<>();

  private final UnsafeBuffer subject = new UnsafeBuffer(new byte[0]);
  private byte[] bytes = {};

  FrameReader(String feed) {
    batch = new Batch(feed);
  }

  /**
   * Reads all the records, or throws {@link IllegalArgumentException}. The batch is valid until the
   * next call.
   */
  Batch read(ByteString records, long receivedNs) {
    bytes = bytes.length < records.size() ? new byte[records.size()] : bytes;
    records.copyTo(bytes, 0);
    batch.begin(receivedNs);
    for (int offset = 0; offset < records.size(); ) {
      offset = record.load(bytes, offset, records.size());
      batch.setPosition(record.envelope().venueSession(), record.envelope().venueNumber());
      if (record.type() != EventType.BOOK || !book.wrap(record).isPlain()) {
        batch.add(checked(record.event()));
      } else if (book.state() == Book.State.LIVE) {
        bids.set(record.bytes(), book.bidsOffset(), book.bidsDepth());
        asks.set(record.bytes(), book.asksOffset(), book.asksDepth());
        batch.addBook(instrument(), bids, asks, null, book.timeNs());
      } else {
        throw new IllegalArgumentException("a book that is not live gives no reason");
      }
    }
    return batch;
  }

  /** Refuses what only an engine makes. A batch would take a book with no reason as whole. */
  private static Event checked(Event event) {
    if (event instanceof Bar || (event instanceof Book other && other.composition() != null)) {
      throw new IllegalArgumentException("no feed sends a bar or a cross-market book");
    }
    return event;
  }

  private InstrumentId instrument() {
    subject.wrap(record.bytes(), record.subjectOffset(), record.subjectLength());
    InstrumentId id = ids.get(subject);
    if (id == null) {
      if (ids.size() == MAX_IDS) {
        ids.clear();
      }
      id = InstrumentId.parse(subject.getStringWithoutLengthUtf8(0, subject.capacity()));
      ids.put(new UnsafeBuffer(id.utf8()), id);
    }
    return id;
  }
}
