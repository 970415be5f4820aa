package dev.lonja.internal.codec;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.lonja.internal.log.Entry;
import dev.lonja.internal.log.Topic;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.BookSide;
import dev.lonja.internal.model.BookView;
import dev.lonja.internal.model.Composition;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.LevelBuffer;
import dev.lonja.internal.model.Phase;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.records.BookRecord;
import dev.lonja.internal.records.EventRecord;
import dev.lonja.internal.schema.EnvelopeEncoder;
import dev.lonja.internal.schema.MessageHeaderEncoder;
import dev.lonja.internal.schema.RecordType;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.agrona.ExpandableArrayBuffer;
import org.agrona.collections.IntArrayList;
import org.jspecify.annotations.Nullable;

/**
 * Reads what a {@link BlockEncoder} wrote. It opens only the lanes that hold a wanted instrument,
 * keeps only the wanted instruments, and makes no object for a book that changes only its levels.
 */
public final class LaneDecoder implements BlockDecoder {
  private static final int MAX_SUBJECTS = 1 << 22;
  private static final int LANE_BITS = 5;
  private static final long NO_EVENT = Long.MAX_VALUE;

  /** A wanted subject, with what its last book says besides the time and the levels. */
  private static final class Subject {
    final byte[] name;
    final @Nullable InstrumentId id;
    Book.State state = Book.State.STALE;
    Phase phase = Phase.UNKNOWN;
    boolean crossed;
    @Nullable Reason reason;
    @Nullable Composition composition;

    /** Not null while its last book is deferred. */
    @Nullable String source;

    long receivedNs;
    int sizeScale;

    Subject(byte[] name, @Nullable InstrumentId id) {
      this.name = name;
      this.id = id;
    }
  }

  /** The name of a feed, in both of the forms that readers want. */
  private static final class Source {
    final String name;
    final byte[] utf8;

    Source(String name) {
      this.name = name.intern();
      utf8 = name.getBytes(UTF_8);
    }
  }

  private final Predicate<InstrumentId> filter;
  private final int run;
  private final Lane[] lanes = new Lane[Lane.SECTIONS];
  private final ByteReader[] sections = new ByteReader[Lane.SECTIONS];

  /**
   * A tournament among the lanes' next events. Each key ends with its lane; entry 1 is the least.
   */
  private final long[] order = new long[2 * Lane.SECTIONS];

  private final List<Source> sources = new ArrayList<>();
  private final ByteWriter body = new ByteWriter();
  private final View view = new View();
  private final ExpandableArrayBuffer recordBytes = new ExpandableArrayBuffer(1024);
  private final MessageHeaderEncoder header = new MessageHeaderEncoder();
  private final EnvelopeEncoder envelope = new EnvelopeEncoder();
  private final EventRecord record = new EventRecord();
  private final BookRecord bookRecord = new BookRecord();

  // By the number of a subject, and the last two also by slot.
  private @Nullable Subject[] subjects = new Subject[0];
  private byte[] @Nullable [] bodies = new byte[0][];
  private int[] lengths = {};

  private final IntArrayList deferred = new IntArrayList();

  /** A bit for each way that has a wanted instrument. */
  private int wantedWays;

  private int wantedSlots;
  private boolean inState = true;

  // The event that was taken last.
  private Subject subject = new Subject(new byte[0], null);
  private int number;
  private int type;
  private long seq;
  private long receivedNs;
  private Source source = new Source("");
  private int sizeScale;
  private long venueSession;
  private long venueNumber;

  public LaneDecoder(Predicate<InstrumentId> filter, int run) {
    this.filter = filter;
    this.run = run;
    Arrays.fill(order, NO_EVENT);
    resetLanes();
  }

  @Override
  public void begin(Sections block, boolean isState, int slots) throws IOException {
    if (inState && !isState) {
      resetLanes();
    }
    inState = isState;
    wantedSlots = slots | 1 << Lane.FACT_SLOT;
    readNames(block.open(Lane.NAMES));
    int wanted =
        1 << Lane.MARKETS
            | wantedWays << Lane.FIRST_OF_FACTS
            | (slots != 0 ? wantedWays << Lane.FIRST_OF_STATE : 0);
    for (int section = Lane.MARKETS; section < Lane.SECTIONS; section++) {
      sections[section] = (wanted & 1 << section) != 0 ? block.open(section) : ByteReader.EMPTY;
      advance(section);
    }
  }

  @Override
  public void skipState(Sections block, int slots) {
    inState = true;
    for (int fact = Lane.FACT_SLOT; fact < bodies.length; fact += Lane.SLOTS) {
      bodies[fact] = null;
    }
  }

  @Override
  public boolean hasNext() {
    return order[1] != NO_EVENT;
  }

  @Override
  public long nextSeq() {
    return lanes[nextSection()].seq;
  }

  @Override
  public long nextNs() {
    return lanes[nextSection()].receivedNs;
  }

  @Override
  public void take() {
    int section = nextSection();
    Lane lane = lanes[section];
    number = lane.subject;
    subject = requireNonNull(subjects[number]);
    type = lane.type;
    seq = lane.seq;
    receivedNs = lane.receivedNs;
    source = sources.get(lane.source);
    sizeScale = lane.sizeScale;
    venueSession = lane.venueSession();
    venueNumber = lane.venueNumber();
    readBody(sections[section], number * Lane.SLOTS + Lane.slotOf(type));
    advance(section);
  }

  @Override
  public @Nullable BookView book() {
    return Lane.slotOf(type) == Topic.BOOK ? view : null;
  }

  @Override
  public String source() {
    return source.name;
  }

  @Override
  public int sizeScale() {
    return sizeScale;
  }

  @Override
  public EventRecord record() {
    envelope
        .wrapAndApplyHeader(recordBytes, 0, header)
        .type(RecordType.get((short) type))
        .seq(seq)
        .receivedNs(receivedNs)
        .run(run)
        .topic(EventRecord.NO_TOPIC)
        .venueSession(venueSession)
        .venueNumber(venueNumber)
        .sizeScale((short) sizeScale)
        .putSubject(subject.name, 0, subject.name.length)
        .putSource(source.utf8, 0, source.utf8.length);
    envelope.flags().ofInstrument(subject.id != null);
    recordBytes.putBytes(envelope.limit(), body.array(), 0, body.length());
    envelope.recordLength(envelope.limit() + body.length());
    return record.wrap(recordBytes.byteArray());
  }

  @Override
  public boolean deferBook() {
    if (subject.source == null) {
      deferred.addInt(number);
    }
    subject.source = source.name;
    subject.receivedNs = receivedNs;
    subject.sizeScale = sizeScale;
    return true;
  }

  @Override
  public int deferredBooks() {
    return deferred.size();
  }

  @Override
  public void giveDeferred(Consumer<Entry> action) {
    while (!deferred.isEmpty()) {
      number = deferred.removeAt(deferred.size() - 1);
      Subject noted = subjects[number];
      int index = number * Lane.SLOTS + Topic.BOOK;
      // The number may have passed to another subject.
      if (noted != null && noted.source != null) {
        subject = noted;
        body.clear();
        body.raw(requireNonNull(bodies[index]), 0, lengths[index]);
        view.loaded = false;
        action.accept(new Entry(view.toBook(), noted.source, 0, noted.receivedNs, noted.sizeScale));
        noted.source = null;
      }
    }
  }

  private int nextSection() {
    return (int) order[1] & (Lane.SECTIONS - 1);
  }

  /** Reads a lane as far as the body of its next wanted event. */
  private void advance(int section) {
    ByteReader in = sections[section];
    Lane lane = lanes[section];
    long key = NO_EVENT;
    while (key == NO_EVENT && in.hasMore()) {
      lane.read(in, section, subjects.length, sources.size());
      if (subjects[lane.subject] == null
          || (section != Lane.MARKETS && (wantedSlots & 1 << Lane.slotOf(lane.type)) == 0)) {
        in.skip(in.count());
      } else {
        // A checkpoint is in the order that a newcomer wants, which is not that of the numbers.
        key = (inState ? 0 : lane.seq << (LANE_BITS + 2) >>> 2) | section;
      }
    }
    int node = Lane.SECTIONS + section;
    for (order[node] = key; node > 1; node >>= 1) {
      key = Math.min(key, order[node ^ 1]);
      order[node >> 1] = key;
    }
  }

  private void readBody(ByteReader in, int index) {
    int end = in.count() + in.position();
    byte[] old = bodies[index];
    body.clear();
    if (book() == null) {
      Patch.read(in, old == null ? BookDelta.NONE : old, 0, old == null ? 0 : lengths[index], body);
    } else {
      if (BookDelta.read(
          in,
          old == null ? BookDelta.NONE : old,
          old == null ? BookDelta.NONE.length : lengths[index],
          body)) {
        readStanding();
      }
      view.loaded = false;
    }
    if (in.position() != end) {
      throw new MalformedException("a record is not as long as it says");
    }
    if (old == null || old.length < body.length()) {
      old = new byte[body.length()];
      bodies[index] = old;
    }
    System.arraycopy(body.array(), 0, old, 0, body.length());
    lengths[index] = body.length();
  }

  private void readStanding() {
    try {
      EventRecord whole = record();
      bookRecord.wrap(whole);
      Book book = bookRecord.isPlain() && subject.id != null ? null : (Book) whole.event();
      subject.state = bookRecord.state();
      subject.phase = bookRecord.phase();
      subject.crossed = bookRecord.crossed();
      subject.reason = book == null ? null : book.reason();
      subject.composition = book == null ? null : book.composition();
    } catch (IllegalArgumentException e) {
      throw new MalformedException("a book makes no sense: " + e.getMessage());
    }
  }

  private void readNames(ByteReader in) {
    while (in.hasMore()) {
      int kind = in.upTo(Lane.MARKET);
      int number = in.upTo(MAX_SUBJECTS);
      String name = in.text();
      if (kind == Lane.SOURCE) {
        sources.add(new Source(name));
      } else if (kind == Lane.MARKET) {
        define(number, new Subject(name.getBytes(UTF_8), null));
      } else {
        InstrumentId id = ByteReader.id(name);
        boolean wanted = filter.test(id);
        define(number, wanted ? new Subject(id.utf8(), id) : null);
        wantedWays |= wanted ? 1 << number % Lane.WAYS : 0;
      }
    }
  }

  private void define(int number, @Nullable Subject wanted) {
    if (number >= subjects.length) {
      subjects = Arrays.copyOf(subjects, number + number / 4 + Lane.WAYS);
      bodies = Arrays.copyOf(bodies, subjects.length * Lane.SLOTS);
      lengths = Arrays.copyOf(lengths, bodies.length);
    }
    subjects[number] = wanted;
    Arrays.fill(bodies, number * Lane.SLOTS, (number + 1) * Lane.SLOTS, null);
  }

  private void resetLanes() {
    Arrays.setAll(lanes, unused -> new Lane());
    sources.clear();
  }

  /** The book that was taken last. */
  private final class View implements BookView {
    private final LevelBuffer bids = new LevelBuffer();
    private final LevelBuffer asks = new LevelBuffer();

    boolean loaded;

    /** A listener that takes the record never asks for the sides. */
    private View load() {
      if (loaded) {
        return this;
      }
      loaded = true;
      byte[] bytes = body.array();
      int bidsAt = BookDelta.bidsAt(bytes, 0);
      int asksAt = BookDelta.asksAt(bytes, bidsAt);
      bids.set(bytes, bidsAt, BookDelta.depth(bytes, bidsAt));
      asks.set(bytes, asksAt, BookDelta.depth(bytes, asksAt));
      return this;
    }

    @Override
    public InstrumentId instrument() {
      return requireNonNull(subject.id);
    }

    @Override
    public BookSide bids() {
      return load().bids;
    }

    @Override
    public BookSide asks() {
      return load().asks;
    }

    @Override
    public Book.State state() {
      return subject.state;
    }

    @Override
    public @Nullable Reason reason() {
      return subject.reason;
    }

    @Override
    public Phase phase() {
      return subject.phase;
    }

    @Override
    public long timeNs() {
      return BookDelta.timeNs(body.array(), 0);
    }

    @Override
    public boolean crossed() {
      return subject.crossed;
    }

    @Override
    public @Nullable Composition composition() {
      return subject.composition;
    }
  }
}
