package dev.lonja.internal.capture;

import static dev.lonja.internal.capture.Reading.bytes;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.HexFormat;

/** Writes packets and capture files. The packet at index i is captured at i and a half seconds. */
final class Frames {
  static final int RAW = 101;

  private Frames() {}

  static byte[] udp(String payload) {
    ByteBuffer header = ByteBuffer.allocate(8).putInt(12121).putChar((char) (8 + payload.length()));
    return join(header.array(), bytes(payload));
  }

  static byte[] tcp(int port, int sequence, boolean syn, String payload) {
    ByteBuffer header = ByteBuffer.allocate(20).putInt(port).putInt(sequence).putInt(0);
    header.put((byte) 0x50).put((byte) (syn ? 0x02 : 0x10));
    return ipv4(6, 0, join(header.array(), bytes(payload)));
  }

  static byte[] ipv4(int protocol, int fragmentField, byte[] payload) {
    ByteBuffer header = ByteBuffer.allocate(20).putInt(0x45000000 + 20 + payload.length);
    header.putInt(fragmentField).putInt(protocol << 16).putInt(0x7f000001).putInt(0x7f000001);
    return join(header.array(), payload);
  }

  static byte[] ipv6(int next, byte[] payload) {
    ByteBuffer header = ByteBuffer.allocate(40).putInt(0x60000000);
    return join(header.putInt(payload.length << 16 | next << 8).array(), payload);
  }

  static byte[] pcap(int linkType, byte[]... frames) {
    return pcap(ByteOrder.LITTLE_ENDIAN, false, linkType, frames);
  }

  static byte[] pcap(ByteOrder order, boolean nanoseconds, int linkType, byte[]... frames) {
    ByteBuffer file = ByteBuffer.allocate(1 << 16).order(order);
    file.putInt(nanoseconds ? 0xa1b23c4d : 0xa1b2c3d4).putShort((short) 2).putShort((short) 4);
    file.putLong(0).putInt(65535).putInt(linkType);
    for (int i = 0; i < frames.length; i++) {
      file.putInt(i).putInt(nanoseconds ? 500_000_000 : 500_000);
      file.putInt(frames[i].length).putInt(frames[i].length).put(frames[i]);
    }
    return Arrays.copyOf(file.array(), file.position());
  }

  static byte[] pcapng(ByteOrder order, int resolution, long ticksPerSecond, byte[] frame) {
    ByteBuffer file = ByteBuffer.allocate(1 << 16).order(order);
    file.putInt(0x0a0d0d0a).putInt(28).putInt(0x1a2b3c4d).putShort((short) 1).putShort((short) 0);
    file.putLong(-1).putInt(28);
    file.putInt(1).putInt(28).putShort((short) RAW).putShort((short) 0).putInt(0);
    file.putShort((short) 9).putShort((short) 1).put(new byte[] {(byte) resolution, 0, 0, 0});
    file.putInt(28);
    file.putInt(5).putInt(16).putInt(0).putInt(16);
    int padded = (frame.length + 3) / 4 * 4;
    file.putInt(6).putInt(32 + padded).putInt(0).putInt(0).putInt((int) (ticksPerSecond / 2));
    file.putInt(frame.length).putInt(frame.length).put(Arrays.copyOf(frame, padded));
    file.putInt(32 + padded);
    return Arrays.copyOf(file.array(), file.position());
  }

  static byte[] hex(String digits) {
    return HexFormat.of().parseHex(digits.replace(" ", ""));
  }

  static byte[] join(byte[] first, byte[] second) {
    return ByteBuffer.allocate(first.length + second.length).put(first).put(second).array();
  }
}
