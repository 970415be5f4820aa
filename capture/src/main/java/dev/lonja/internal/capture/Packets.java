package dev.lonja.internal.capture;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.BitSet;
import java.util.HexFormat;

/** Takes captured frames apart, down to UDP datagrams and TCP segments. */
final class Packets implements Origin {
  private static final int MAX_RECORD_BYTES = 1 << 20;
  private static final int IPV4_HEADER_BYTES = 20;
  private static final int IPV6_HEADER_BYTES = 40;
  private static final int UDP_HEADER_BYTES = 8;
  private static final int TCP = 6;
  private static final int UDP = 17;
  private static final int IPV6_HOP_BY_HOP = 0;
  private static final int IPV6_ROUTING = 43;
  private static final int IPV6_FRAGMENT = 44;
  private static final int IPV6_OPTIONS = 60;

  private final Flows flows;
  private final Problems problems;
  private final TcpStreams streams;
  private final Fragments fragments = new Fragments();
  private final BitSet unsupportedLinks = new BitSet();
  private long number;
  private long timeNs;
  private boolean warnedOfSnapLength;

  Packets(Flows flows, Problems problems) {
    this.flows = flows;
    this.problems = problems;
    streams = new TcpStreams(flows, problems);
  }

  static int checkLength(int length) throws DamagedFileException {
    if (length < 0 || length > MAX_RECORD_BYTES) {
      throw new DamagedFileException(
          "a record has the impossible length " + Integer.toUnsignedString(length));
    }
    return length;
  }

  void accept(int linkType, ByteBuffer frame, long capturedNs) {
    number++;
    timeNs = capturedNs;
    streams.expire(capturedNs);
    int at = LinkLayer.ipOffset(linkType, frame.order(ByteOrder.BIG_ENDIAN));
    if (at == LinkLayer.UNSUPPORTED && !unsupportedLinks.get(linkType)) {
      unsupportedLinks.set(linkType);
      problems.error(
          place(), "link type " + linkType + " is not Ethernet, Linux cooked, loopback or raw IP");
    }
    int length = at < 0 ? 0 : frame.limit() - at;
    if (length >= IPV4_HEADER_BYTES && frame.get(at) >> 4 == 4) {
      onIpv4(frame.slice(at, length));
    } else if (length >= IPV6_HEADER_BYTES && frame.get(at) >> 4 == 6) {
      onIpv6(frame.slice(at, length));
    } else {
      flows.passOver();
    }
  }

  void finish() {
    streams.finish();
  }

  @Override
  public Place place() {
    return Place.packet(number);
  }

  @Override
  public long timeNs() {
    return timeNs;
  }

  Place nextPlace() {
    return Place.packet(number + 1);
  }

  private void onIpv4(ByteBuffer ip) {
    int start = (ip.get(0) & 0xf) * 4;
    int declared = ip.getChar(2); // 0 where the network card is left to cut up segments.
    int end = endOf(ip, declared == 0 ? ip.limit() : declared);
    if (start < IPV4_HEADER_BYTES || start > end) {
      flows.passOver();
      return;
    }
    String hosts = hex(ip, 12, 8);
    int protocol = ip.get(9) & 0xff;
    int flags = ip.getChar(6);
    int offset = (flags & 0x1fff) * 8;
    boolean more = (flags & 0x2000) != 0;
    ByteBuffer payload = ip.slice(start, end - start);
    if (offset > 0 || more) {
      payload = fragments.add(hosts + hex(ip, 4, 2) + protocol, offset, more, payload, timeNs);
    }
    if (payload != null) {
      onTransport(protocol, hosts, payload);
    }
  }

  private void onIpv6(ByteBuffer ip) {
    int declared = ip.getChar(4);
    int end = endOf(ip, declared == 0 ? ip.limit() : IPV6_HEADER_BYTES + declared);
    String hosts = hex(ip, 8, 32);
    int next = ip.get(6) & 0xff;
    int at = IPV6_HEADER_BYTES;
    while (at + 8 <= end
        && (next == IPV6_HOP_BY_HOP || next == IPV6_ROUTING || next == IPV6_OPTIONS)) {
      next = ip.get(at) & 0xff;
      at += 8 + (ip.get(at + 1) & 0xff) * 8;
    }
    if (at + 8 > end) {
      flows.passOver();
    } else if (next == IPV6_FRAGMENT) {
      int flags = ip.getChar(at + 2);
      ByteBuffer piece = ip.slice(at + 8, end - at - 8);
      String key = hosts + hex(ip, at + 4, 4);
      ByteBuffer whole = fragments.add(key, flags & 0xfff8, (flags & 1) != 0, piece, timeNs);
      if (whole != null) {
        onTransport(ip.get(at) & 0xff, hosts, whole);
      }
    } else {
      onTransport(next, hosts, ip.slice(at, end - at));
    }
  }

  private int endOf(ByteBuffer ip, int declared) {
    if (declared > ip.limit() && !warnedOfSnapLength) {
      warnedOfSnapLength = true;
      problems.warning(place(), "packets were cut short as they were captured: use tcpdump -s 0");
    }
    return Math.min(declared, ip.limit());
  }

  private void onTransport(int protocol, String hosts, ByteBuffer payload) {
    if (protocol == UDP && payload.limit() >= UDP_HEADER_BYTES) {
      byte[] datagram = new byte[payload.limit() - UDP_HEADER_BYTES];
      payload.get(UDP_HEADER_BYTES, datagram);
      flows.onDatagram(hosts + hex(payload, 2, 2), datagram, place(), timeNs);
    } else if (protocol == TCP && payload.limit() >= TcpStreams.HEADER_BYTES) {
      streams.accept(hosts + hex(payload, 0, 4), payload, place(), timeNs);
    } else {
      flows.passOver();
    }
  }

  private static String hex(ByteBuffer buffer, int at, int count) {
    int from = buffer.arrayOffset() + at;
    return HexFormat.of().formatHex(buffer.array(), from, from + count);
  }
}
