package dev.lonja.internal.support;

import static java.util.Objects.requireNonNull;

import dev.lonja.internal.model.Times;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/**
 * Writes one feed's traffic as a pcap file of raw IPv4. The journal keeps no headers, so these are
 * made up: the venue's port is the link's number plus 10,000, and a link that was sent to is TCP.
 */
final class PacketCapture implements TrafficWriter {
  private static final int NANOSECOND_MAGIC = 0xa1b23c4d;
  private static final int RAW_IP = 101;
  private static final int VENUE = 0xc0000201;
  private static final int LONJA = 0xc0000202;
  private static final int FIRST_PORT = 10_000;
  private static final int OWN_PORT = 9_999;
  private static final int PORTS = 50_000;
  private static final int IP_BYTES = 20;
  private static final int TCP_BYTES = 20;
  private static final int UDP_BYTES = 8;
  private static final int LARGEST_SEGMENT_BYTES = 65_000;

  private final OutputStream out;
  private final long fromNs;

  /** For each TCP link, the next sequence number of what is received and of what is sent. */
  private final Map<Integer, int[]> streams = new HashMap<>();

  private int nextFirstSequence = 1;

  PacketCapture(OutputStream out, long fromNs) throws IOException {
    this.out = out;
    this.fromNs = fromNs;
    ByteBuffer header = ByteBuffer.allocate(24).putInt(NANOSECOND_MAGIC);
    header.putShort((short) 2).putShort((short) 4).putLong(0).putInt(1 << 16).putInt(RAW_IP);
    out.write(header.array());
  }

  @Override
  public void onOpened(int link) {
    streams.remove(link);
  }

  @Override
  public void onBytes(int link, boolean sent, byte[] bytes, long timeNs) throws IOException {
    if (sent && !streams.containsKey(link)) {
      int first = nextFirstSequence++;
      streams.put(link, new int[] {first, first});
      segment(link, true, true, new byte[0], timeNs);
      segment(link, false, true, new byte[0], timeNs);
    }
    if (!streams.containsKey(link)) {
      ByteBuffer packet = begin(link, false, UDP_BYTES, bytes);
      write(
          packet.putShort((short) (UDP_BYTES + bytes.length)).putShort((short) 0).put(bytes),
          timeNs);
      return;
    }
    for (int at = 0; at < bytes.length; at += LARGEST_SEGMENT_BYTES) {
      int end = Math.min(bytes.length, at + LARGEST_SEGMENT_BYTES);
      segment(link, sent, false, Arrays.copyOfRange(bytes, at, end), timeNs);
    }
  }

  private void segment(int link, boolean sent, boolean opens, byte[] data, long timeNs)
      throws IOException {
    int[] next = requireNonNull(streams.get(link));
    int own = sent ? 1 : 0;
    int flags = opens ? (sent ? 0x02 : 0x12) : 0x18; // SYN; SYN and ACK; PSH and ACK
    ByteBuffer packet = begin(link, sent, TCP_BYTES, data).putInt(next[own]).putInt(next[1 - own]);
    packet.put((byte) (TCP_BYTES << 2)).put((byte) flags).putShort((short) -1).putInt(0);
    next[own] += opens ? 1 : data.length;
    write(packet.put(data), timeNs);
  }

  /** The IP header and the ports. Checksums are left 0, as in a capture with offloading. */
  private static ByteBuffer begin(int link, boolean sent, int headerBytes, byte[] data) {
    int length = IP_BYTES + headerBytes + data.length;
    int port = FIRST_PORT + link % PORTS;
    return ByteBuffer.allocate(length)
        .putShort((short) 0x4500)
        .putShort((short) length)
        .putInt(0)
        .put((byte) 64)
        .put((byte) (headerBytes == TCP_BYTES ? 6 : 17))
        .putShort((short) 0)
        .putInt(sent ? LONJA : VENUE)
        .putInt(sent ? VENUE : LONJA)
        .putShort((short) (sent ? OWN_PORT : port))
        .putShort((short) (sent ? port : OWN_PORT));
  }

  private void write(ByteBuffer packet, long timeNs) throws IOException {
    if (timeNs >= fromNs) {
      ByteBuffer header = ByteBuffer.allocate(16);
      header.putInt((int) (timeNs / Times.SECOND)).putInt((int) (timeNs % Times.SECOND));
      out.write(header.putInt(packet.capacity()).putInt(packet.capacity()).array());
      out.write(packet.array(), packet.arrayOffset(), packet.capacity());
    }
  }
}
