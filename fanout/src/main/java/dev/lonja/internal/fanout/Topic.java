package dev.lonja.internal.fanout;

import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.Composition;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.InstrumentId;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The latest state of one instrument, and who has asked for it by id or glob. */
public final class Topic {
  /** What {@link #firstChange} gives for a book that says nothing new. */
  static final int UNCHANGED = Integer.MAX_VALUE;

  private static final int LOSSES_KEPT = 32;

  final InstrumentId id;
  final List<Subscriber> subscribers = new ArrayList<>(0);

  @Nullable Entry definition;
  @Nullable Entry book;
  @Nullable Entry statistics;
  @Nullable Entry status;
  int sizeScale;

  /** Whether it belongs to one request, and is hidden from all others. */
  boolean isOwn;

  /** By level, the sequence number of the last book whose first change was there. */
  private long[] changedAt = new long[1];

  /** For a cross-market book, how many times a part of it has stopped being live. */
  private long losses;

  Topic(InstrumentId id) {
    this.id = id;
  }

  /** A topic that is not among the hub's, for one stream or, as yet, for none. */
  public static Topic own(InstrumentId id, @Nullable Subscriber subscriber) {
    Topic topic = new Topic(id);
    topic.isOwn = true;
    if (subscriber != null) {
      topic.subscribers.add(subscriber);
    }
    return topic;
  }

  public InstrumentId id() {
    return id;
  }

  public @Nullable Entry definition() {
    return definition;
  }

  public @Nullable Entry book() {
    return book;
  }

  public @Nullable Entry statistics() {
    return statistics;
  }

  public @Nullable Entry status() {
    return status;
  }

  /** Its definition, or a bare one if the venue has sent prices without any. */
  public Instrument instrument() {
    return definition != null ? (Instrument) definition.event() : Instrument.builder(id).build();
  }

  /** Its state in the order that a newcomer wants it. */
  public void forEachState(Consumer<Entry> action) {
    for (Entry entry : new Entry[] {definition, status, statistics, book}) {
      if (entry != null) {
        action.accept(entry);
      }
    }
  }

  /** Reads a little of what a new book will need, for the {@link Lookahead}. */
  int touch() {
    return changedAt.length + subscribers.size() + (book == null ? 0 : book.sizeScale());
  }

  /** The first level at which a book differs from the last; 0 if more than its levels does. */
  int firstChange(Book next, String source) {
    if (book == null) {
      return 0;
    }
    Book last = (Book) book.event();
    if (last.state() != next.state()
        || last.phase() != next.phase()
        || last.crossed() != next.crossed()
        || !Objects.equals(last.reason(), next.reason())
        || !book.source().equals(source)) {
      return 0;
    }
    int first =
        Math.min(
            last.bids().firstDifference(next.bids()), last.asks().firstDifference(next.asks()));
    Composition composition = next.composition();
    return composition == null
        ? first
        : Math.min(first, composition.firstDifference(last.composition()));
  }

  /** Whether a book is the first, or differs from the last in its state or source. */
  boolean standsOtherwise(Book next, String source) {
    return book == null
        || ((Book) book.event()).state() != next.state()
        || !book.source().equals(source);
  }

  void setBook(Entry entry, int firstChange) {
    if (firstChange >= changedAt.length) {
      changedAt = Arrays.copyOf(changedAt, firstChange + 1);
    }
    changedAt[firstChange] = entry.seq();
    entry.topic = this;
    Composition composition = ((Book) entry.event()).composition();
    if (composition != null
        && book != null
        && composition.hasLostAPart(((Book) book.event()).composition())) {
      entry.loss = ++losses;
    }
    book = entry;
  }

  /**
   * Whether a book is one of the last to tell of a part's failure. It comes just before that part's
   * own book and is not conflated away, so that no frame can end with one and without the other.
   */
  boolean tellsOfLoss(Entry entry) {
    return entry.loss != 0 && losses - entry.loss < LOSSES_KEPT;
  }

  long lastChangeWithin(int depth) {
    long last = 0;
    for (int level = Math.min(depth, changedAt.length) - 1; level >= 0; level--) {
      last = Math.max(last, changedAt[level]);
    }
    return last;
  }
}
