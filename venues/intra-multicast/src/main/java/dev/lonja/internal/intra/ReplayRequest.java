package dev.lonja.internal.intra;

import dev.lonja.internal.connector.Counter;

/** Asks for a run of messages again, and hands each to the sequencer as it comes. */
final class ReplayRequest implements Request {
  static final int RESPONSE_BYTES = 9;

  private final IntraSettings settings;
  private final int session;
  private final Sequencer sequencer;
  private final Counter replayed;
  final long first;
  private final int quantity;
  private boolean accepted;
  private long next;
  private long end;

  ReplayRequest(IntraSettings settings, int session, Sequencer sequencer, Counter replayed) {
    this.settings = settings;
    this.session = session;
    this.sequencer = sequencer;
    this.replayed = replayed;
    first = sequencer.next();
    quantity = (int) Math.min(Short.MAX_VALUE, sequencer.missingEnd() - first);
  }

  @Override
  public byte[] toBytes() {
    byte[] request = new byte[9];
    Request.begin(request, REPLAY, settings.group()).putInt((int) first).putShort((short) quantity);
    return request;
  }

  @Override
  public boolean onMessage(byte[] packet, int at, int index, long nowNs) throws Refusal {
    if (!accepted) {
      return packet[at] == REPLAY_RESPONSE && onResponse(packet, at);
    }
    Request.checkSession(packet, session, settings.readings());
    long header = Packet.sequence(packet);
    boolean numbered =
        settings.readings().replayKeepsNumbers()
            && header != 0
            && packet[Packet.FIRST_AT] != REPLAY_RESPONSE;
    if (numbered && (header >= end || header + Packet.count(packet) <= first)) {
      throw new Refusal(
          "replayed packet " + header + " is not among those asked for: see replay-sequence",
          Refusal.Outlook.FINAL);
    }
    long sequence = numbered ? header + index : next;
    if (sequence < next) {
      return false;
    }
    next = sequence + 1;
    replayed.increment();
    sequencer.onReplayed(sequence, packet, at, nowNs);
    return true;
  }

  @Override
  public boolean isComplete() {
    return accepted && next >= end;
  }

  private boolean onResponse(byte[] packet, int at) throws Refusal {
    Refusal.require(Packet.lengthAt(packet, at) >= RESPONSE_BYTES, "the response is cut short");
    Refusal.check("request", Wire.code(packet, at + 8));
    Refusal.require(packet[at + 1] == settings.group(), "the response is for another group");
    next = Wire.int32(packet, at + 2);
    end = next + Wire.int16(packet, at + 6);
    accepted = true;
    return true;
  }
}
