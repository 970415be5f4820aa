package dev.lonja.internal.capture;

import java.nio.ByteBuffer;

/** Finds the IP packet in a frame. */
final class LinkLayer {
  static final int NOT_IP = -1;
  static final int UNSUPPORTED = -2;

  private static final int BSD_LOOPBACK = 0;
  private static final int ETHERNET = 1;
  private static final int BSD_RAW = 12;
  private static final int RAW = 101;
  private static final int OPENBSD_LOOPBACK = 108;
  private static final int LINUX_COOKED = 113;
  private static final int RAW_IPV4 = 228;
  private static final int RAW_IPV6 = 229;
  private static final int LINUX_COOKED_2 = 276;

  private LinkLayer() {}

  /** Where the IP header starts, {@link #NOT_IP} or {@link #UNSUPPORTED}. */
  static int ipOffset(int linkType, ByteBuffer frame) {
    return switch (linkType) {
      case ETHERNET -> afterTags(frame, 12, 14);
      case LINUX_COOKED -> afterTags(frame, 14, 16);
      case LINUX_COOKED_2 -> afterTags(frame, 0, 20);
      case BSD_LOOPBACK, OPENBSD_LOOPBACK -> 4;
      case RAW, BSD_RAW, RAW_IPV4, RAW_IPV6 -> 0;
      default -> UNSUPPORTED;
    };
  }

  private static int afterTags(ByteBuffer frame, int firstTypeAt, int firstPayloadAt) {
    int typeAt = firstTypeAt;
    for (int payloadAt = firstPayloadAt; payloadAt <= frame.limit(); payloadAt += 4) {
      int type = frame.getChar(typeAt);
      if (type == 0x0800 || type == 0x86dd) {
        return payloadAt;
      }
      if (type != 0x8100 && type != 0x88a8 && type != 0x9100) {
        break;
      }
      typeAt = payloadAt + 2;
    }
    return NOT_IP;
  }
}
