package dev.lonja.internal.simulator.oracle;

import dev.lonja.internal.simulator.market.Book;
import dev.lonja.internal.simulator.market.Mic;
import dev.lonja.internal.simulator.market.Truth;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;

/**
 * Checks one client's stream, at full depth, against the {@link Truth}. Hand it the events in
 * order; call {@link #settle} once they have had time to come; then read the {@link #count}s. It is
 * safe from any thread, and takes plain values, so any client's events can be given to it.
 *
 * <p>Trades made before the oracle was are not owed, so make it once the feeds are live.
 */
public final class Oracle {
  private static final int EXAMPLES_KEPT = 20;

  private final Truth truth;
  private final Sources sources;
  private final BookJudge books;
  private final VolumeJudge volumes;
  private final TradeJudge trades;
  private final Map<Offence, Long> counts = new EnumMap<>(Offence.class);
  private final List<String> examples = new ArrayList<>();
  private long tradesSeen;
  private long lossesUntilNs = Long.MAX_VALUE;

  /** Starts to judge a stream that comes from these venues. */
  public Oracle(Truth truth, List<Source> venues) {
    this.sources = new Sources(venues, truth::nowNs);
    this.truth = truth;
    this.books = new BookJudge(truth, this::report);
    this.volumes = new VolumeJudge(truth, sources, books::isLiveAndCurrent, this::report);
    this.trades = new TradeJudge(truth, sources, volumes, this::report);
  }

  /**
   * A book event. A live one must be a real state, no older than the last live one from any source.
   *
   * @return the true time at which the state of a live book began; otherwise 0
   */
  public synchronized long book(String instrument, String source, boolean live, Book book) {
    sources.serves(instrument, source);
    return books.show(instrument, source, live, book);
  }

  /** The client has moved to another server, whose books may be a little behind the last one's. */
  public synchronized void moved() {
    books.forgetVersions();
    volumes.changeServer();
  }

  /** A connector of the market was made to crash, and has lost what it knew of the day. */
  public synchronized void connectorCrashed(Mic market) {
    volumes.startsAfresh(market.name());
  }

  /** The market's last feed is removed. If it returns, its sums start again from first volumes. */
  public synchronized void marketRemoved(Mic market) {
    volumes.startsAfresh(market.name());
  }

  /**
   * The instrument's first snapshot was cut off before anything showed its end. So a volume that
   * had not come is unknown, and no 0.
   */
  public synchronized void firstSnapshotCutShort(String instrument) {
    volumes.startsAfresh(instrument);
  }

  /** A statistics event. Its volume, if it has one, must be true and recent. */
  public synchronized void statistics(String instrument, LocalDate day, OptionalLong volume) {
    volumes.statistics(instrument, day, volume);
  }

  /** The instrument has expired or was deleted. */
  public synchronized void ended(String instrument) {
    books.forget(instrument);
    volumes.forget(instrument);
    sources.forget(instrument);
  }

  /** A trade event. */
  public synchronized void trade(SeenTrade trade) {
    tradesSeen++;
    trades.trade(trade);
  }

  /** A trade event that takes the place of an earlier one, which it names by Lonja's id. */
  public synchronized void correction(String earlierId, SeenTrade trade) {
    trades.correction(earlierId, trade);
  }

  /** A trade's cancellation, by Lonja's id of the trade. */
  public synchronized void cancellation(String tradeId) {
    trades.cancellation(tradeId);
  }

  /**
   * A gap event, which excuses the trades made within it, give or take a millisecond. Its times are
   * on the server's own clock, which is the true time.
   *
   * @param market empty for every market
   * @param instrument empty for every instrument of the market
   * @param fromNs 0 if the event does not say
   * @param toNs the time at which the event came, if it does not say
   * @param volume the volume that it says was missed; 0 if it does not say
   */
  public synchronized void gap(
      String market, String instrument, long fromNs, long toNs, long volume) {
    String scope = !instrument.isEmpty() || market.isEmpty() ? instrument : market + ":";
    trades.gap(scope, fromNs, toNs);
    if (!instrument.isEmpty() && volume != 0) {
      volumes.gap(instrument, volume);
    }
    judgeNeed(scope, instrument, fromNs, toNs);
  }

  /** A gap event that says that no volume was missed. It excuses no lost trade. */
  public synchronized void gapOfNews(String market, long fromNs, long toNs) {
    judgeNeed(market + ":", "", fromNs, toNs);
  }

  private void judgeNeed(String scope, String instrument, long fromNs, long toNs) {
    if ((fromNs > 0 ? fromNs : toNs) > lossesUntilNs
        && !sources.servedSince(scope, fromNs, Source::forcesGaps)
        && !coversUnnamedCancellation(instrument, fromNs, toNs)) {
      report(
          Offence.NEEDLESS_GAP,
          "%s from %s to %s"
              .formatted(scope, Instant.ofEpochSecond(0, fromNs), Instant.ofEpochSecond(0, toNs)));
    }
  }

  /**
   * Says whether the faults from now on can lose something for good. While they cannot, a gap is an
   * offence, unless it began while they could. Until the first call, any gap is allowed.
   *
   * @return whether the faults could lose something until now
   */
  public synchronized boolean expectLosses(boolean expected) {
    boolean before = lossesUntilNs == Long.MAX_VALUE;
    lossesUntilNs = expected ? Long.MAX_VALUE : Math.min(lossesUntilNs, truth.nowNs());
    return before;
  }

  /**
   * Says that a feed has had, or has had evidence of, everything up to a time. Each book that is
   * still shown as live from it must be at least as new as that.
   */
  public synchronized void requireFresh(String source, long asOfNs) {
    books.requireFresh(source, asOfNs);
  }

  /** The listed instruments whose book is not now both live and equal to the truth. */
  public synchronized List<String> booksBehind() {
    return truth.instruments().stream().filter(id -> !books.isLiveAndCurrent(id)).toList();
  }

  /**
   * How many trades, cancellations and volumes have yet to come or be covered by a gap: 0 is the
   * time to settle.
   */
  public synchronized int tradesOutstanding() {
    return trades.outstanding() + volumes.faults().size();
  }

  /**
   * Judges the trades made before a time; {@link Long#MAX_VALUE} is all of them, and the volumes
   * too. A long run calls this as it goes, to stay in flat memory.
   */
  public synchronized void settle(long beforeNs) {
    trades.settle(beforeNs);
    if (beforeNs == Long.MAX_VALUE) {
      volumes.settle();
    }
  }

  /** How often an offence was seen. */
  public synchronized long count(Offence offence) {
    return counts.getOrDefault(offence, 0L);
  }

  /** The first 20 offences, in words; empty if there was none. */
  public synchronized List<String> offences() {
    return List.copyOf(examples);
  }

  /** How many trade events came. */
  public synchronized long tradesSeen() {
    return tradesSeen;
  }

  /** How many of the settled trades did not come, but were covered by a gap. */
  public synchronized long tradesLostAnnounced() {
    return trades.lostAnnounced();
  }

  /**
   * A venue that shows a cancellation only as a fall of its volume leaves a gap as the only way.
   */
  private boolean coversUnnamedCancellation(String instrument, long fromNs, long toNs) {
    return sources.servedSince(instrument, fromNs, source -> !source.namesCancellations())
        && truth.cancellationsFrom(0).stream()
            .filter(each -> each.trade().instrument().equals(instrument))
            .anyMatch(each -> each.timeNs() >= fromNs && each.timeNs() <= toNs);
  }

  private void report(Offence offence, String what) {

    counts.merge(offence, 1L, Long::sum);
    if (examples.size() < EXAMPLES_KEPT) {
      examples.add(offence + ": " + what);
    }
  }
}
