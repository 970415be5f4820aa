package dev.lonja.internal.simulator.market;

import static java.util.Objects.requireNonNull;

import dev.lonja.internal.simulator.wire.Now;
import dev.lonja.internal.simulator.wire.Ring;
import java.time.LocalDate;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.LongUnaryOperator;

/**
 * What really happened, to check a client against. Safe to read from any thread; an event is here
 * before any venue sends it. Instruments go by id, such as {@code XEMD:IPC MR27}.
 *
 * <p>The past is bounded: the latest {@code history} trades, and for each book the latest ten times
 * {@code history} states divided by the number of instruments, but at least 64.
 */
public final class Truth {
  private static final int MIN_STATES = 64;
  private static final int STATES_PER_HISTORY = 10;

  /**
   * The withdrawal of a trade.
   *
   * @param trade what was withdrawn
   * @param timeNs when, in UTC nanoseconds
   */
  public record Cancellation(Trade trade, long timeNs) {}

  private final Now now;
  private final int statesPerBook;
  private final Map<String, Listing> listings = new LinkedHashMap<>();
  private final Map<String, BookHistory> histories = new HashMap<>();
  private final Map<String, VolumeHistory> volumes = new HashMap<>();
  private final Map<String, LocalDate> days = new HashMap<>();
  private final Ring<Trade> trades;
  private final Ring<Cancellation> cancellations;

  /** Starts empty, sized for about that many instruments. */
  public Truth(int history, int instruments, Now now) {
    this.now = now;
    this.statesPerBook =
        (int) Math.max(MIN_STATES, (long) history * STATES_PER_HISTORY / instruments);
    this.trades = new Ring<>(history);
    this.cancellations = new Ring<>(history);
  }

  /** Follows a market from now on. */
  public void follow(SimulatedMarket market) {
    market.listen(new Recorder(market.mic() + ":"));
  }

  /** The true time, in UTC nanoseconds. Another thread may read one that is a little old. */
  public long nowNs() {
    return now.ns();
  }

  /** The ids of all instruments listed now. */
  public synchronized List<String> instruments() {
    return List.copyOf(listings.keySet());
  }

  /** The ids of one market's instruments, the most traded first. */
  public List<String> instruments(Mic mic) {
    return instruments().stream().filter(id -> id.startsWith(mic + ":")).toList();
  }

  /** The definition, book, statistics and phase now; empty for what is not listed. */
  public synchronized Optional<Listing> listing(String id) {
    return Optional.ofNullable(listings.get(id));
  }

  /** The book now, of an instrument that is listed. */
  public Book book(String id) {
    return listing(id)
        .orElseThrow(() -> new IllegalArgumentException(id + " is not listed"))
        .book();
  }

  /**
   * Whether a full-depth book has the prices and sizes of the state after some message of its
   * venue. Order counts are not compared.
   */
  public boolean wasBook(String id, Book book) {
    return findVersion(id, book, 0).isPresent();
  }

  /** The first version of the book, from {@code notBefore} on, with these prices and sizes. */
  public synchronized OptionalLong findVersion(String id, Book book, long notBefore) {
    BookHistory history = histories.get(id);
    return history == null ? OptionalLong.empty() : history.find(book, notBefore);
  }

  /** The book's version now: it rises by one with each change. -1 for an unknown instrument. */
  public synchronized long version(String id) {
    BookHistory history = histories.get(id);
    return history == null ? -1 : history.version();
  }

  /** The version that the book had at a time in UTC nanoseconds. -1 for an unknown instrument. */
  public synchronized long versionAt(String id, long timeNs) {
    BookHistory history = histories.get(id);
    return history == null ? -1 : history.versionAt(timeNs);
  }

  /** When a version of an instrument's book began, in UTC nanoseconds. */
  public synchronized long timeOfVersion(String id, long version) {
    return requireNonNull(histories.get(id)).sinceNs(version);
  }

  /**
   * When an instrument's volume became this, if it was this at some moment from a time on. With
   * {@code legsOptional}, the volume may also leave out the legs of strategies.
   */
  public synchronized OptionalLong timeOfVolume(
      String id, long volume, boolean legsOptional, long fromNs) {
    VolumeHistory history = volumes.get(id);
    return history == null ? OptionalLong.empty() : history.sinceNs(volume, legsOptional, fromNs);
  }

  /** The trading day of an instrument's market: the current one, or the last while it is closed. */
  public synchronized LocalDate day(String id) {
    return days.getOrDefault(id.substring(0, id.indexOf(':') + 1), LocalDate.EPOCH);
  }

  /** How many trades were ever made, in all markets; a mark for {@link #tradesFrom}. */
  public synchronized long tradeCount() {
    return trades.end();
  }

  /** The trades made since {@link #tradeCount} had this value, in order, cancelled ones too. */
  public synchronized List<Trade> tradesFrom(long mark) {
    return trades.from(mark);
  }

  /** One instrument's trades, in order, cancelled ones too. */
  public List<Trade> trades(String id) {
    return tradesFrom(0).stream().filter(trade -> trade.instrument().equals(id)).toList();
  }

  /** The trades that were cancelled, in order of cancellation. */
  public synchronized List<Trade> cancellations() {
    return cancellations.from(0).stream().map(Cancellation::trade).toList();
  }

  /** How many trades were ever cancelled; a mark for {@link #cancellationsFrom}. */
  public synchronized long cancellationCount() {
    return cancellations.end();
  }

  /** The cancellations since {@link #cancellationCount} had this value. */
  public synchronized List<Cancellation> cancellationsFrom(long mark) {
    return cancellations.from(mark);
  }

  private synchronized void update(Listing listing) {
    listings.put(listing.id(), listing);
  }

  private synchronized void updateBook(Listing listing) {
    update(listing);
    histories
        .computeIfAbsent(listing.id(), id -> new BookHistory(statesPerBook))
        .add(listing.book(), now.ns());
  }

  private synchronized <T> void add(Ring<T> ring, Listing listing, T fact) {
    update(listing);
    ring.add(fact);
  }

  private synchronized void addVolume(Listing listing, LongUnaryOperator legs) {
    VolumeHistory history =
        volumes.computeIfAbsent(listing.id(), id -> new VolumeHistory(statesPerBook));
    history.add(listing.statistics().volume(), legs.applyAsLong(history.legs()), now.ns());
  }

  private synchronized void remove(String id) {
    listings.remove(id);
  }

  /** Keeps the past of a contract that has gone for one more day, for clients that lag. */
  private synchronized void startDay(String prefix, LocalDate day, Set<String> listedYesterday) {
    days.put(prefix, day);
    histories.keySet().removeIf(id -> id.startsWith(prefix) && !listedYesterday.contains(id));
    volumes.keySet().retainAll(histories.keySet());
    listings.keySet().removeIf(id -> id.startsWith(prefix));
  }

  private final class Recorder implements MarketListener {
    private final String prefix;
    private final Set<String> listedToday = new HashSet<>();

    Recorder(String prefix) {
      this.prefix = prefix;
    }

    @Override
    public void dayStarted(LocalDate day) {
      startDay(prefix, day, listedToday);
      listedToday.clear();
    }

    @Override
    public void listed(Listing listing, boolean duringDay) {
      listedToday.add(listing.id());
      addVolume(listing, legs -> 0);
      updateBook(listing);
    }

    @Override
    public void delisted(Listing listing) {
      remove(listing.id());
    }

    @Override
    public void bookChanged(Listing listing, Set<Side> sides) {
      updateBook(listing);
    }

    @Override
    public void traded(Listing listing, Trade trade) {
      add(trades, listing, trade);
      addVolume(listing, legs -> legs + (trade.isLeg() ? trade.size() : 0));
    }

    @Override
    public void tradeCancelled(Listing listing, Trade trade) {
      add(cancellations, listing, new Cancellation(trade, now.ns()));
      addVolume(listing, legs -> legs - (trade.isLeg() ? trade.size() : 0));
    }

    @Override
    public void settled(Listing listing) {
      update(listing);
    }

    @Override
    public void phaseChanged(Listing listing) {
      update(listing);
    }
  }
}
