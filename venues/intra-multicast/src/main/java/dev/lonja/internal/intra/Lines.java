package dev.lonja.internal.intra;

import dev.lonja.internal.connector.Counter;
import dev.lonja.internal.connector.FeedPort;
import dev.lonja.internal.connector.UdpLine;
import dev.lonja.internal.model.Times;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The lines of the price group: which session they carry, and whether they are alive. */
final class Lines {
  /** What a packet means for the numbering. */
  enum Verdict {
    /** It belongs to the session, and shows that the venue is alive. */
    CURRENT,
    /** It belongs to the session, and shows only what another line has already shown. */
    ECHO,
    /** It belongs to the session, but its line had already got further. */
    LATE,
    /**
     * It has old numbers or an unknown session but is no repeat, so the numbering may have begun
     * again.
     */
    SUSPECT,
    /** It is new, but a service gave higher numbers before it was sent. */
    OVERTAKEN,
    /** It belongs to a session that was left. */
    OLD_SESSION,
    /** It is the first that was heard. */
    FIRST,
    NEW_SESSION,
    /** The session's value is the same, but its numbers cannot be the same run. */
    RENUMBERED;

    boolean startsSession() {
      return this == FIRST || this == NEW_SESSION || this == RENUMBERED;
    }
  }

  /** How long a line may go on with a session that another has left. */
  private static final long STRAGGLE_NS = 10 * Times.SECOND;

  /** Packets that rewrite the start of a session, after which it is taken to have begun again. */
  private static final int CONTRADICTIONS = 3;

  /** A packet built this long after those with higher numbers is no repeat and no straggler. */
  private static final long RESTART_MS = 1000;

  /** Lines that stay behind a service for this long are taken to have the right numbers. */
  private static final long STUCK_NS = Times.MINUTE;

  private static final int NO_SESSION = -1;

  final Line[] all;

  private final FeedPort port;
  private final long silenceNs;
  private final Counter[] lags;
  private final Arrivals arrivals = new Arrivals();
  private final Opening opening = new Opening();
  private final long[] leftNs = new long[256];
  private int session = NO_SESSION;
  private long joinedNs;
  private long aliveNs;
  private boolean dayChanged;

  /** The line that last showed the venue to be alive, and that packet's time in milliseconds. */
  private @Nullable Line leader;

  private long leaderMs;
  private long renumberedMs;
  private long overtakenMs;
  private long overtakenSinceNs = Times.NEVER;
  private long progressNs;

  Lines(IntraSettings settings, FeedPort port) {
    this.port = port;
    silenceNs = settings.waits().silenceNs();
    all = named("line_", settings.lines(), port).toArray(Line[]::new);
    lags = Arrays.stream(all).map(l -> port.counter(l.name + "_lag_ns")).toArray(Counter[]::new);
  }

  static List<Line> named(String prefix, List<UdpLine> addresses, FeedPort port) {
    return IntStream.range(0, addresses.size())
        .mapToObj(i -> new Line(prefix + (char) ('a' + i), addresses.get(i), port))
        .toList();
  }

  /** The index of the line that has this link, or -1. */
  int indexOf(int link) {
    for (int i = 0; i < all.length; i++) {
      if (all[i].has(link)) {
        return i;
      }
    }
    return -1;
  }

  int session() {
    return session;
  }

  /** When a packet last showed the venue to be alive. */
  long aliveNs() {
    return aliveNs;
  }

  /** The number after the highest that any line has shown. */
  long end() {
    return arrivals.end();
  }

  /** Whether the lines once carried a session of this value, and have left it. */
  boolean hasLeft(int other) {
    return other != session && leftNs[other] != 0;
  }

  /** Whether the session was heard after this time of ours, and after this time of the venue's. */
  boolean wasAliveAfter(long ourNs, long venueMs) {
    return aliveNs > ourNs && leaderMs >= venueMs;
  }

  /** When a line last showed a number that none had shown. */
  long progressNs() {
    return progressNs;
  }

  /** A snapshot has shown numbers that the venue had sent by this time of its clock. */
  void onSnapshot(long venueMs) {
    overtakenMs = overtakenSinceNs == Times.NEVER ? venueMs : overtakenMs;
  }

  void onNewDay() {
    dayChanged = true;
  }

  /**
   * Judges a packet, and notes it unless it is of an old session.
   *
   * @param end the number after the last that it shows to have been sent
   * @param next the number that is to be applied next
   */
  Verdict hear(int index, byte[] packet, long first, long end, long next, long nowNs) {
    Line line = all[index];
    line.heardNs = nowNs;
    if (first >= line.formerEnd && line.latestMs <= renumberedMs && line.formerEnd > 0) {
      return Verdict.OLD_SESSION;
    }
    line.formerEnd = 0;
    Verdict verdict =
        Packet.session(packet) == session
            ? judgeNumbers(line, packet, first, end, next, nowNs)
            : judgeSession(line, Packet.session(packet), first, nowNs);
    if (verdict == Verdict.OLD_SESSION) {
      // No straggler is newer than all of the session, so that session may have ended.
      boolean unknown = leftNs[Packet.session(packet)] == 0;
      return unknown && line.latestMs > leaderMs ? Verdict.SUSPECT : verdict;
    }
    if (verdict.startsSession()) {
      // Another line may still be bringing the old run, under the same session value.
      renumberedMs = line.latestMs;
      for (Line other : all) {
        other.formerEnd = verdict == Verdict.RENUMBERED && other != line ? other.end : 0;
      }
      join(Packet.session(packet), nowNs);
      opening.isContradictedBy(packet, first);
    }
    if (verdict == Verdict.CURRENT && isEcho(line, packet, end)) {
      verdict = Verdict.ECHO;
    } else if (verdict == Verdict.OVERTAKEN) {
      aliveNs = nowNs;
    } else if (verdict == Verdict.CURRENT || verdict.startsSession()) {
      aliveNs = nowNs;
      leader = line;
      leaderMs = line.latestMs;
      dayChanged = false;
      overtakenSinceNs = end >= next || verdict.startsSession() ? Times.NEVER : overtakenSinceNs;
    }
    progressNs = end > arrivals.end() ? nowNs : progressNs;
    boolean advances = end > line.end;
    line.advance(first, end);
    if (advances) {
      line.contradictions = 0;
      line.furthestMs = Wire.int64(packet, Packet.TIME_AT);
      lags[index].set(arrivals.lagNs(end, nowNs));
    }
    return verdict;
  }

  /** Whether a line that is alive, other than the one excepted, has yet to reach this number. */
  boolean mayBring(long sequence, @Nullable Line except, long nowNs) {
    for (Line line : all) {
      if (line != except && line.end <= sequence && isAlive(line, nowNs)) {
        return true;
      }
    }
    return false;
  }

  /** Why no line can listen, or null if one can. */
  @Nullable String failure() {
    for (Line line : all) {
      if (line.failure == null) {
        return null;
      }
    }
    return all[0].failure;
  }

  /** Warns of a line that is silent while another is not. */
  void warnOfSilentLines(long nowNs) {
    for (Line line : all) {
      boolean alone = line.failure == null && !isAlive(line, nowNs) && !isSilent(nowNs);
      port.warn(line.name + "_silent", alone ? "nothing comes on " + line.address.address() : "");
    }
  }

  /** What one line brings after the other says nothing of the venue since then. */
  private boolean isEcho(Line line, byte[] packet, long end) {
    if (Packet.count(packet) > 0) {
      return end <= arrivals.end();
    }
    // Each line's copy of one heartbeat may be stamped by itself.
    long sameBeatMs = silenceNs / Times.MILLISECOND / 5;
    boolean sameBeat = line != leader && line.clockMoves && line.latestMs - leaderMs < sameBeatMs;
    return end < arrivals.end() - 1 || (sameBeat && end <= arrivals.end());
  }

  private boolean isAlive(Line line, long nowNs) {
    return line.failure == null && nowNs - line.heardNs < silenceNs;
  }

  private boolean isSilent(long nowNs) {
    return nowNs - aliveNs >= silenceNs;
  }

  /**
   * Old numbers are no sign of life. So if they are all that comes, the feed falls silent, and they
   * are then taken for a fresh start.
   */
  private Verdict judgeNumbers(
      Line line, byte[] packet, long first, long end, long next, long nowNs) {
    boolean backwards =
        Packet.count(packet) > 0
            ? end <= line.end || (first == 1 && line.end > 1)
            : Packet.sequence(packet) > 0 && end < line.end - 1;
    boolean builtLater =
        backwards && line.furthestMs > 0 && line.latestMs - line.furthestMs > RESTART_MS;
    boolean contradicts = opening.isContradictedBy(packet, first) && backwards;
    if ((builtLater && Packet.count(packet) > 0)
        || (contradicts && ++line.contradictions >= CONTRADICTIONS)) {
      return Verdict.RENUMBERED;
    }
    if ((builtLater || contradicts) && !isSilent(nowNs)) {
      return Verdict.SUSPECT;
    }
    boolean behind = Math.max(end, arrivals.end()) + 1 < next;
    if (behind && !backwards && line.clockMoves) {
      return judgeOvertaken(line, nowNs);
    }
    if (backwards || behind) {
      return isSilent(nowNs) ? Verdict.RENUMBERED : Verdict.LATE;
    }
    return dayChanged && first != next && isSilent(nowNs) ? Verdict.RENUMBERED : Verdict.CURRENT;
  }

  /**
   * A service has overtaken the lines. That is harmless if they are only slow. If they go on
   * sending lower numbers, their sender is stuck, or the service was of another session.
   */
  private Verdict judgeOvertaken(Line line, long nowNs) {
    if (line.latestMs - overtakenMs <= RESTART_MS) {
      return Verdict.CURRENT;
    }
    overtakenSinceNs = Math.min(overtakenSinceNs, nowNs);
    return nowNs - overtakenSinceNs > STUCK_NS ? Verdict.RENUMBERED : Verdict.OVERTAKEN;
  }

  private Verdict judgeSession(Line line, int other, long first, long nowNs) {
    if (session == NO_SESSION) {
      return Verdict.FIRST;
    }
    boolean lineMovedOn = line.end > 0;
    boolean isNew;
    if (leftNs[other] == 0) {
      isNew = lineMovedOn || first <= 1 || isSilent(nowNs) || nowNs - joinedNs >= STRAGGLE_NS;
    } else if (isSilent(nowNs)) {
      isNew = lineMovedOn || first <= 1;
    } else {
      isNew = lineMovedOn && nowNs - leftNs[other] >= STRAGGLE_NS;
    }
    return isNew ? Verdict.NEW_SESSION : Verdict.OLD_SESSION;
  }

  private void join(int newSession, long nowNs) {
    if (session != NO_SESSION) {
      leftNs[session] = nowNs;
    }
    session = newSession;
    joinedNs = nowNs;
    arrivals.clear();
    opening.clear();
    for (Line line : all) {
      line.end = 0;
    }
  }
}
