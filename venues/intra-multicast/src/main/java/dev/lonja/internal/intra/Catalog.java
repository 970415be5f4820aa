package dev.lonja.internal.intra;

import dev.lonja.internal.connector.Counter;
import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.model.Times;
import java.nio.ByteBuffer;

/**
 * Reads the catalog group. Its messages stand alone, so they are taken from whichever line has them
 * first, in any order.
 */
final class Catalog {
  /** How long a message is known again when another line brings it. */
  private static final long ECHO_NS = 10 * Times.SECOND;

  private static final String OTHER_MARKETS = "abcefy";

  private final String market;
  private final Directory directory;
  private final EventSink sink;
  private final Counter messages;
  private final Counter unknownMessages;
  private final Counter unknownCodes;
  private final Recent<Boolean> seen = new Recent<>(50_000);
  private long forgetNs;

  Catalog(String market, Directory directory, EventSink sink) {
    this.market = market;
    this.directory = directory;
    this.sink = sink;
    messages = sink.counter(Counter.MESSAGES);
    unknownMessages = sink.counter(Counter.UNKNOWN_MESSAGES);
    unknownCodes = sink.counter(Counter.UNKNOWN_CODES);
  }

  /** Reads a packet whose framing is sound. */
  void onPacket(byte[] packet, long nowNs) {
    if (nowNs >= forgetNs) {
      seen.forgetOlder();
      if (nowNs >= forgetNs + ECHO_NS) {
        seen.clear();
      }
      forgetNs = nowNs + ECHO_NS;
    }
    long sequence = Packet.sequence(packet);
    for (int at = Packet.FIRST_AT; at < packet.length; at = Packet.after(packet, at)) {
      int length = Packet.lengthAt(packet, at);
      int content = ByteBuffer.wrap(packet, at, length).hashCode() ^ Packet.session(packet);
      long key = (sequence++ << 32) | Integer.toUnsignedLong(content);
      if (seen.get(key) == null) {
        seen.put(key, true);
        read(packet, at, length);
      }
    }
  }

  private void read(byte[] bytes, int at, int length) {
    messages.increment();
    char type = length >= 2 && bytes[at] == 'c' ? Wire.code(bytes, at + 1) : '?';
    if (type != 'd' && type != 'g') {
      unknownMessages.add(OTHER_MARKETS.indexOf(type) < 0 ? 1 : 0);
      return;
    }
    CatalogEntry entry;
    try {
      entry =
          type == 'd'
              ? CatalogEntry.ofContract(market, bytes, at, length)
              : CatalogEntry.ofStrategy(market, bytes, at, length);
    } catch (IllegalArgumentException e) {
      sink.refuse("message c" + type + " " + e.getMessage());
      return;
    }
    char subtype = Wire.code(bytes, at + 21);
    if (!Codes.isBlank(subtype) && (type == 'd' ? "CP" : "REF").indexOf(subtype) < 0) {
      unknownCodes.increment();
    }
    directory.define(entry);
  }
}
