package dev.lonja.internal.feed;

import dev.lonja.internal.model.Times;
import java.time.ZoneId;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The day's lowest offset of a feed. A message's offset is our receive time less the venue's
 * sending time: the difference of the two clocks, plus the message's delay. So the lowest offset is
 * that of a message that was not delayed. It is kept in the feed's stored state.
 */
final class BestOffset {
  private static final String KEY = "feed.best-offset";

  private static final Pattern STORED = Pattern.compile("(-?\\d{1,13}) ms at (\\d{1,13})");

  /** Two clocks may drift apart by one part in this many, which is 0.72 s in an hour. */
  private static final long DRIFT = 5000;

  /** Each save is a write to disk, so small changes and quick ones are not saved. */
  private static final long SAVE_CHANGE_NS = 250 * Times.MILLISECOND;

  private static final long SAVE_INTERVAL_NS = Times.SECOND;

  /** After a pause this long, a new day starts afresh: venues often set their clocks at night. */
  private static final long PAUSE_NS = Times.MINUTE;

  private final StoredState state;
  private final ZoneId zone;
  private long offsetNs;
  private long measuredNs = Times.NONE;
  private long lastMessageNs = Times.NONE;
  private long savedOffsetNs;
  private long savedMeasuredNs = Times.NONE;
  private long nextSaveNs = Times.NONE;

  BestOffset(StoredState state, ZoneId zone) {
    this.state = state;
    this.zone = zone;
    Matcher stored = STORED.matcher(state.entries().getOrDefault(KEY, ""));
    if (stored.matches()) {
      offsetNs = Long.parseLong(stored.group(1)) * Times.MILLISECOND;
      measuredNs = Long.parseLong(stored.group(2)) * Times.MILLISECOND;
      lastMessageNs = measuredNs;
      savedOffsetNs = offsetNs;
      savedMeasuredNs = measuredNs;
    }
  }

  /** Notes that a message has come, and says whether there is an offset to compare it with. */
  boolean isKnownAt(long nowNs) {
    if (Math.abs(nowNs - lastMessageNs) > PAUSE_NS
        && !Times.dateIn(zone, nowNs).equals(Times.dateIn(zone, lastMessageNs))) {
      measuredNs = Times.NONE;
    }
    lastMessageNs = nowNs;
    return measuredNs != Times.NONE;
  }

  boolean isMeasured() {
    return measuredNs != Times.NONE;
  }

  /** The offset, raised by as much as the clocks may have drifted since it was measured. */
  long at(long nowNs) {
    return withDrift(offsetNs, measuredNs, nowNs);
  }

  void set(long nextNs, long nowNs) {
    offsetNs = nextNs;
    measuredNs = nowNs;
  }

  /** Our own clock has jumped, and every later offset will differ by as much. */
  void onClockStep(long byNs) {
    if (measuredNs != Times.NONE) {
      offsetNs += byNs;
      measuredNs += byNs;
      lastMessageNs += byNs;
      nextSaveNs = Times.NONE;
    }
  }

  void saveIfChanged(long nowNs) {
    if (nowNs < nextSaveNs || measuredNs == Times.NONE) {
      return;
    }
    nextSaveNs = nowNs + SAVE_INTERVAL_NS;
    long changeNs = at(nowNs) - withDrift(savedOffsetNs, savedMeasuredNs, nowNs);
    if (Math.abs(changeNs) > SAVE_CHANGE_NS || nowNs - savedMeasuredNs > Times.HOUR) {
      savedOffsetNs = at(nowNs);
      savedMeasuredNs = nowNs;
      state.store(
          Map.of(KEY, savedOffsetNs / Times.MILLISECOND + " ms at " + nowNs / Times.MILLISECOND));
    }
  }

  private static long withDrift(long offsetNs, long measuredNs, long nowNs) {
    return offsetNs + Math.max(0, nowNs - measuredNs) / DRIFT;
  }
}
