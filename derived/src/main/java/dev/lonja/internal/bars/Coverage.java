package dev.lonja.internal.bars;

import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Times;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/** When trades may have been missed: for good in a gap, and for now while a market has no feed. */
final class Coverage {
  private static final int MAX_GAPS = 256;

  /** What is known of one market's feeds. */
  private static final class Watch {
    final Set<String> soundFeeds = new HashSet<>();
    long outSinceNs = Times.NEVER;
    boolean heard;
  }

  private final Map<String, Watch> markets = new HashMap<>();
  private final ArrayDeque<Gap> gaps = new ArrayDeque<>();
  private final Map<String, Long> heardFromNs = new HashMap<>();
  private long sinceNs;

  Coverage(long sinceNs) {
    this.sinceNs = sinceNs;
  }

  static boolean touches(Gap gap, InstrumentId id, long startNs, long endNs) {
    return gap.fromNs() < endNs
        && gap.toNs() >= startNs
        && (gap.instrument() != null
            ? id.equals(gap.instrument())
            : gap.market().isEmpty() || gap.market().equals(id.market()));
  }

  /** Whether the feed misses nothing. */
  static boolean isSound(FeedStatus feed) {
    return feed.state() == FeedStatus.State.LIVE || feed.state() == FeedStatus.State.CLOSED;
  }

  /** Of more gaps than are kept, the oldest is taken to touch everything up to its end. */
  void add(Gap gap) {
    gaps.add(gap);
    if (gaps.size() > MAX_GAPS) {
      sinceNs = Math.max(sinceNs, gaps.remove().toNs() + 1);
    }
  }

  /** Notes a feed's state, and says whether that ends an outage of its market. */
  boolean onFeed(FeedStatus feed, long nowNs) {
    Watch watch = watch(feed.market());
    if (!isSound(feed)) {
      watch.soundFeeds.remove(feed.feed());
      if (watch.soundFeeds.isEmpty()) {
        watch.outSinceNs = Math.min(watch.outSinceNs, nowNs);
      }
      return false;
    }
    hear(feed.market(), nowNs);
    watch.soundFeeds.add(feed.feed());
    boolean wasOut = watch.outSinceNs != Times.NEVER;
    watch.outSinceNs = Times.NEVER;
    return wasOut;
  }

  /** A market that has been out from the first is covered only from when it is heard. */
  void hear(String market, long nowNs) {
    Watch watch = watch(market);
    if (!watch.heard && watch.outSinceNs < nowNs) {
      heardFromNs.put(market, nowNs);
    }
    watch.heard = true;
  }

  boolean hasHole(InstrumentId id, long startNs, long endNs) {
    if (startNs < Math.max(sinceNs, heardFromNs.getOrDefault(id.market(), sinceNs))) {
      return true;
    }
    for (Gap gap : gaps) {
      if (touches(gap, id, startNs, endNs)) {
        return true;
      }
    }
    return false;
  }

  /** Whether the market has been without a feed since before this time. */
  boolean isOut(String market, long endNs) {
    return watch(market).outSinceNs < endNs;
  }

  private Watch watch(String market) {
    return markets.computeIfAbsent(market, unused -> new Watch());
  }
}
