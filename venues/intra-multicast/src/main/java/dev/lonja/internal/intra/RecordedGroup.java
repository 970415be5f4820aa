package dev.lonja.internal.intra;

import dev.lonja.internal.connector.Counter;
import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.connector.Limits;
import dev.lonja.internal.connector.MissingRuns;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Times;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.agrona.collections.Long2LongHashMap;
import org.jspecify.annotations.Nullable;

/**
 * One price group in a recording, which may hold both lines and the recovery services' answers.
 * Nothing is held back: each message is shown once, when it first appears.
 */
final class RecordedGroup {
  private static final int MAX_PARTS = 8 * Limits.INSTRUMENTS;
  private static final Reason MID_SESSION =
      new Reason(Reason.Code.AWAITING_REFRESH, "the recording begins after the session did");

  private final IntraMarket market;
  private final EventSink sink;

  private final MissingRuns holes = new MissingRuns();

  /** While there are holes: the number of the latest message for each part of each contract. */
  private final Long2LongHashMap latest = new Long2LongHashMap(-1);

  private int session = -1;
  private int formerSession = -1;
  private long end;
  private long announcedEnd;
  private long lastFirst;
  private boolean twoLines;
  private @Nullable List<byte[]> snapshot;
  private long snapshotBytes;

  RecordedGroup(IntraMarket market, EventSink sink) {
    this.market = market;
    this.sink = sink;
  }

  void onPacket(byte[] packet, long nowNs) {
    long first = Packet.sequence(packet);
    boolean fromALine = end > 0 && (first == end || (twoLines && first == lastFirst));
    if (hasResponse(packet) || (snapshot != null && !fromALine)) {
      onAnswer(packet);
    } else if (Packet.session(packet) != formerSession || (first <= 1 && end > 1 && !twoLines)) {
      onNumbered(packet, first, nowNs);
    }
  }

  private void onNumbered(byte[] packet, long first, long nowNs) {
    if (Packet.session(packet) != session) {
      startSession(Packet.session(packet), first, nowNs);
    }
    long packetEnd = first + Packet.count(packet);
    holes.add(end, first);
    long timeNs = market.timeOf(packet);
    Map.Entry<Long, Long> hole = holes.runs().floorEntry(first);
    boolean echo =
        first < end && Packet.count(packet) > 0 && (hole == null || hole.getValue() <= first);
    twoLines |= echo;
    // With two lines, a hole is a loss only when the second has passed it too.
    if (!twoLines || echo) {
      announceHoles(first, timeNs);
    }
    long sequence = first;
    for (int at = Packet.FIRST_AT; at < packet.length; at = Packet.after(packet, at)) {
      int length = Packet.lengthAt(packet, at);
      if ((sequence >= end || holes.fill(sequence)) && isLatest(sequence, packet, at, length)) {
        market.apply(packet, at, length, timeNs, false);
      }
      sequence++;
    }
    market.flush();
    market.onCaughtUp(timeNs);
    end = Math.max(end, packetEnd);
    lastFirst = first;
  }

  private void startSession(int newSession, long first, long nowNs) {
    if (session >= 0) {
      announceHoles(end, nowNs);
      Reason reason = new Reason(Reason.Code.NEW_SESSION, "the venue began session " + newSession);
      market.startSession(reason, Times.NONE, Times.NONE, nowNs);
    }
    formerSession = session;
    session = newSession;
    holes.clear();
    latest.clear();
    end = first;
    announcedEnd = first;
    if (first > 1) {
      holes.add(1, first);
      market.loseVolume();
      market.distrust(MID_SESSION);
    }
  }

  private void announceHoles(long before, long timeNs) {
    if (before > announcedEnd) {
      holes
          .runs()
          .subMap(announcedEnd, before)
          .forEach(
              (from, to) -> {
                String text = "messages %d to %d are missing here".formatted(from, to - 1);
                Reason reason = new Reason(Reason.Code.SEQUENCE_GAP, text);
                sink.counter(Counter.GAPS).increment();
                market.loseVolume();
                market.announceGap(reason, Times.NONE, timeNs, to - from);
                market.distrust(reason);
              });
      announcedEnd = before;
    }
  }

  /** A message that fills a hole must not undo a later one. */
  private boolean isLatest(long sequence, byte[] packet, int at, int length) {
    MessageType type = MessageType.at(packet, at);
    if (type == null
        || type.isFact()
        || length < type.minBytes
        || (holes.isEmpty() && sequence >= end)) {
      return true;
    }
    long number = Wire.int32(packet, at + MessageType.NUMBER_AT);
    long key = (number << 8) | type.partOf(packet, at, length);
    if (latest.get(key) > sequence) {
      return false;
    }
    if (latest.size() < MAX_PARTS) {
      latest.put(key, sequence);
    }
    return true;
  }

  private void onAnswer(byte[] packet) {
    for (int at = Packet.FIRST_AT; at < packet.length; at = Packet.after(packet, at)) {
      int length = Packet.lengthAt(packet, at);
      switch (packet[at]) {
        case Request.LOGIN_RESPONSE -> isAccepted("login", packet, at, 1);
        case Request.REPLAY_RESPONSE -> isAccepted("replay", packet, at, 8);
        case Request.SNAPSHOT_RESPONSE -> {
          snapshot = isAccepted("snapshot", packet, at, 5) ? new ArrayList<>() : null;
          snapshotBytes = 0;
        }
        case Request.SNAPSHOT_COMPLETE -> {
          if (snapshot != null) {
            snapshot.removeIf(message -> Snapshot.isOtherForm(Packet.group(packet), message));
            market.restore(snapshot, market.timeOf(packet));
          }
          snapshot = null;
        }
        default -> gather(Arrays.copyOfRange(packet, at, at + length));
      }
    }
  }

  private void gather(byte[] message) {
    if (snapshot != null) {
      snapshot.add(message);
      snapshotBytes += SnapshotRequest.weightOf(message.length);
      if (snapshotBytes > SnapshotRequest.MAX_BYTES) {
        sink.refuse("a snapshot is larger than " + (SnapshotRequest.MAX_BYTES >> 20) + " MiB");
        snapshot = null;
      }
    }
  }

  private boolean isAccepted(String what, byte[] packet, int at, int statusAt) {
    if (Packet.lengthAt(packet, at) <= statusAt) {
      sink.refuse("a " + what + " response is cut short");
      return false;
    }
    char status = Wire.code(packet, at + statusAt);
    if (status != 'A') {
      sink.warn(what, what + " refused: " + Codes.serviceStatus(status));
    }
    return status == 'A';
  }

  private static boolean hasResponse(byte[] packet) {
    for (int at = Packet.FIRST_AT; at < packet.length; at = Packet.after(packet, at)) {
      byte type = packet[at];
      if (type == Request.LOGIN_RESPONSE
          || type == Request.REPLAY_RESPONSE
          || type == Request.SNAPSHOT_RESPONSE
          || type == Request.SNAPSHOT_COMPLETE) {
        return true;
      }
    }
    return false;
  }
}
