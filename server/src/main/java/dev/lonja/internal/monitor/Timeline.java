package dev.lonja.internal.monitor;

import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.Times;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The latest changes of the feeds' states and the books' sources, with reasons. The loop owns it.
 */
public final class Timeline {
  private static final int MAX_ITEMS = 200;

  /** Like items that come within this time are one, as when a failover moves many books. */
  private static final long TOGETHER_NS = 2 * Times.SECOND;

  private static final int SEARCHED_ITEMS = 8;

  /** What an item tells of. */
  public enum Kind {
    /** A feed is live. */
    UP,
    /** A feed is recovering, closed or stopped. */
    CHANGE,
    DOWN,
    WARNING,
    /** Books left a feed that had failed or stalled, or a feed came back at another endpoint. */
    FAILOVER,
    /** Books left a feed that had not failed. */
    SWITCH,
    /** Trades or other facts were lost for good. */
    GAP
  }

  /**
   * One thing that happened.
   *
   * @param books how many books moved to {@code to}, if any did
   * @param reason empty if there is none
   */
  public record Item(
      long timeNs,
      Kind kind,
      String market,
      String feed,
      String text,
      String to,
      int books,
      String reason) {}

  /** Where a feed was last live, and the first thing that went wrong since. */
  private static final class Outage {
    @Nullable String liveAt;
    @Nullable FeedStatus cause;
  }

  private final List<Item> items = new ArrayList<>();
  private final Map<String, FeedStatus> statuses = new HashMap<>();
  private final Map<String, Outage> outages = new HashMap<>();

  /** Oldest first. */
  List<Item> items() {
    return List.copyOf(items);
  }

  /** Notes a feed's status, and says whether the feed has failed over to another endpoint. */
  boolean onFeed(FeedStatus status, long nowNs) {
    FeedStatus before = statuses.put(status.feed(), status);
    if (before == null) {
      return false;
    }
    for (String warning : status.warnings()) {
      if (!before.warnings().contains(warning)) {
        add(nowNs, Kind.WARNING, status, "warns", warning);
      }
    }
    if (before.state() == status.state()) {
      return false;
    }
    String text = "is " + status.state().name().toLowerCase(Locale.ROOT);
    Outage outage = outages.computeIfAbsent(status.feed(), unused -> new Outage());
    if (status.state() != FeedStatus.State.LIVE) {
      Kind kind = status.state() == FeedStatus.State.DOWN ? Kind.DOWN : Kind.CHANGE;
      add(nowNs, kind, status, text, reasonOf(status));
      outage.cause = before.state() == FeedStatus.State.LIVE ? status : outage.cause;
      return false;
    }
    FeedStatus cause = outage.cause;
    String from = outage.liveAt;
    outage.liveAt = status.endpoint();
    if (cause == null || !isFailing(cause)) {
      add(nowNs, Kind.UP, status, text, "");
      return false;
    }
    String length = lengthOf(nowNs - cause.sinceNs());
    if (from == null || status.endpoint() == null || from.equals(status.endpoint())) {
      add(nowNs, Kind.UP, status, text + " again after " + length, "");
      return false;
    }
    String moved = "moved from " + from + " to " + status.endpoint() + " in " + length;
    add(nowNs, Kind.FAILOVER, status, moved, reasonOf(cause));
    return true;
  }

  /**
   * Notes that a book has changed source, and says whether that begins a failover.
   *
   * @param stalled whether the book left a live feed that had stopped sending it
   */
  boolean onMove(String from, String to, boolean stalled, long nowNs) {
    FeedStatus left = statuses.get(from);
    FeedStatus joined = statuses.get(to);
    if (left == null || joined == null) {
      return false;
    }
    FeedStatus cause = causeOfOutage(from);
    Kind kind =
        stalled || (isFailing(left) && cause != null && isFailing(cause))
            ? Kind.FAILOVER
            : Kind.SWITCH;
    int index = indexOfRecent(kind, from, to, nowNs);
    if (index >= 0) {
      Item same = items.get(index);
      items.set(
          index,
          new Item(same.timeNs, kind, same.market, from, "", to, same.books + 1, same.reason));
      return false;
    }
    String reason =
        stalled
            ? "nothing new from " + from + " while the books of " + to + " changed"
            : left.state() == FeedStatus.State.LIVE ? to + " is preferred" : reasonOf(left);
    add(new Item(nowNs, kind, left.market(), from, "", to, 1, reason));
    return kind == Kind.FAILOVER;
  }

  void onGap(Gap gap, String source, long nowNs) {
    if (indexOfRecent(Kind.GAP, source, "", nowNs) < 0) {
      String text =
          "may have lost trades" + (gap.instrument() == null ? "" : " of " + gap.instrument());
      add(new Item(nowNs, Kind.GAP, gap.market(), source, text, "", 0, gap.reason().text()));
    }
  }

  private @Nullable FeedStatus causeOfOutage(String feed) {
    Outage outage = outages.get(feed);
    return outage == null ? null : outage.cause;
  }

  private int indexOfRecent(Kind kind, String feed, String to, long nowNs) {
    for (int i = items.size() - 1; i >= Math.max(0, items.size() - SEARCHED_ITEMS); i--) {
      Item item = items.get(i);
      if (item.kind == kind
          && item.feed.equals(feed)
          && item.to.equals(to)
          && nowNs - item.timeNs < TOGETHER_NS) {
        return i;
      }
    }
    return -1;
  }

  private void add(long nowNs, Kind kind, FeedStatus status, String text, String reason) {
    add(new Item(nowNs, kind, status.market(), status.feed(), text, "", 0, reason));
  }

  void add(Item item) {
    if (items.size() == MAX_ITEMS) {
      // A venue can make a gap every few seconds, and those must not push the failovers out.
      List<Item> gaps = items.stream().filter(old -> old.kind == Kind.GAP).toList();
      items.remove(gaps.size() > MAX_ITEMS / 4 ? gaps.get(0) : items.get(0));
    }
    items.add(item);
  }

  private static boolean isFailing(FeedStatus status) {
    return status.state() == FeedStatus.State.DOWN || status.state() == FeedStatus.State.RECOVERING;
  }

  private static String reasonOf(FeedStatus status) {
    return status.reason() == null ? "" : status.reason().text();
  }

  private static String lengthOf(long ns) {
    return ns < 10 * Times.SECOND ? ns / Times.MILLISECOND + " ms" : ns / Times.SECOND + " s";
  }
}
