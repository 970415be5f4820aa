package dev.lonja.internal.intra;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Asks for the state of every instrument, and gathers it until it is whole. */
final class SnapshotRequest implements Request {
  static final int MAX_BYTES = 64 << 20;

  private static final int RESPONSE_BYTES = 7;
  private static final int ALL_INSTRUMENTS = 0;
  private static final int OVERHEAD_BYTES = 24;

  private final IntraSettings settings;
  private final int type;
  private final Lines lines;
  private final Replays replays;
  private final IntraMarket market;
  private final List<byte[]> messages = new ArrayList<>();
  private boolean accepted;
  private int announced;
  private long bytes;
  private long foreignMs = -1;
  private @Nullable Snapshot snapshot;

  SnapshotRequest(
      IntraSettings settings, int type, Lines lines, Replays replays, IntraMarket market) {
    this.settings = settings;
    this.type = type;
    this.lines = lines;
    this.replays = replays;
    this.market = market;
  }

  @Override
  public byte[] toBytes() {
    byte[] request = new byte[8];
    Request.begin(request, SNAPSHOT, settings.group()).putInt(ALL_INSTRUMENTS).put((byte) type);
    return request;
  }

  @Override
  public boolean onMessage(byte[] packet, int at, int index, long nowNs) throws IntraRefusal {
    int length = Packet.lengthAt(packet, at);
    if (!accepted) {
      if (packet[at] == SNAPSHOT_RESPONSE) {
        IntraRefusal.require(length >= RESPONSE_BYTES, "the response is cut short");
        IntraRefusal.check("request", Wire.code(packet, at + 5));
        announced = Wire.int32(packet, at + 1);
        accepted = true;
      }
      return accepted;
    }
    int session = Packet.session(packet);
    if (Request.isOfOtherSession(packet, lines.session(), settings.readings())
        && !replays.isOwnSession(session)) {
      if (lines.hasLeft(session)) {
        throw Request.otherSession(session, lines.session(), IntraRefusal.Outlook.FINAL);
      }
      foreignMs = Math.max(0, Wire.int64(packet, Packet.TIME_AT));
    }
    if (packet[at] == SNAPSHOT_COMPLETE) {
      complete(packet, at, length, nowNs);
      return true;
    }
    bytes += weightOf(length);
    if (bytes > MAX_BYTES) {
      throw new IntraRefusal(
          "it is larger than " + (MAX_BYTES >> 20) + " MiB", IntraRefusal.Outlook.TOO_MUCH);
    }
    messages.add(Arrays.copyOfRange(packet, at, at + length));
    return true;
  }

  @Override
  public boolean isComplete() {
    return snapshot != null;
  }

  /** The memory that a gathered message takes. */
  static int weightOf(int length) {
    return length + OVERHEAD_BYTES;
  }

  @Nullable Snapshot snapshot() {
    return snapshot;
  }

  private void complete(byte[] packet, int at, int length, long nowNs) throws IntraRefusal {
    IntraRefusal.require(length >= RESPONSE_BYTES, "its closing message is cut short");
    IntraRefusal.require(packet[at + 5] == settings.group(), "it is of another group");
    IntraRefusal.require(
        messages.size() + 1 >= announced,
        "it has " + (messages.size() + 1) + " of the " + announced + " messages announced");
    Readings.Carries carries = settings.readings().snapshot();
    long end = Wire.int32(packet, at + 1) + (carries == Readings.Carries.LAST ? 1L : 0L);
    if (messages.removeIf(message -> Snapshot.isOtherForm(settings.group(), message))
        && messages.stream().noneMatch(SnapshotRequest::isBook)) {
      throw new IntraRefusal(
          "its books are not in the form of this group's: see snapshot-type",
          IntraRefusal.Outlook.TOO_MUCH);
    }
    snapshot =
        new Snapshot(
            messages,
            packet[at + 6],
            end,
            carries == null,
            market.timeOf(packet),
            foreignMs,
            nowNs);
  }

  private static boolean isBook(byte[] message) {
    MessageType type = MessageType.at(message, 0);
    return type != null && type.isBook();
  }
}
