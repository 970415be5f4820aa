package dev.lonja.internal.intra;

import java.util.List;

/**
 * The state of a whole group.
 *
 * @param end every multicast message with a lower number is included
 * @param mayIncludeEnd whether the message numbered {@code end} may be included too
 * @param timeNs the venue's time of it
 * @param foreignMs if its packets had another session value than the lines, their time; else -1
 */
record Snapshot(
    List<byte[]> messages,
    int type,
    long end,
    boolean mayIncludeEnd,
    long timeNs,
    long foreignMs,
    long receivedNs) {
  /** The same snapshot, once it is known to include the message numbered {@code end}. */
  Snapshot includingEnd() {
    return new Snapshot(messages, type, end + 1, false, timeNs, foreignMs, receivedNs);
  }

  /**
   * Whether a message has books in another form than the group's: single orders, best offers for a
   * group of price levels, or the reverse. Applied, it would leave levels out or stale.
   */
  static boolean isOtherForm(int group, byte[] message) {
    MessageType other = Packet.hasBestOffers(group) ? MessageType.DEPTH : MessageType.BEST_OFFER;
    return message[0] == other.code || message[0] == 'A';
  }
}
