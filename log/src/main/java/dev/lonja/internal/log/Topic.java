package dev.lonja.internal.log;

import static java.util.Objects.requireNonNull;

import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.BookView;
import dev.lonja.internal.model.Composition;
import dev.lonja.internal.model.EventType;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Phase;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.records.BookRecord;
import dev.lonja.internal.records.EventRecord;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Objects;
import java.util.function.Consumer;
import org.agrona.BitUtil;
import org.jspecify.annotations.Nullable;

/**
 * The latest records of one instrument, feed or session. Each lies in a slot and changes in place.
 * The log's thread writes, and any thread may read: a reader copies a record, and tries again if
 * the topic's version has moved meanwhile.
 */
public final class Topic {
  /**
   * The slots, in the order that a newcomer wants them. A feed or a session uses only the first.
   */
  public static final int DEFINITION = 0;

  public static final int STATUS = 1;
  public static final int STATISTICS = 2;
  public static final int BOOK = 3;
  public static final int SLOTS = 4;

  /** The slot of an event that is not state. */
  public static final int NO_SLOT = -1;

  /** What {@link #firstChange} gives for a book that says nothing new. */
  static final int UNCHANGED = Integer.MAX_VALUE;

  /** A slot grows in these steps, so that a book of changing depth soon has room. */
  private static final int GROWTH_BYTES = 128;

  /** The record of a book of ten levels fits in this. */
  private static final int TOUCHED_BYTES = 640;

  private static final VarHandle VERSION = versionHandle();

  private final @Nullable InstrumentId instrument;
  private final String market;
  private final byte[] @Nullable [] records = new byte[SLOTS][];
  private volatile @Nullable Entry definition;
  volatile long endedSeq = Long.MAX_VALUE;

  @SuppressWarnings("UnusedVariable") // It is used through its handle.
  private int version;

  // The log's thread sets these before it shares the topic.
  int number = EventRecord.NO_TOPIC;
  long owner;
  long firstSeq;

  // The log's thread owns these.
  boolean opened;
  int sizeScale;
  long endedNs;
  int size;
  private @Nullable String source;
  private Book.State state = Book.State.STALE;
  private Phase phase = Phase.UNKNOWN;
  private boolean crossed;
  private @Nullable Reason reason;
  private @Nullable Composition composition;
  private int bidsOffset;
  private int bidsDepth;
  private int asksOffset;
  private int asksDepth;

  Topic(@Nullable InstrumentId instrument, String market) {
    this.instrument = instrument;
    this.market = market;
  }

  /** A topic that belongs to one request, and is hidden from all others. */
  public static Topic own(InstrumentId id) {
    return new Topic(id, id.market());
  }

  public static int slotOf(EventType type) {
    return switch (type) {
      case INSTRUMENT, FEED, SESSION -> DEFINITION;
      case STATUS -> STATUS;
      case STATISTICS -> STATISTICS;
      case BOOK -> BOOK;
      case TRADE, TRADE_CANCEL, NEWS, RFQ, BAR, GAP, BOOKS_VOIDED, TRADE_RECAP, PUBLISHED_EARLIER ->
          NO_SLOT;
    };
  }

  /** Whether the topic is that of an instrument, and not of a feed or a session. */
  public boolean isInstrument() {
    return instrument != null;
  }

  public InstrumentId id() {
    return requireNonNull(instrument);
  }

  public String market() {
    return market;
  }

  /** Its dense number. Another topic may get the number some time after this topic has ended. */
  public int number() {
    return number;
  }

  /** The number of the record with which the topic ended, or {@link Long#MAX_VALUE}. */
  public long endedSeq() {
    return endedSeq;
  }

  /** The number of the only stream that gets the topic, or 0. */
  public long owner() {
    return owner;
  }

  /** The record in the first slot, which is also kept as an object. */
  public @Nullable Entry definition() {
    return definition;
  }

  /** Its definition, or a bare one if the venue has sent prices without any. */
  public Instrument instrument() {
    Entry known = definition;
    return known != null ? (Instrument) known.event() : Instrument.builder(id()).build();
  }

  /** Makes an object of the latest book. Call it once, and keep the result. */
  public @Nullable Entry book() {
    return entry(BOOK);
  }

  public @Nullable Entry statistics() {
    return entry(STATISTICS);
  }

  public @Nullable Entry status() {
    return entry(STATUS);
  }

  /** Its state in the order that a newcomer wants it. */
  public void forEachState(Consumer<Entry> action) {
    for (int slot = 0; slot < SLOTS; slot++) {
      Entry entry = slot == DEFINITION ? definition : entry(slot);
      if (entry != null) {
        action.accept(entry);
      }
    }
  }

  /** Copies the record of a slot, and says whether there is one. */
  public boolean read(int slot, EventRecord into) {
    while (true) {
      int before = (int) VERSION.getAcquire(this);
      byte[] record = records[slot];
      if (record != null) {
        System.arraycopy(record, 0, into.reserve(record.length), 0, record.length);
      }
      VarHandle.loadLoadFence();
      if (before % 2 == 0 && before == (int) VERSION.getOpaque(this)) {
        return record != null;
      }
      Thread.onSpinWait();
    }
  }

  /** The topic as it is now, which never changes. For the log's thread only. */
  public Topic copy() {
    Topic copy = new Topic(instrument, market);
    for (int slot = 0; slot < SLOTS; slot++) {
      byte[] record = records[slot];
      copy.records[slot] = record == null || slot == DEFINITION ? record : record.clone();
    }
    copy.definition = definition;
    return copy;
  }

  /** About how much memory a {@link #copy} takes. */
  public int sizeBytes() {
    int size = 0;
    for (byte[] record : records) {
      size += record == null ? 0 : record.length;
    }
    return size;
  }

  /** The source of the latest book, or null if there is no book. For the log's thread only. */
  public @Nullable String bookSource() {
    return source;
  }

  /** The state of the latest book. For the log's thread only. */
  public Book.State bookState() {
    return state;
  }

  /** Reads from each cache line of the latest book. The result means nothing. */
  public int touchBook() {
    byte[] book = records[BOOK];
    int sum = 0;
    for (int at = 0;
        book != null && at < Math.min(book.length, TOUCHED_BYTES);
        at += BitUtil.CACHE_LINE_LENGTH) {
      sum += book[at];
    }
    return sum;
  }

  /** The record of a slot where it lies. */
  byte @Nullable [] bytes(int slot) {
    return records[slot];
  }

  /** The first level at which a book differs from the last; 0 if more than its levels does. */
  int firstChange(BookView next, String nextSource) {
    byte[] last = records[BOOK];
    if (last == null
        || state != next.state()
        || phase != next.phase()
        || crossed != next.crossed()
        || !Objects.equals(reason, next.reason())
        || !nextSource.equals(source)) {
      return 0;
    }
    int first =
        Math.min(
            next.bids().firstDifference(last, bidsOffset, bidsDepth),
            next.asks().firstDifference(last, asksOffset, asksDepth));
    Composition parts = next.composition();
    return parts == null ? first : Math.min(first, parts.firstDifference(composition));
  }

  /** Whether a cross-market book tells that one of its parts has stopped being live. */
  boolean losesAPart(BookView next) {
    Composition parts = next.composition();
    return parts != null && parts.hasLostAPart(composition);
  }

  /** Keeps what the next book will be compared with. */
  @SuppressWarnings("ReferenceEquality") // Storing a reference costs the collector a card to scan.
  void noteBook(BookView book, String bookSource, BookRecord layout) {
    if (source != bookSource
        || state != book.state()
        || phase != book.phase()
        || reason != book.reason()
        || composition != book.composition()) {
      source = bookSource;
      state = book.state();
      phase = book.phase();
      reason = book.reason();
      composition = book.composition();
    }
    crossed = book.crossed();
    bidsOffset = layout.bidsOffset();
    bidsDepth = layout.bidsDepth();
    asksOffset = layout.asksOffset();
    asksDepth = layout.asksDepth();
  }

  /** Returns how many bytes the topic has grown by. */
  int store(int slot, EventRecord record) {
    int before = (int) VERSION.get(this);
    byte[] to = records[slot];
    int held = to == null ? 0 : to.length;
    VERSION.setOpaque(this, before + 1);
    VarHandle.storeStoreFence();
    if (to == null || to.length < record.length() || slot == DEFINITION) {
      to =
          new byte
              [slot == DEFINITION ? record.length() : BitUtil.align(record.length(), GROWTH_BYTES)];
      records[slot] = to;
    }
    System.arraycopy(record.bytes(), 0, to, 0, record.length());
    VERSION.setRelease(this, before + 2);
    size += to.length - held;
    return to.length - held;
  }

  void define(Entry entry) {
    definition = entry;
  }

  private @Nullable Entry entry(int slot) {
    EventRecord record = new EventRecord();
    return read(slot, record) ? Entry.of(record) : null;
  }

  private static VarHandle versionHandle() {
    try {
      return MethodHandles.lookup().findVarHandle(Topic.class, "version", int.class);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError(e.getMessage(), e);
    }
  }
}
