package dev.lonja.internal.intra;

import dev.lonja.internal.connector.Counter;
import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.connector.Rule;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Times;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Gives the market each message once and in order, wherever it came from. A message that is early
 * is copied and held; one that is in turn is read where it lies.
 */
final class Sequencer {
  static final int MAX_HELD = 200_000;
  static final int MAX_HELD_BYTES = 32 << 20;
  private static final int SLICE_MESSAGES = 256;

  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Held(byte[] message, long timeNs) {}

  /** A message that has come on a line, and its number. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  record Numbered(long sequence, byte[] message) {}

  private static final Rule FILLED =
      new Rule(
          "intra_hole_filled_by_snapshot",
          "A snapshot held every trade of some lost messages, so no gap was announced.");
  private static final Reason JOINED_LATE =
      new Reason(Reason.Code.AWAITING_REFRESH, "joined after the session had begun");

  private final IntraMarket market;
  private final EventSink sink;
  private final Counter lost;
  private final Counter heldGauge;
  private final TreeMap<Long, Held> held = new TreeMap<>();
  private final ArrayDeque<Hole> holes = new ArrayDeque<>();
  private int session;
  private long heldBytes;
  private long next = 1;
  private long end = 1;
  private long joinedAt;
  private boolean lateStartAnnounced;
  private boolean untouched = true;
  private long inSequenceNs;
  private long newestSentNs = Times.NONE;
  private long newestMessageSentNs = Times.NONE;
  private long lossFromNs;

  /** The message before {@link #next}. Its length is 0 unless it was applied and understood. */
  private final byte[] last = new byte[Short.MAX_VALUE];

  private int lastLength;
  private long doubtFrom = -1;

  Sequencer(IntraMarket market, EventSink sink) {
    this.market = market;
    this.sink = sink;
    lost = sink.counter("lost_messages");
    heldGauge = sink.counter("held_messages");
  }

  /** The number that is to be applied next. */
  long next() {
    return next;
  }

  /**
   * When nothing was last known to be missing. A packet that comes late vouches only for its own
   * time.
   */
  long inSequenceNs() {
    return inSequenceNs;
  }

  /**
   * From when a loss would date: the last message before it. A heartbeat does not bring this
   * forward, as a sender that is stuck may go on with heartbeats.
   */
  long lossFromNs() {
    return lossFromNs;
  }

  /** The hole that holds everything up, if there is one. */
  @Nullable Hole hole() {
    return holes.peekFirst();
  }

  /** The number after the run that is missing from {@link #next} on. */
  long missingEnd() {
    long holeEnd = holes.getFirst().end;
    return held.isEmpty() ? holeEnd : Math.min(holeEnd, held.firstKey());
  }

  /** The message before {@link #next}, if it was applied and understood. */
  @Nullable Numbered lastApplied() {
    return lastLength == 0 ? null : new Numbered(next - 1, Arrays.copyOf(last, lastLength));
  }

  /** Some recent message, by which the replay service's answers can be checked. */
  @Nullable Numbered anyKnown() {
    return held.isEmpty()
        ? lastApplied()
        : new Numbered(held.firstKey(), held.firstEntry().getValue().message);
  }

  boolean holds(long sequence) {
    return held.containsKey(sequence);
  }

  boolean hasDoubt() {
    return doubtFrom >= 0 || market.hasNewDoubt();
  }

  /** The number after the last message that has put a book in doubt since the last call, or -1. */
  long takeDoubt() {
    noteDoubt();
    long from = doubtFrom;
    doubtFrom = -1;
    return from;
  }

  /**
   * Whether held messages are in turn, and wait for {@link #release}. Their hole stays till then.
   */
  boolean isReleasing() {
    return !held.isEmpty() && held.firstKey() <= next;
  }

  boolean isFull() {
    return held.size() >= MAX_HELD || heldBytes >= MAX_HELD_BYTES || holes.size() >= MAX_HELD;
  }

  /**
   * Starts the numbering again, with nothing held.
   *
   * @param joinedAt the first number heard if those before it are history; otherwise 0
   */
  void restart(long joinedAt, long nowNs) {
    this.joinedAt = joinedAt;
    next = 1;
    doubtFrom = -1;
    lastLength = 0;
    end = Math.max(1, joinedAt);
    untouched = true;
    lateStartAnnounced = false;
    if (joinedAt > 1) {
      holes.add(new Hole(joinedAt, nowNs, true));
    }
  }

  /** Takes a packet from a line. Its framing is sound. */
  void onPacket(byte[] packet, long first, long packetEnd, long sentNs, long nowNs) {
    session = Packet.session(packet);
    if (first == 0 && untouched) {
      next = 0;
    }
    expect(first, nowNs);
    end = Math.max(end, packetEnd);
    if (packetEnd >= next) {
      newestSentNs = sentNs;
      newestMessageSentNs = packetEnd > first ? sentNs : newestMessageSentNs;
      market.lookAhead(packet);
      long sequence = first;
      for (int at = Packet.FIRST_AT; at < Packet.length(packet); at = Packet.after(packet, at)) {
        take(sequence, packet, at, sentNs, ++sequence == packetEnd);
      }
    }
    release(nowNs);
  }

  /** Takes one message of a replay. */
  void onReplayed(long sequence, byte[] packet, int at, long nowNs) {
    if (sequence >= next && sequence < end) {
      if (sequence < joinedAt) {
        announceLateStart(nowNs);
      }
      take(sequence, packet, at, market.timeOf(packet), true);
      release(nowNs);
    }
  }

  /** Notes that every number below this one has been sent. */
  void expect(long sentEnd, long nowNs) {
    if (sentEnd > end) {
      holes.add(new Hole(sentEnd, nowNs, false));
      end = sentEnd;
    }
  }

  /** Gives up the missing run, and goes on with books that are trusted as they are sent again. */
  void abandonMissing(long nowNs) {
    if (skipTo(missingEnd(), null, nowNs)) {
      market.forgetLost(true);
    }
    release(nowNs);
  }

  void abandonAll(long nowNs) {
    while (!holes.isEmpty()) {
      if (isReleasing()) {
        release(nowNs);
      } else {
        abandonMissing(nowNs);
      }
    }
  }

  /** Goes on from a snapshot that is ahead. Of what is held before it, only books are dropped. */
  void jumpTo(Snapshot snapshot, long nowNs) {
    boolean lostTrades = skipTo(snapshot.end(), snapshot, nowNs);
    boolean restored = market.restore(snapshot.messages(), snapshot.timeNs());
    if (lostTrades) {
      market.forgetLost(!restored);
    }
    release(nowNs);
  }

  /** Returns whether trades from after the start may have been lost. */
  private boolean skipTo(long target, @Nullable Snapshot snapshot, long nowNs) {
    long from = Math.max(next, Math.min(joinedAt, target));
    long missed = target - from - held.subMap(from, target).size();
    boolean late = next < joinedAt;
    if (late) {
      market.loseVolume();
      announceLateStart(nowNs);
      market.endHistory(newestSentNs);
    }
    Map<SnapshotTrades.Fact, Held> facts = heldFacts(target);
    SnapshotTrades listed = snapshot == null ? null : market.tradesOf(snapshot);
    boolean filled = false;
    if (snapshot != null && listed != null && missed > 0) {
      filled = !late && isFilled(snapshot, listed, facts.keySet(), missed);
      for (SnapshotTrades.Fact fact : listed.unread) {
        byte[] message = Objects.requireNonNull(listed.listed.get(fact));
        facts.putIfAbsent(fact, new Held(message, snapshot.timeNs()));
      }
    }
    Reason reason = JOINED_LATE;
    if (missed > 0) {
      String text = "lost %d of messages %d to %d".formatted(missed, from, target - 1);
      reason = new Reason(Reason.Code.SEQUENCE_GAP, text);
      lost.add(missed);
      if (filled) {
        sink.count(FILLED);
      } else {
        market.loseVolume();
        market.announceGap(reason, lossFromNs, nowNs, missed);
      }
    }
    if (late && snapshot != null && listed != null) {
      market.recall(listed, snapshot.timeNs());
    }
    applyAllButBooks(target, facts, listed != null && missed > 0 && !listed.unread.isEmpty());
    market.distrust(reason);
    next = target;
    lastLength = 0;
    untouched = false;
    return missed > 0 && !filled;
  }

  /** A snapshot may hold the message of its closing number, which is no part of the hole. */
  private boolean isFilled(
      Snapshot snapshot, SnapshotTrades listed, Set<SnapshotTrades.Fact> facts, long missed) {
    Held closing = held.get(snapshot.end());
    if (snapshot.mayIncludeEnd() && closing == null && snapshot.end() < end) {
      return listed.fills(Long.MAX_VALUE, facts);
    }
    boolean listsClosing =
        closing != null
            && listed.unread.contains(SnapshotTrades.Fact.of(closing.message, market.clock));
    return listed.fills(missed + (listsClosing ? 1 : 0), facts);
  }

  private Map<SnapshotTrades.Fact, Held> heldFacts(long before) {
    Map<SnapshotTrades.Fact, Held> facts = new LinkedHashMap<>();
    for (Held each : held.headMap(before).values()) {
      SnapshotTrades.Fact fact = SnapshotTrades.Fact.of(each.message, market.clock);
      if (fact != null) {
        facts.putIfAbsent(fact, each);
      }
    }
    return facts;
  }

  /** Held facts keep their places, unless they are to be merged with those of a snapshot. */
  private void applyAllButBooks(long before, Map<SnapshotTrades.Fact, Held> facts, boolean merged) {
    if (merged) {
      facts.entrySet().stream()
          .sorted(Map.Entry.comparingByKey(SnapshotTrades.ORDER))
          .forEach(entry -> apply(entry.getValue()));
    }
    while (!held.isEmpty() && held.firstKey() < before) {
      Held first = removeFirstHeld();
      MessageType type = MessageType.at(first.message, 0);
      boolean done = merged && SnapshotTrades.Fact.of(first.message, market.clock) != null;
      if (!done && (type == null || !type.isBook())) {
        apply(first);
      }
    }
  }

  private void apply(Held each) {
    market.apply(each.message, 0, each.message.length, each.timeNs, false);
  }

  private void announceLateStart(long nowNs) {
    if (!lateStartAnnounced) {
      lateStartAnnounced = true;
      market.announceGap(JOINED_LATE, lossFromNs, nowNs, joinedAt - 1);
    }
  }

  private void take(long sequence, byte[] packet, int at, long timeNs, boolean isLast) {
    int length = Packet.lengthAt(packet, at);
    if (sequence == next) {
      applyNext(packet, at, length, timeNs, isLast);
    } else if (sequence > next && !held.containsKey(sequence)) {
      held.put(sequence, new Held(Arrays.copyOfRange(packet, at, at + length), timeNs));
      heldBytes += length;
    }
  }

  private void applyNext(byte[] bytes, int at, int length, long timeNs, boolean mayBeLast) {
    boolean history = lateStartAnnounced && next < joinedAt;
    noteDoubt();
    market.setPosition(session, next++);
    untouched = false;
    lastLength = market.apply(bytes, at, length, timeNs, history) ? length : 0;
    if (mayBeLast) {
      System.arraycopy(bytes, at, last, 0, lastLength);
      market.setPosition(session, 0);
    }
    if (next == joinedAt) {
      market.endHistory(timeNs);
    }
  }

  private void noteDoubt() {
    if (market.hasNewDoubt()) {
      market.clearNewDoubt();
      doubtFrom = next;
    }
  }

  /** Applies the held messages that are in turn, or one slice of them if there are many. */
  void release(long nowNs) {
    if (!holes.isEmpty()) {
      for (int i = 0; i < SLICE_MESSAGES && isReleasing(); i++) {
        boolean due = held.firstKey() == next;
        Held first = removeFirstHeld();
        if (due) {
          applyNext(first.message, 0, first.message.length, first.timeNs, true);
        }
      }
      heldGauge.set(held.size());
      if (isReleasing()) {
        return;
      }
      while (!holes.isEmpty() && holes.getFirst().end <= next) {
        holes.removeFirst();
      }
    }
    market.flush();
    if (holes.isEmpty()) {
      inSequenceNs = market.clock.ourTimeBy(newestSentNs, nowNs);
      if (newestMessageSentNs != Times.NONE) {
        lossFromNs = market.clock.ourTimeBy(newestMessageSentNs, nowNs);
        newestMessageSentNs = Times.NONE;
      } else if (lossFromNs == Times.NONE) {
        lossFromNs = inSequenceNs;
      }
      market.onCaughtUp(newestSentNs);
    }
  }

  private Held removeFirstHeld() {
    Held first = held.pollFirstEntry().getValue();
    heldBytes -= first.message.length;
    return first;
  }
}
