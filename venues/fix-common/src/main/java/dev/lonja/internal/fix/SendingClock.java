package dev.lonja.internal.fix;

import dev.lonja.internal.model.Times;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Comparator;
import java.util.List;

/** Turns a SendingTime (52) that is written in some zone into UTC, also as its offset changes. */
public final class SendingClock {
  private final ZoneId zone;

  /** The written times for which {@link #offsetNs} is known to hold. */
  private long fromNs = Long.MIN_VALUE;

  private long untilNs;
  private long offsetNs;

  public SendingClock(ZoneId zone) {
    this.zone = zone;
    untilNs = zone.equals(ZoneOffset.UTC) ? Times.NEVER : Long.MIN_VALUE;
  }

  public long toUtc(long writtenNs, long nowNs) {
    if (writtenNs < fromNs || writtenNs >= untilNs) {
      findOffset(writtenNs, nowNs);
    }
    return writtenNs - offsetNs;
  }

  /** When clocks go back, an hour is written twice: the reading nearer to our own time is meant. */
  private void findOffset(long writtenNs, long nowNs) {
    LocalDateTime wall = LocalDateTime.ofInstant(Times.toInstant(writtenNs), ZoneOffset.UTC);
    List<ZoneOffset> offsets = zone.getRules().getValidOffsets(wall);
    offsetNs =
        offsets.stream()
            .map(offset -> offset.getTotalSeconds() * Times.SECOND)
            .min(Comparator.comparingLong(ns -> Math.abs(writtenNs - ns - nowNs)))
            .orElse(zone.getRules().getOffset(wall).getTotalSeconds() * Times.SECOND);
    fromNs = writtenNs - Math.floorMod(writtenNs, Times.MINUTE);
    untilNs = fromNs + Times.MINUTE;
  }
}
