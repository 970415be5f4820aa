package dev.lonja.internal.intra;

import java.nio.ByteBuffer;

/** One request to a recovery service, and the reading of its answer. */
interface Request {
  byte LOGIN = '!';
  byte LOGIN_RESPONSE = '&';
  byte REPLAY = '#';
  byte REPLAY_RESPONSE = '*';
  byte SNAPSHOT = '$';
  byte SNAPSHOT_RESPONSE = '+';
  byte SNAPSHOT_COMPLETE = '?';

  byte[] toBytes();

  /**
   * Reads the message of a packet that begins at an offset and has this index in it.
   *
   * @return whether it brought the answer any further
   */
  boolean onMessage(byte[] packet, int at, int index, long nowNs) throws IntraRefusal;

  boolean isComplete();

  /** Writes a request's length, which counts itself, its type and its group. */
  static ByteBuffer begin(byte[] request, byte type, int group) {
    return ByteBuffer.wrap(request).put((byte) request.length).put(type).put((byte) group);
  }

  /** Requests name no session, so only an answer's packets can show that the venue has moved on. */
  static boolean isOfOtherSession(byte[] packet, int session, Readings readings)
      throws IntraRefusal {
    int other = Packet.session(packet);
    if (other == session || other == 0 || readings.serviceSession() == Readings.Numbers.IGNORED) {
      return false;
    }
    if (readings.serviceSession() != null) {
      throw otherSession(other, session, IntraRefusal.Outlook.FINAL);
    }
    return true;
  }

  static IntraRefusal otherSession(int other, int session, IntraRefusal.Outlook outlook) {
    return new IntraRefusal(
        "the answer is of session " + other + ", not " + session + ": see recovery-session",
        outlook);
  }
}
