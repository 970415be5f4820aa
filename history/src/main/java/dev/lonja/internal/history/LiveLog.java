package dev.lonja.internal.history;

import static java.util.Objects.requireNonNull;

import dev.lonja.internal.journal.Reading;
import dev.lonja.internal.log.EventLog;
import dev.lonja.internal.log.LogReader;
import dev.lonja.internal.log.Topic;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.BookSide;
import dev.lonja.internal.model.BookView;
import dev.lonja.internal.model.Composition;
import dev.lonja.internal.model.EventType;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.LevelBuffer;
import dev.lonja.internal.model.Phase;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.records.BookRecord;
import dev.lonja.internal.records.EventRecord;
import org.jspecify.annotations.Nullable;

/**
 * The live hub's log from one moment on, as if it were the journal's continuation. A stream reads
 * it for the last part of the way to the present. One thread at a time owns it.
 */
final class LiveLog {
  private final EventLog log;
  private final LogReader reader;
  private final Reading.Filter filter;
  private final EventRecord record = new EventRecord();
  private final BookOfRecord book = new BookOfRecord();
  private LogReader.Result found = LogReader.Result.NOTHING;
  private @Nullable InstrumentId instrument;

  /** Begins with the next record to be appended. */
  LiveLog(EventLog log, Reading.Filter filter) {
    this.log = log;
    this.filter = filter;
    reader = new LogReader(log.ring());
  }

  /** The receive time of the next wanted record after a number, or {@link Times#NEVER}. */
  long nextNs(long afterSeq) {
    while (found != LogReader.Result.RECORD || record.seq() <= afterSeq) {
      do {
        found = reader.next(record);
      } while (found == LogReader.Result.RECORD && !isWanted());
      if (found != LogReader.Result.RECORD) {
        return Times.NEVER;
      }
    }
    return record.receivedNs();
  }

  /** Hands over the record that {@link #nextNs} has found, and returns its number. */
  long give(Reading.Listener listener) {
    found = LogReader.Result.NOTHING;
    if (record.type() == EventType.BOOK && book.layout.wrap(record).isPlain()) {
      book.bids.set(record.bytes(), book.layout.bidsOffset(), book.layout.bidsDepth());
      book.asks.set(record.bytes(), book.layout.asksOffset(), book.layout.asksDepth());
      listener.onBook(book, record.source(), record.seq(), record.receivedNs(), record.sizeScale());
    } else {
      listener.onRecord(record);
    }
    return record.seq();
  }

  /** Whether the log has overwritten the next record. */
  boolean isLapped() {
    return reader.position() < log.ring().start();
  }

  long bytesBehind() {
    return log.ring().end() - reader.position();
  }

  private boolean isWanted() {
    Topic topic = log.store().topicOf(record);
    instrument = topic != null && topic.isInstrument() ? topic.id() : record.instrument();
    return record.isShared()
        && (instrument == null
            || ((record.type().isFact() || filter.states() == Reading.States.ALL)
                && filter.instruments().test(instrument)));
  }

  /** The record in hand, if that is a book with no reason and no parts. */
  private final class BookOfRecord implements BookView {
    final BookRecord layout = new BookRecord();
    final LevelBuffer bids = new LevelBuffer();
    final LevelBuffer asks = new LevelBuffer();

    @Override
    public InstrumentId instrument() {
      return requireNonNull(instrument);
    }

    @Override
    public BookSide bids() {
      return bids;
    }

    @Override
    public BookSide asks() {
      return asks;
    }

    @Override
    public Book.State state() {
      return layout.state();
    }

    @Override
    public @Nullable Reason reason() {
      return null;
    }

    @Override
    public Phase phase() {
      return layout.phase();
    }

    @Override
    public long timeNs() {
      return layout.timeNs();
    }

    @Override
    public boolean crossed() {
      return layout.crossed();
    }

    @Override
    public @Nullable Composition composition() {
      return null;
    }
  }
}
