package dev.lonja.internal.fix42;

import dev.lonja.internal.model.Sizes;
import java.time.LocalDate;
import org.jspecify.annotations.Nullable;

/**
 * Finds where one instrument's TotalVolumeTraded (387) starts again from 0. The volume is that of a
 * trading session, which may end before midnight or run on after it.
 */
final class VolumeSession {
  private long volume = Sizes.NONE;
  private long tradedSince;
  private long lastSize = Sizes.NONE;
  private LocalDate day = LocalDate.EPOCH;
  private @Nullable String sessionId;
  private boolean isNewDay;
  private boolean isNewSessionId;

  /** The volume last stated, or {@link Sizes#NONE}. */
  long volume() {
    return volume;
  }

  /** The volume of the trades that have come since the last statement, day or session id. */
  long tradedSince() {
    return tradedSince;
  }

  /** Whether the day has changed since the volume was last stated. */
  boolean isNewDay() {
    return isNewDay;
  }

  /** Notes the day and the TradingSessionID (336) of a snapshot, and says if the id has changed. */
  boolean enter(LocalDate newDay, @Nullable String newSessionId) {
    boolean changed = sessionId != null && newSessionId != null && !newSessionId.equals(sessionId);
    if (!newDay.equals(day)) {
      day = newDay;
      isNewDay = true;
      tradedSince = 0;
    }
    if (newSessionId != null && !newSessionId.equals(sessionId)) {
      isNewSessionId = true;
      tradedSince = sessionId == null ? tradedSince : 0;
      sessionId = newSessionId;
    }
    return changed;
  }

  /**
   * Whether a stated volume has started again.
   *
   * @param traded the volume of the snapshot's trades that the snapshot before did not have
   */
  boolean restartsAt(long stated, long traded) {
    if (stated == Sizes.NONE || volume == Sizes.NONE) {
      return false;
    }
    boolean isAllNew = stated == tradedSince + traded;
    boolean mayHaveEnded = isNewDay || isNewSessionId;
    boolean mayBeCancellation = stated == 0 && volume == lastSize;
    return stated < volume
        ? mayHaveEnded || (stated == 0 ? !mayBeCancellation : isAllNew)
        : mayHaveEnded && (volume == 0 ? isNewDay : isAllNew);
  }

  /** Takes a snapshot's volume, which may be {@link Sizes#NONE}, and its new trades' volume. */
  void take(long stated, long traded) {
    lastSize = traded > 0 ? traded : lastSize;
    if (stated == Sizes.NONE) {
      tradedSince += traded;
      return;
    }
    volume = stated;
    tradedSince = 0;
    isNewDay = false;
    isNewSessionId = false;
  }
}
