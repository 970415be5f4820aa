package dev.lonja.internal.drill;

import dev.lonja.internal.simulator.market.Book;
import dev.lonja.internal.simulator.market.Level;
import dev.lonja.internal.simulator.market.Prices;
import dev.lonja.internal.simulator.market.Truth;
import dev.lonja.internal.simulator.oracle.Oracle;
import dev.lonja.internal.simulator.oracle.SeenTrade;
import dev.lonja.v1.BookState;
import dev.lonja.v1.Event;
import dev.lonja.v1.Feed;
import dev.lonja.v1.FeedState;
import dev.lonja.v1.Gap;
import dev.lonja.v1.Listing;
import dev.lonja.v1.SubscribeResponse;
import dev.lonja.v1.Trade;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;

/**
 * Judges one client's stream of everything, at full depth, against the simulator's truth, and times
 * its interruptions. Safe on any thread.
 */
public final class Judge {
  private static final int MAX_DEMANDS = 10_000;

  private record Demand(long dueNs, Map<String, Long> freshAsOfNs) {}

  /** The venue's time of the newest book from a feed, and when the server read that. */
  private record Progress(long venueNs, long readNs) {}

  private final Oracle oracle;
  private final long allowanceNs;
  private final Outage outage = new Outage();
  private final Map<String, Feed> feeds = new LinkedHashMap<>();
  private final Queue<Demand> demands = new ArrayDeque<>();
  private final Map<String, Progress> progress = new HashMap<>();
  private long lastSendNs;
  private long startedNs;
  private long lastSeq;
  private long streams;
  private long gaps;

  /**
   * A judge to whom every trade from now on is owed.
   *
   * @param allowance how long after a venue sent evidence of a loss the client must have been told
   */
  public Judge(Truth truth, Duration allowance) {
    oracle = new Oracle(truth);
    allowanceNs = allowance.toNanos();
  }

  /** Takes the next response, with the time at which the client got it. */
  public synchronized void accept(SubscribeResponse response, long nowNs) {
    if (!response.getSubscriptionId().isEmpty()) {
      streams++;
      lastSeq = 0;
    }
    response.getEventsList().forEach(event -> accept(event, nowNs));
    Demand due = null;
    while (!demands.isEmpty() && demands.element().dueNs <= lastSendNs) {
      due = demands.remove();
    }
    if (due != null) {
      due.freshAsOfNs.forEach(this::requireFresh);
    }
    lastSendNs = Math.max(lastSendNs, response.getSendTimeNs());
  }

  /**
   * Takes what {@code Venues.evidence} gave at a time. Live books are held to it from the first
   * response that the server sends once the allowance is over.
   */
  public synchronized void expect(Map<String, Long> evidence, long nowNs) {
    if (demands.size() < MAX_DEMANDS) {
      demands.add(new Demand(nowNs + allowanceNs, evidence));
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
  public synchronized void startTiming(long nowNs) {
    startedNs = nowNs;
    outage.reset();
  }

  /** When the timing was started. */
  public synchronized long startedNs() {
    return startedNs;
  }

  /** When the server first found a feed or a book not to be live, or {@code Times.NONE}. */
  public synchronized long detectedNs() {
    return outage.detectedNs();
  }

  /** When the client last got all its books back, or {@code Times.NONE} if it lost none. */
  public synchronized long servedNs() {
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
      case GAP -> onGap(event.getInstrument(), event.getGap(), nowNs);
      case FEED -> onFeed(event.getFeed(), serverNs);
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
    Progress before = progress.get(event.getSource());
    if (live
        && event.getVenueTimeNs() != 0
        && (before == null || event.getVenueTimeNs() >= before.venueNs)) {
      progress.put(event.getSource(), new Progress(event.getVenueTimeNs(), serverNs));
    }
    oracle.book(event.getInstrument(), event.getSource(), live, book);
    outage.book(event.getInstrument(), event.getSource(), live, serverNs, nowNs);
  }

  /**
   * A starved server that is still reading its way through a backlog has not met later evidence.
   */
  private void requireFresh(String feed, long evidenceNs) {
    Progress newest = progress.get(feed);
    boolean reading = newest != null && newest.readNs > lastSendNs - allowanceNs;
    oracle.requireFresh(
        feed, newest != null && reading ? Math.min(evidenceNs, newest.venueNs - 1) : evidenceNs);
  }

  private void onTrade(Event event) {
    Trade trade = event.getTrade();
    oracle.trade(
        new SeenTrade(
            event.getInstrument(),
            trade.getId(),
            trade.getVenueId(),
            trade.getPriceNanos(),
            trade.getSize(),
            event.getVenueTimeNs()));
  }

  private void onGap(String instrument, Gap gap, long nowNs) {
    gaps++;
    oracle.gap(
        gap.getMarket(), instrument, gap.getFromNs(), gap.getToNs() == 0 ? nowNs : gap.getToNs());
  }

  private void onFeed(Feed feed, long serverNs) {
    Feed before = feeds.put(feed.getName(), feed);
    if (before != null && isLive(before) && !isLive(feed)) {
      outage.feedFailed(feed.getName(), serverNs);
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
