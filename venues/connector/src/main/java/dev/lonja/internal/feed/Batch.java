package dev.lonja.internal.feed;

import static java.util.Objects.requireNonNull;

import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.BookSide;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.LevelBuffer;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Times;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What one input to a feed gave rise to, in order. A feed uses its batch again, so a batch and its
 * items are valid only during the call that delivers them.
 */
public final class Batch {
  /** After a larger batch, such as a snapshot, the further items are let go. */
  private static final int KEPT_ITEMS = 1024;

  /** An event, or an update of a book. */
  public static final class Item {
    private final LevelBuffer bidsCopy = new LevelBuffer();
    private final LevelBuffer asksCopy = new LevelBuffer();
    private @Nullable Event event;
    private @Nullable InstrumentId book;
    private boolean hasBids;
    private boolean hasAsks;
    private @Nullable Reason doubt;
    private long timeNs;
    private long session;
    private long number;

    /** The event; null for an update of a book, which the other methods describe. */
    public @Nullable Event event() {
      return event;
    }

    /** The instrument of the book. */
    public InstrumentId instrument() {
      return requireNonNull(book);
    }

    /** Null if the side is unchanged. */
    public @Nullable BookSide bids() {
      return hasBids ? bidsCopy : null;
    }

    /** Null if the side is unchanged. */
    public @Nullable BookSide asks() {
      return hasAsks ? asksCopy : null;
    }

    /** Why the book may be wrong; null if it is whole. */
    public @Nullable Reason doubt() {
      return doubt;
    }

    /** The venue's time of the book or event. */
    public long timeNs() {
      return event != null ? event.timeNs() : timeNs;
    }

    /** The venue's session, for an event too. */
    public long session() {
      return session;
    }

    /** The venue's number of the message, for an event too; 0 if it is unknown. */
    public long number() {
      return number;
    }
  }

  private final String feed;
  private Item[] items = new Item[4];
  private int size;
  private long receivedNs;
  private long session;
  private long number;

  /** An empty batch. */
  public Batch(String feed) {
    this.feed = feed;
  }

  /** A batch of these events, which its maker may keep. Each book replaces both sides. */
  public Batch(String feed, long receivedNs, List<Event> events) {
    this.feed = feed;
    this.receivedNs = receivedNs;
    events.forEach(this::add);
  }

  /**
   * What is delivered for a connector that has thrown: the feed is down, and may have lost facts.
   */
  public static Batch ofCrash(FeedConfig config, String fault, long nowNs) {
    Reason reason = new Reason(Reason.Code.INTERNAL_ERROR, "restarting after " + fault);
    FeedStatus down =
        new FeedStatus(
            config.name(),
            config.type(),
            config.market(),
            FeedStatus.State.DOWN,
            reason,
            null,
            nowNs,
            List.of());
    Gap gap = Gap.ofMarket(config.market(), reason, nowNs, Times.NONE, Sizes.NONE);
    return new Batch(config.name(), nowNs, List.of(down, gap));
  }

  public String feed() {
    return feed;
  }

  public long receivedNs() {
    return receivedNs;
  }

  public int size() {
    return size;
  }

  public Item get(int index) {
    return items[Objects.checkIndex(index, size)];
  }

  /** Empties the batch for the next input, whose position is not known yet. */
  public void begin(long timeNs) {
    if (items.length > KEPT_ITEMS) {
      items = Arrays.copyOf(items, KEPT_ITEMS);
    }
    size = 0;
    receivedNs = timeNs;
    setPosition(0, 0);
  }

  /** Sets the venue's position of the items that are added next. */
  public void setPosition(long venueSession, long venueNumber) {
    session = venueSession;
    number = venueNumber;
  }

  public void add(Event event) {
    if (event instanceof Book book) {
      addBook(book.instrument(), book.bids(), book.asks(), book.reason(), book.timeNs());
    } else {
      next().event = event;
    }
  }

  /** Adds a copy of an item of another batch, with the item's position. */
  public void add(Item item) {
    setPosition(item.session, item.number);
    if (item.event != null) {
      add(item.event);
    } else {
      addBook(item.instrument(), item.bids(), item.asks(), item.doubt, item.timeNs);
    }
  }

  /** Adds an update of a book. The sides are copied, and a null side is unchanged. */
  public void addBook(
      InstrumentId id,
      @Nullable BookSide bids,
      @Nullable BookSide asks,
      @Nullable Reason doubt,
      long timeNs) {
    Item item = next();
    item.event = null;
    item.book = id;
    item.hasBids = bids != null;
    item.hasAsks = asks != null;
    item.doubt = doubt;
    item.timeNs = timeNs;
    if (bids != null) {
      item.bidsCopy.set(bids);
    }
    if (asks != null) {
      item.asksCopy.set(asks);
    }
  }

  /** A copy that may be kept. */
  public Batch copy() {
    Batch copy = new Batch(feed);
    copy.receivedNs = receivedNs;
    for (int i = 0; i < size; i++) {
      copy.add(items[i]);
    }
    return copy;
  }

  private Item next() {
    if (size == items.length) {
      items = Arrays.copyOf(items, 2 * size);
    }
    Item item = items[size];
    if (item == null) {
      item = new Item();
      items[size] = item;
    }
    size++;
    item.session = session;
    item.number = number;
    return item;
  }
}
