package dev.lonja.internal.log;

import static java.util.Objects.requireNonNull;

import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.BookView;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.records.BookRecord;
import dev.lonja.internal.records.EventRecord;
import dev.lonja.internal.records.RecordWriter;
import dev.lonja.internal.schema.EnvelopeEncoder;
import org.jspecify.annotations.Nullable;

/**
 * Numbers each event, and appends it to the ring as a record. Facts also go to their own ring, and
 * state to the last-value store. State that says nothing new is dropped. One thread appends and
 * never waits. A record that a method returns is valid until the next call.
 */
public final class EventLog {
  private static final int MAX_CHANGED_LEVEL = 65_000;
  private static final int BYTES_PER_FACT = 512;
  private static final int MIN_FACT_BYTES = 1 << 20;

  private final int run;
  private final Ring ring;
  private final FactRing facts;
  private final LastValues store = new LastValues(this::seq);
  private final RecordWriter writer = new RecordWriter();
  private final EventRecord stored = new EventRecord();
  private final BookRecord layout = new BookRecord();
  private long seq;
  private String positionSource = "";
  private long venueSession;
  private long venueNumber;

  /** A log on the given rings. */
  public EventLog(int run, Ring ring, Ring factRing, int maxFacts) {
    this.run = run;
    this.ring = ring;
    facts = new FactRing(factRing, maxFacts);
  }

  /**
   * The log of a running server, outside the heap.
   *
   * @param run rises with each start of the server
   */
  public static EventLog offHeap(int run, int maxFacts) {
    return new EventLog(
        run, Ring.offHeap(ringBytes()), Ring.offHeap(factBytes(maxFacts)), maxFacts);
  }

  /** A log that takes only the memory that its readers need, as for a moment of the past. */
  public static EventLog growing(int maxFacts) {
    return new EventLog(0, Ring.growing(ringBytes()), Ring.growing(factBytes(maxFacts)), maxFacts);
  }

  private static long ringBytes() {
    return Math.min(64 << 20, shareOfMemory());
  }

  private static long factBytes(int maxFacts) {
    return Math.min(Math.max(MIN_FACT_BYTES, (long) maxFacts * BYTES_PER_FACT), shareOfMemory());
  }

  /** A ring is a power of two, so this comes to about an eighth of the heap's limit. */
  private static long shareOfMemory() {
    return Runtime.getRuntime().maxMemory() / 6;
  }

  public Ring ring() {
    return ring;
  }

  public FactRing facts() {
    return facts;
  }

  public LastValues store() {
    return store;
  }

  /** The memory of both rings. */
  public long ringBytesHeld() {
    return (long) ring.capacity() + facts.capacity();
  }

  /** The run that its records carry. */
  public int run() {
    return run;
  }

  /** The last number given out. */
  public long seq() {
    return seq;
  }

  /** Has the next record get the number after this one. */
  public void setSeq(long last) {
    seq = last;
  }

  /** See {@link Publisher#setVenuePosition}. */
  public void setVenuePosition(String source, long session, long number) {
    positionSource = source;
    venueSession = session;
    venueNumber = number;
  }

  /** The topic of an instrument, which is made if the instrument is new. */
  public Topic topicFor(InstrumentId id, long nowNs) {
    return store.topicFor(id, seq + 1, nowNs);
  }

  /** For a recorded event, whose definition may not have been read. */
  public void setSizeScale(Topic topic, int sizeScale) {
    topic.sizeScale = sizeScale;
  }

  /** Appends an event of a whole market or feed. The result is null for a repeat. */
  public @Nullable EventRecord appendForMarket(Event event, String source, long receivedNs) {
    Topic topic = store.topicForMarket(event, seq + 1, receivedNs);
    return topic != null
        ? append(topic, event, source, receivedNs)
        : commit(writer.write(event, source, receivedNs), null, source, true);
  }

  /** Appends an event of a topic. The result is null for a repeat. */
  public @Nullable EventRecord append(Topic topic, Event event, String source, long receivedNs) {
    if (event instanceof Book book) {
      return appendBook(topic, book, source, receivedNs);
    }
    int slot = Topic.slotOf(event.type());
    EventRecord record = writer.write(event, source, receivedNs);
    byte[] before = slot == Topic.NO_SLOT ? null : topic.bytes(slot);
    if (before != null && record.hasBodyOf(stored.wrap(before))) {
      return null;
    }
    if (event instanceof Instrument definition) {
      topic.sizeScale = definition.sizeScale();
      writer.envelope().flags().urgent(definition.listing() != Instrument.Listing.LISTED);
    } else {
      writer.envelope().flags().urgent(event instanceof FeedStatus);
    }
    commit(record, topic, source, slot == Topic.NO_SLOT);
    if (slot == Topic.DEFINITION) {
      topic.define(new Entry(event, source, seq, receivedNs, topic.sizeScale));
      if (topic.owner == 0 && topic.number != EventRecord.NO_TOPIC) {
        store.endWhatIsOver(topic, event, receivedNs);
      }
    }
    return record;
  }

  /** Appends a book. The result is null for a repeat. */
  public @Nullable EventRecord appendBook(
      Topic topic, BookView book, String source, long receivedNs) {
    int level = topic.firstChange(book, source);
    if (level == Topic.UNCHANGED) {
      return null;
    }
    // Such a book comes just before the book of the part that failed. It is kept with the facts, so
    // that no conflation can show the part's failure without it.
    boolean losesAPart = topic.losesAPart(book);
    EventRecord record = writer.writeBook(book, source, receivedNs);
    writer
        .envelope()
        .changedLevel(Math.min(level, MAX_CHANGED_LEVEL))
        .flags()
        .urgent(losesAPart || book.state() != Book.State.LIVE);
    topic.noteBook(book, source, layout.wrap(record));
    return commit(record, topic, source, losesAPart);
  }

  /** Stores a recorded book that the log's readers have had by another way, and appends nothing. */
  public void storeBook(Entry entry) {
    Book book = (Book) entry.event();
    Topic topic = topicFor(book.instrument(), entry.receivedNs());
    EventRecord record = writer.writeBook(book, entry.source(), entry.receivedNs());
    topic.sizeScale = entry.sizeScale();
    writer.envelope().seq(seq).topic(topic.number).sizeScale((short) topic.sizeScale);
    topic.noteBook(book, entry.source(), layout.wrap(record));
    store.bytes += topic.store(Topic.BOOK, record);
  }

  /** Appends a bar, or a gap in bars, for the streams of one interval. */
  public EventRecord appendBar(Event event, long intervalNs, int sizeScale, long nowNs) {
    EventRecord record = writer.write(event, "", nowNs);
    Topic topic = store.find(requireNonNull(event.instrument()));
    writer
        .envelope()
        .barIntervalNs(intervalNs)
        .sizeScale((short) sizeScale)
        .topic(topic == null || !topic.opened ? EventRecord.NO_TOPIC : topic.number);
    return commit(record, null, "", true);
  }

  /** Gives a request's own topic to a stream. Its state is appended again with {@link #repeat}. */
  public void giveTo(Topic own, long stream, long nowNs) {
    if (own.number == EventRecord.NO_TOPIC) {
      own.owner = stream;
      store.number(own, seq + 1, nowNs);
    }
  }

  /** Appends the state of one slot of an own topic again. The result is null if there is none. */
  public @Nullable EventRecord repeat(Topic own, int slot) {
    byte[] bytes = own.bytes(slot);
    if (bytes == null) {
      return null;
    }
    Entry entry = Entry.of(stored.wrap(bytes));
    return commit(
        writer.write(entry.event(), entry.source(), entry.receivedNs()),
        own,
        entry.source(),
        false);
  }

  /** Frees the number of an own topic that no stream gets any more. */
  public void release(Topic own) {
    store.release(own);
  }

  /** An own topic that no stream gets takes no number: it only stands at the present one. */
  private EventRecord commit(
      EventRecord record, @Nullable Topic topic, String source, boolean retained) {
    boolean streamed = topic == null || topic.number != EventRecord.NO_TOPIC;
    EnvelopeEncoder envelope = writer.envelope().seq(streamed ? ++seq : seq).run(run);
    envelope.flags().retained(retained && streamed);
    if (source.equals(positionSource)) {
      envelope.venueSession(venueSession).venueNumber(venueNumber);
    }
    if (topic != null) {
      envelope
          .topic(topic.number)
          .owner(topic.owner)
          .sizeScale((short) topic.sizeScale)
          .flags()
          .opensTopic(!topic.opened);
      topic.opened = streamed;
      int slot = Topic.slotOf(record.type());
      if (slot != Topic.NO_SLOT) {
        store.bytes += topic.store(slot, record);
      }
    }
    if (streamed) {
      if (retained) {
        facts.append(record);
      }
      ring.append(record.bytes(), record.length());
    }
    return record;
  }
}
