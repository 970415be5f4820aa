package dev.lonja.internal.intra;

import org.jspecify.annotations.Nullable;

/** A header and its message blocks: one datagram, or one frame from a recovery service. */
final class Packet {
  static final int HEADER_BYTES = 17;
  static final int TIME_AT = 9;
  static final int CATALOG_GROUP = 40;

  /** The length that stands before each message. */
  static final int PREFIX_BYTES = 2;

  /** Where the first message begins. */
  static final int FIRST_AT = HEADER_BYTES + PREFIX_BYTES;

  private Packet() {}

  /** The length of a packet whose framing is sound. Its array may be longer. */
  static int length(byte[] packet) {
    return Wire.int16(packet, 0);
  }

  static int count(byte[] packet) {
    return packet[2];
  }

  static int group(byte[] packet) {
    return packet[3];
  }

  /** Whether a group sends best offers, rather than price levels. */
  static boolean hasBestOffers(int group) {
    return group == 9 || group == 10 || group == 20;
  }

  static boolean isDerivatives(int group) {
    return group == 7 || group == 8 || group == 19 || hasBestOffers(group);
  }

  /** What to tell a user about a group that is not one of derivatives. */
  static String notRead(int group) {
    return "group "
        + group
        + " is not read: Lonja reads the derivatives groups 7, 8 and 19 (price levels), and 9, 10"
        + " and 20 (best offers)";
  }

  static int session(byte[] packet) {
    return packet[4] & 0xFF;
  }

  static long sequence(byte[] packet) {
    return Wire.int32(packet, 5);
  }

  /** The length of the message that begins here. */
  static int lengthAt(byte[] packet, int at) {
    return Wire.int16(packet, at - PREFIX_BYTES);
  }

  /** Where the message after this one begins. */
  static int after(byte[] packet, int at) {
    return at + lengthAt(packet, at) + PREFIX_BYTES;
  }

  /** What is wrong with the framing, or null if the blocks fill the packet exactly. */
  static @Nullable String fault(byte[] packet, int length) {
    if (length < HEADER_BYTES) {
      return "a packet of " + length + " bytes is shorter than a header";
    }
    if (Wire.int16(packet, 0) != length) {
      return "a packet of " + length + " bytes gives its length as " + Wire.int16(packet, 0);
    }
    if (sequence(packet) < 0) {
      return "a packet has the sequence number " + sequence(packet);
    }
    int at = FIRST_AT;
    int blocks = 0;
    while (at < length && lengthAt(packet, at) > 0) {
      at = after(packet, at);
      blocks++;
    }
    if (at - PREFIX_BYTES != length || blocks != count(packet)) {
      return "packet %d does not hold the %d whole messages that it counts"
          .formatted(sequence(packet), count(packet));
    }
    return null;
  }
}
