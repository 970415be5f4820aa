package dev.lonja.internal.drill;

import dev.lonja.internal.model.Times;
import dev.lonja.internal.simulator.market.Book;
import dev.lonja.internal.simulator.market.Level;
import dev.lonja.internal.simulator.market.Prices;
import dev.lonja.internal.simulator.oracle.Oracle;
import dev.lonja.internal.simulator.oracle.SeenTrade;
import dev.lonja.v1.BookState;
import dev.lonja.v1.Event;
import dev.lonja.v1.Feed;
import dev.lonja.v1.FeedState;
import dev.lonja.v1.Gap;
import dev.lonja.v1.Listing;
import dev.lonja.v1.Statistics;
import dev.lonja.v1.SubscribeResponse;
import dev.lonja.v1.Trade;
import java.time.Duration;
import java.time.LocalDate;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;

/**
 * Judges one client's stream of everything, at full depth, against the simulator's truth, and times
 * its interruptions. Safe on any thread.
 */
public final class Judge {
  private final Oracle oracle;
  private final Freshness freshness;
  private final long transitNs;
  private final Outage outage = new Outage();
  private final Map<String, Feed> feeds = new LinkedHashMap<>();

  /** Each feed's first live books, until an update shows that its first snapshot has ended. */
  private final Map<String, Set<String>> firstSnapshots = new HashMap<>();

  private final Set<String> pastFirstSnapshot = new HashSet<>();
  private long startedNs;
  private long lastSeq;
  private long streams;
  private long gaps;

  /**
   * A judge who holds the stream to an oracle that no other judge uses.
   *
   * @param allowance how long after a venue sent evidence of a loss the client must have been told
   */
  public Judge(Oracle oracle, Duration allowance) {
    this.oracle = oracle;

    freshness = new Freshness(oracle, allowance.toNanos());
    transitNs = Math.min(allowance.toNanos(), Times.SECOND);
  }

  /** Takes the next response, with the time at which the client got it. */
  public synchronized void accept(SubscribeResponse response, long nowNs) {
    if (!response.getSubscriptionId().isEmpty()) {
      if (streams++ > 0) {
        oracle.moved();
      }
      lastSeq = 0;
    }
    response.getEventsList().forEach(event -> accept(event, nowNs));
    freshness.onResponse(response.getSendTimeNs(), response.getEventsCount());
  }

  /**
   * Takes what {@code Venues.evidence} gave at a time. Live books are held to it once the allowance
   * is over.
   */
  public synchronized void expect(Map<String, Long> evidence, long nowNs) {
    freshness.expect(evidence, nowNs);
  }

  /**
   * Says that no book from a feed may stay live, beyond the allowance, that is older than a time.
   */
  synchronized void demand(String feed, long asOfNs, long nowNs) {
    freshness.demand(Map.of(feed, asOfNs), nowNs);
  }

  /** Takes every book for stale, as a client does that has lost its server. */
  synchronized void lostServer(long nowNs) {
    for (String id : outage.books()) {
      oracle.book(id, "", false, Book.EMPTY);
      outage.book(id, "", false, nowNs, nowNs);
    }
  }

  public Oracle oracle() {
    return oracle;
  }

  /** The counts so far. Lost trades are known only once the oracle has settled. */
  public Score score() {
    return Score.of(oracle);
  }

  /** The listed instruments whose book is not now both live and equal to the truth. */
  public List<String> booksBehind() {
    return oracle.booksBehind();
  }

  /** The feeds as last heard of, by name. */
  public synchronized Map<String, Feed> feeds() {
    return new LinkedHashMap<>(feeds);
  }

  /** Each feed's state and reason, in words. */
  public synchronized List<String> describeFeeds() {
    return feeds.values().stream()
        .map(
            feed ->
                (feed.getName()
                        + " "
                        + feed.getState().name().replace("FEED_STATE_", "")
                        + " "
                        + feed.getReason().getText())
                    .strip())
        .toList();
  }

  public synchronized FeedState state(String feed) {
    return feeds.getOrDefault(feed, Feed.getDefaultInstance()).getState();
  }

  /** Whether every feed and every book is live. */
  public synchronized boolean isAllLive() {
    return !feeds.isEmpty() && outage.isOver() && feeds.values().stream().allMatch(Judge::isLive);
  }

  /** Whether every book is live, from whichever source. */
  public synchronized boolean isServed() {
    return outage.isOver();
  }

  /** How many books last came from a feed. */
  public synchronized long booksFrom(String feed) {
    return outage.booksFrom(feed);
  }

  /** How many streams the client has opened: 1 if it never lost one. */
  public synchronized long streams() {
    return streams;
  }

  /** How many gap events have come. */
  public synchronized long gaps() {
    return gaps;
  }

  /** Starts {@link #detectedNs} and {@link #servedNs} afresh. */
  synchronized void startTiming(long nowNs) {
    startedNs = nowNs;
    outage.reset();
  }

  /** When the timing was started. */
  synchronized long startedNs() {
    return startedNs;
  }

  /** When the server first found a feed or a book not to be live, or {@code Times.NONE}. */
  synchronized long detectedNs() {
    return outage.detectedNs();
  }

  /** When the client last got all its books back, or {@code Times.NONE} if it lost none. */
  synchronized long servedNs() {
    return outage.endedNs();
  }

  /** An event without a number was made by the client, on losing its server. */
  private void accept(Event event, long nowNs) {
    if (event.getSeq() != 0 && event.getSeq() <= lastSeq) {
      throw new IllegalStateException("event " + event.getSeq() + " came after " + lastSeq);
    }
    lastSeq = Math.max(lastSeq, event.getSeq());
    long serverNs = event.getSeq() == 0 ? nowNs : event.getReceiveTimeNs();
    switch (event.getBodyCase()) {
      case BOOK -> onBook(event, serverNs, nowNs);
      case TRADE -> onTrade(event);
      case TRADE_CANCEL -> oracle.cancellation(event.getTradeCancel().getId());
      case STATISTICS -> onStatistics(event.getInstrument(), event.getStatistics());
      case GAP -> onGap(event.getInstrument(), event.getGap(), nowNs);
      case FEED -> onFeed(event.getFeed(), serverNs, nowNs);
      case DEFINITION -> {
        if (event.getDefinition().getListing() != Listing.LISTING_LISTED) {
          oracle.ended(event.getInstrument());
          outage.ended(event.getInstrument(), nowNs);
        }
      }
      default -> {}
    }
  }

  private void onBook(Event event, long serverNs, long nowNs) {
    boolean live = event.getBook().getState() == BookState.BOOK_STATE_LIVE;
    Book book =
        new Book(levels(event.getBook().getBidsList()), levels(event.getBook().getAsksList()));
    freshness.onBook(
        event.getSource(), oracle.book(event.getInstrument(), event.getSource(), live, book));
    outage.book(event.getInstrument(), event.getSource(), live, serverNs, nowNs);
    String feed = event.getSource();
    if (live
        && !pastFirstSnapshot.contains(feed)
        && !firstSnapshots
            .computeIfAbsent(feed, unused -> new HashSet<>())
            .add(event.getInstrument())) {
      pastFirstSnapshot.add(feed);
    }
  }

  /** A trade whose terms are withheld is judged when its full details come. */
  private void onTrade(Event event) {
    Trade trade = event.getTrade();
    if (!trade.hasPriceNanos() || !trade.hasSize()) {
      return;
    }
    SeenTrade seen =
        new SeenTrade(
            event.getInstrument(),
            event.getSource(),
            trade.getId(),
            trade.getVenueId(),
            trade.getPriceNanos(),
            trade.getSize(),
            event.getVenueTimeNs(),
            trade.getCountsForVolume());
    if (trade.getCorrects().isEmpty()) {
      oracle.trade(seen);
    } else {
      oracle.correction(trade.getCorrects(), seen);
    }
  }

  /** A gap may begin at a time of receipt, when earlier trades were still on their way. */
  private void onGap(String instrument, Gap gap, long nowNs) {
    gaps++;
    long fromNs = gap.getFromNs() - transitNs;
    long toNs = gap.getToNs() == 0 ? nowNs : gap.getToNs();
    if (instrument.isEmpty() && gap.hasMissedVolume() && gap.getMissedVolume() == 0) {
      oracle.gapOfNews(gap.getMarket(), fromNs, toNs);
    } else {
      oracle.gap(gap.getMarket(), instrument, fromNs, toNs, gap.getMissedVolume());
    }
  }

  private void onStatistics(String instrument, Statistics figures) {
    oracle.statistics(
        instrument,
        LocalDate.parse(figures.getTradingDay()),
        figures.hasVolume() ? OptionalLong.of(figures.getVolume()) : OptionalLong.empty());
  }

  private void onFeed(Feed feed, long serverNs, long nowNs) {
    Feed before = feeds.put(feed.getName(), feed);
    if (before != null && isLive(before) && !isLive(feed)) {
      outage.feedFailed(feed.getName(), serverNs);
      if (pastFirstSnapshot.add(feed.getName())) {
        firstSnapshots
            .getOrDefault(feed.getName(), Set.of())
            .forEach(oracle::firstSnapshotCutShort);
      }
    } else if (before != null && !isLive(before) && isLive(feed)) {
      outage.feedReturned(feed.getName(), nowNs);
    }
  }

  private static boolean isLive(Feed feed) {
    return feed.getState() == FeedState.FEED_STATE_LIVE;
  }

  private static List<Level> levels(List<dev.lonja.v1.Level> levels) {
    return levels.stream()
        .map(
            level ->
                new Level(
                    level.hasPriceNanos() ? level.getPriceNanos() : Prices.NONE,
                    level.getSize(),
                    level.getOrders()))
        .toList();
  }
}
