package dev.lonja.internal.capture;

import dev.lonja.internal.model.Times;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** The classic libpcap format, in either byte order, with micro- or nanoseconds. */
final class Pcap implements Container {
  private static final int MICROSECONDS = 0xa1b2c3d4;
  private static final int NANOSECONDS = 0xa1b23c4d;
  private static final int FILE_HEADER_BYTES = 24;
  private static final int RECORD_HEADER_BYTES = 16;

  private final BufferedInputStream in;
  private final Packets packets;

  Pcap(BufferedInputStream in, Packets packets) {
    this.in = in;
    this.packets = packets;
  }

  static boolean isMagic(int magic) {
    return isNative(magic) || isNative(Integer.reverseBytes(magic));
  }

  @Override
  public void read() throws IOException {
    ByteOrder order = isNative(Formats.magic(in)) ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN;
    ByteBuffer file = Formats.readFully(in, FILE_HEADER_BYTES, order);
    long fractionNs = file.getInt(0) == NANOSECONDS ? 1 : 1000;
    int linkType = file.getInt(20) & 0xffff;
    while (!Formats.isAtEnd(in)) {
      ByteBuffer header = Formats.readFully(in, RECORD_HEADER_BYTES, order);
      long timeNs =
          Integer.toUnsignedLong(header.getInt(0)) * Times.SECOND
              + Integer.toUnsignedLong(header.getInt(4)) * fractionNs;
      int length = Packets.checkLength(header.getInt(8));
      packets.accept(linkType, Formats.readFully(in, length, order), timeNs);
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

  private static boolean isNative(int magic) {
    return magic == MICROSECONDS || magic == NANOSECONDS;
  }
}
