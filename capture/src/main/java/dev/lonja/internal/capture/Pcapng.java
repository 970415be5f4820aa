package dev.lonja.internal.capture;

import dev.lonja.internal.model.Times;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;

/** The pcapng format: sections in either byte order, each interface with its own clock. */
final class Pcapng implements Container {
  static final int SECTION = 0x0a0d0d0a;

  private static final int INTERFACE = 1;
  private static final int OLD_PACKET = 2;
  private static final int SIMPLE_PACKET = 3;
  private static final int ENHANCED_PACKET = 6;
  private static final int BYTE_ORDER_MARK = 0x1a2b3c4d;
  private static final int FRAMING_BYTES = 12;
  private static final int PACKET_HEADER_BYTES = 20;
  private static final int OPTION_RESOLUTION = 9;
  private static final int OPTION_OFFSET = 14;
  private static final int MAX_INTERFACES = 4096;

  private record Interface(int linkType, BigInteger ticksPerSecond, long offsetSeconds) {
    long timeNs(long ticks) {
      BigInteger scaled = BigInteger.valueOf(ticks).multiply(BigInteger.valueOf(Times.SECOND));
      return scaled.divide(ticksPerSecond).longValue() + offsetSeconds * Times.SECOND;
    }
  }

  private final BufferedInputStream in;
  private final Packets packets;
  private final List<Interface> interfaces = new ArrayList<>();
  private ByteOrder order = ByteOrder.BIG_ENDIAN;

  Pcapng(BufferedInputStream in, Packets packets) {
    this.in = in;
    this.packets = packets;
  }

  @Override
  public void read() throws IOException {
    while (!Formats.isAtEnd(in)) {
      ByteBuffer header = Formats.readFully(in, 8, order);
      int type = header.getInt(0);
      if (type == SECTION) {
        boolean big = Formats.magic(in) == BYTE_ORDER_MARK;
        order = big ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN;
        interfaces.clear();
      }
      int length = header.order(order).getInt(4);
      if (length < FRAMING_BYTES || length % 4 != 0) {
        throw new DamagedFileException("a block has the impossible length " + length);
      }
      readBlock(type, length - FRAMING_BYTES);
      if (Formats.readFully(in, 4, order).getInt() != length) {
        throw new DamagedFileException("a block's two lengths differ");
      }
    }
  }

  @Override
  public Place place() {
    return packets.nextPlace();
  }

  @Override
  public void finish() {
    packets.finish();
  }

  private void readBlock(int type, int length) throws IOException {
    switch (type) {
      case INTERFACE -> readInterface(body(length, 8));
      case SIMPLE_PACKET -> {
        ByteBuffer body = body(length, 4);
        int captured = (int) Math.min(length - 4, Integer.toUnsignedLong(body.getInt(0)));
        packets.accept(numbered(0).linkType, body.slice(4, captured), Times.NONE);
      }
      case OLD_PACKET, ENHANCED_PACKET -> {
        ByteBuffer body = body(length, PACKET_HEADER_BYTES);
        readPacket(numbered(type == OLD_PACKET ? body.getShort(0) : body.getInt(0)), body);
      }
      default -> in.skipNBytes(length);
    }
  }

  private ByteBuffer body(int length, int shortest) throws IOException {
    if (length < shortest) {
      throw new DamagedFileException("a block is too short for its type");
    }
    return Formats.readFully(in, Packets.checkLength(length), order);
  }

  private void readInterface(ByteBuffer body) throws IOException {
    BigInteger ticksPerSecond = BigInteger.TEN.pow(6);
    long offsetSeconds = 0;
    for (int at = 8; at + 4 < body.limit(); ) {
      int code = body.getChar(at);
      int length = body.getChar(at + 2);
      if (code == OPTION_RESOLUTION && length == 1) {
        byte power = body.get(at + 4);
        ticksPerSecond = (power < 0 ? BigInteger.TWO : BigInteger.TEN).pow(power & 0x7f);
      } else if (code == OPTION_OFFSET && length == 8 && at + 12 <= body.limit()) {
        offsetSeconds = body.getLong(at + 4);
      }
      at += 4 + (length + 3) / 4 * 4;
    }
    if (interfaces.size() == MAX_INTERFACES) {
      throw new DamagedFileException("it has more than " + MAX_INTERFACES + " interfaces");
    }
    interfaces.add(new Interface(body.getChar(0), ticksPerSecond, offsetSeconds));
  }

  private void readPacket(Interface source, ByteBuffer body) throws IOException {
    long ticks = (long) body.getInt(4) << 32 | Integer.toUnsignedLong(body.getInt(8));
    int captured = body.getInt(12);
    if (captured < 0 || captured > body.limit() - PACKET_HEADER_BYTES) {
      throw new DamagedFileException("a packet is longer than its block");
    }
    packets.accept(
        source.linkType, body.slice(PACKET_HEADER_BYTES, captured), source.timeNs(ticks));
  }

  private Interface numbered(int index) throws IOException {
    if (index < 0 || index >= interfaces.size()) {
      throw new DamagedFileException("a packet is of interface " + index + ", which is undefined");
    }
    return interfaces.get(index);
  }
}
