package dev.lonja.internal.intra;

/** Asks for a run of one group's messages again. A subclass reads the messages. */
abstract class ReplayRequest implements Request {
  static final int RESPONSE_BYTES = 9;

  /** The exchange replays only losses smaller than this, and keeps no more messages. */
  static final int LIMIT = 50_000;

  final long first;
  final int quantity;

  /** The number of the next message of the answer, counted from the response's first number. */
  long next;

  /** The number after the last that the response announced. */
  long end;

  private final int group;
  private boolean accepted;

  ReplayRequest(int group, long first, long wanted) {
    this.group = group;
    this.first = first;
    quantity = (int) Math.min(Short.MAX_VALUE, wanted);
  }

  @Override
  public final byte[] toBytes() {
    byte[] request = new byte[9];
    Request.begin(request, REPLAY, group).putInt((int) first).putShort((short) quantity);
    return request;
  }

  @Override
  public final boolean onMessage(byte[] packet, int at, int index, long nowNs) throws IntraRefusal {
    if (!accepted) {
      return packet[at] == REPLAY_RESPONSE && onResponse(packet, at);
    }
    long header = Packet.sequence(packet);
    boolean numbered = header != 0 && packet[Packet.FIRST_AT] != REPLAY_RESPONSE;
    return onReplayed(packet, at, numbered ? header + index : next, nowNs);
  }

  @Override
  public final boolean isComplete() {
    return accepted && next >= end;
  }

  /**
   * Reads one message of the answer, and moves {@link #next} past it if it is taken.
   *
   * @param marked its number by its packet's header, or by counting if the header has none
   * @return whether it was taken
   */
  abstract boolean onReplayed(byte[] packet, int at, long marked, long nowNs) throws IntraRefusal;

  private boolean onResponse(byte[] packet, int at) throws IntraRefusal {
    IntraRefusal.require(
        Packet.lengthAt(packet, at) >= RESPONSE_BYTES, "the response is cut short");
    IntraRefusal.check("request", Wire.code(packet, at + 8));
    IntraRefusal.require(packet[at + 1] == group, "the response is for another group");
    next = Wire.int32(packet, at + 2);
    end = next + Wire.int16(packet, at + 6);
    accepted = true;
    return true;
  }
}
