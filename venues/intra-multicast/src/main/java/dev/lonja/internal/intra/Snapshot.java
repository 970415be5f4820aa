package dev.lonja.internal.intra;

import java.util.List;

/**
 * The state of a whole group.
 *
 * @param end the first multicast sequence number that it does not include
 * @param timeNs the venue's time of it
 */
record Snapshot(List<byte[]> messages, long end, long timeNs, long receivedNs) {
  /**
   * Whether a message has books in another form than the group's: single orders, best offers for a
   * group of price levels, or the reverse. Applied, it would leave levels out or stale.
   */
  static boolean isOtherForm(int group, byte[] message) {
    MessageType other = Packet.hasBestOffers(group) ? MessageType.DEPTH : MessageType.BEST_OFFER;
    return message[0] == other.code || message[0] == 'A';
  }
}
