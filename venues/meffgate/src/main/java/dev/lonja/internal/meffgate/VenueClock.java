package dev.lonja.internal.meffgate;

import dev.lonja.internal.fix.FixMessage;
import dev.lonja.internal.fix.SendingClock;
import dev.lonja.internal.model.Times;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.ZoneOffset;

/** The gateway's time and trading day, as its messages give them in UTC or in market time. */
final class VenueClock {

  private final ZoneId zone;
  private SendingClock written = new SendingClock(ZoneOffset.UTC);
  private long offsetNs;
  private long sentNs;
  private long heardNs;

  /** The day's least difference between our time of a message and the gateway's. */
  private long leastLagNs;

  private LocalDate day = LocalDate.EPOCH;
  private long dayStartNs;
  private long dayEndNs;

  VenueClock(ZoneId zone) {
    this.zone = zone;
  }

  void useMarketTime(boolean marketTime) {
    written = new SendingClock(marketTime ? zone : ZoneOffset.UTC);
    offsetNs = 0;
  }

  /** Moves to a message's SendingTime, and says whether that is on another day than the last. */
  boolean follow(FixMessage message, long receivedNs) {
    long writtenNs = message.sendingTimeNs();
    heardNs = receivedNs;
    if (writtenNs != Times.NONE) {
      sentNs = written.toUtc(writtenNs, receivedNs);
      offsetNs = writtenNs - sentNs;
    } else if (receivedNs != Times.NONE) {
      sentNs = receivedNs;
    }
    if (sentNs >= dayStartNs && sentNs < dayEndNs) {
      leastLagNs = Math.min(leastLagNs, heardNs - sentNs);
      return false;
    }
    leastLagNs = heardNs - sentNs;
    day = Times.dateIn(zone, sentNs);
    dayStartNs = Times.startOf(day, zone);
    dayEndNs = Times.endOf(day, zone);
    return true;
  }

  long sentNs() {
    return sentNs;
  }

  /** Whether the gateway's day has ended by this time of ours. Only the time passed counts. */
  boolean hasDayEnded(long nowNs) {
    return sentNs + (nowNs - heardNs) >= dayEndNs;
  }

  /** The sending time as the gateway writes it. */
  long writtenNs() {
    return sentNs + offsetNs;
  }

  long toUtc(long writtenNs) {
    return writtenNs - offsetNs;
  }

  LocalDate day() {
    return day;
  }

  /** The trading day of an event, which is today unless the event is from an earlier day. */
  LocalDate dayOf(long eventNs) {
    return eventNs == Times.NONE || eventNs >= dayStartNs ? day : Times.dateIn(zone, eventNs);
  }

  /** A time of the gateway's clock, on ours. */
  long toOurs(long venueNs) {
    return venueNs + leastLagNs;
  }

  /** Our time of the last message. */
  long heardNs() {
    return heardNs;
  }

  long dayStartNs() {
    return dayStartNs;
  }

  /** The current field, a time with or without a date, in UTC. */
  long timeNs(FixMessage field) {
    return toUtc(field.pastTimeNs(writtenNs()));
  }

  long timeNs(FixMessage message, int tag) {
    return message.find(tag) ? timeNs(message) : Times.NONE;
  }
}
