package dev.lonja.internal.intra;

import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.connector.Rule;
import dev.lonja.internal.model.Times;
import java.time.LocalDate;
import java.time.ZoneId;
import org.jspecify.annotations.Nullable;

/** Reads the venue's timestamps, and relates them to our clock, which need not agree with them. */
final class VenueClock {
  private static final Rule LOCAL_TIME =
      new Rule("intra_local_timestamps", "The venue's timestamps count local time, and not UTC.");

  /** A clock this near to the zone's offset counts local time. */
  private static final long NEAR_NS = 5 * Times.MINUTE;

  /** The longest that the quickest packet of a session is taken to travel. */
  private static final long TRAVEL_NS = Times.SECOND;

  private final ZoneId zone;
  private final Readings.@Nullable Timestamps setting;
  private final EventSink sink;
  private long zoneOffsetMs;
  private boolean local;

  /** The least that our time of receipt has exceeded a sending time in this session. */
  private long leastDelayNs = Times.NEVER;

  private long newestNs = Times.NONE;

  VenueClock(ZoneId zone, Readings readings, EventSink sink) {
    this.zone = zone;
    this.sink = sink;
    setting = readings.timestamps();
    local = setting == Readings.Timestamps.LOCAL;
  }

  void startDay(LocalDate day) {
    zoneOffsetMs = day.atTime(12, 0).atZone(zone).getOffset().getTotalSeconds() * 1000L;
  }

  /** Takes the first packet of a session, which may come from another host with another clock. */
  void startSession(byte[] packet, long nowNs) {
    leastDelayNs = Times.NEVER;
    long ifLocalNs = Wire.timeNs(packet, Packet.TIME_AT, zoneOffsetMs);
    if (setting == null && ifLocalNs != Times.NONE) {
      local = zoneOffsetMs != 0 && Math.abs(nowNs - ifLocalNs) < NEAR_NS;
      if (local) {
        sink.count(LOCAL_TIME);
      }
    }
  }

  long timeNs(byte[] bytes, int at) {
    return Wire.timeNs(bytes, at, local ? zoneOffsetMs : 0);
  }

  /** Notes a packet that has just come on a line. */
  void onSent(long sentNs, long nowNs) {
    newestNs = sentNs;
    leastDelayNs = Math.min(leastDelayNs, nowNs - sentNs);
  }

  /** The venue's time of the newest packet on the lines. */
  long newestNs() {
    return newestNs;
  }

  /** A time of our clock that is no later than when the venue sent a packet with this time. */
  long ourTimeBy(long sentNs, long nowNs) {
    if (sentNs == Times.NONE || leastDelayNs == Times.NEVER) {
      return nowNs;
    }
    boolean agrees = leastDelayNs >= 0 && leastDelayNs <= TRAVEL_NS;
    return Math.min(nowNs, agrees ? sentNs : sentNs + leastDelayNs - TRAVEL_NS);
  }

  /** The time of our clock at which a packet with this time would have come at the soonest. */
  long ourTimeOf(long sentNs) {
    return sentNs == Times.NONE || leastDelayNs == Times.NEVER ? sentNs : sentNs + leastDelayNs;
  }

  /** A time as the venue would write it. */
  long onTheWire(long venueNs) {
    return venueNs / Times.MILLISECOND + (local ? zoneOffsetMs : 0);
  }

  /** What the venue's clock showed at a time of ours. */
  long venueTimeAt(long ourNs) {
    return leastDelayNs == Times.NEVER ? ourNs : ourNs - leastDelayNs;
  }
}
