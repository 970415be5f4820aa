package dev.lonja.internal.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.lonja.internal.fix.testkit.Fix;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;

/** One short session of each venue, written out from its specification, and captures of them. */
final class Recordings {
  /** The link layers, each with the bytes that stand before an IPv4 header. */
  enum Link {
    ETHERNET(1, "020000000001 020000000002 0800"),
    VLAN(1, "020000000001 020000000002 8100 0064 0800"),
    COOKED(113, "0000 0001 0006 0200000000020000 0800"),
    COOKED_2(276, "0800 0000 00000001 0001 00 06 0200000000020000");

    final int type;
    final String header;

    Link(int type, String header) {
      this.type = type;
      this.header = header;
    }
  }

  static final String PASSWORD = "s3cr3tPw";
  private static final long START_S = 1_799_766_000L;
  private static final int SEGMENT_BYTES = 61;

  private Recordings() {}

  /** A session in both directions: a book of 5@100.25 | 10@101, then a trade of 4@101. */
  static List<byte[]> fix(String type) {
    String logon = "A|98=0|108=30";
    String login = logon + "|553=USER|554=" + PASSWORD;
    String book = "|268=2|269=0|270=100.25|271=5|269=1|270=101|271=10";
    return switch (type) {
      case "meffgate" ->
          session(
              "FIXT.1.1",
              "BMEX",
              ">" + login + "|1137=9|1408=M5.4|58=Lonja",
              logon + "|1137=9|1408=M5.4",
              ">V|262=1|263=1|264=0|267=1|269=0|146=1|55=[N/A]",
              "y|1180=S|1181=1|146=1|55=FIBXH7|461=FFICSX|15=EUR|58=Futuro España",
              "W|1180=S|1181=2|55=FIBXH7" + book,
              "W|1180=S|1181=2|55=FIBXH7|268=1|269=B|271=0",
              "W|1180=S|1181=3|55=FIBXH7|268=2|269=2|270=101|271=4|880=T1|269=B|271=4");
      case "fix42" ->
          session(
              "FIX.4.2",
              "BROKER",
              ">" + login,
              logon,
              ">V|262=1|263=1|264=0|267=1|269=0|146=1|55=ABC",
              "W|55=ABC|387=0" + book,
              "W|55=ABC|387=4|268=1|269=2|270=101|271=4");
      default ->
          session(
              "FIX.4.4",
              "XEMD",
              ">" + login,
              logon,
              type.equals("mexfix") ? ">x|320=1|559=1|55=[N/A]|5682=Y" : "BD|937=1|936=1|928=1",
              "y|320=1|560=0|146=1|55=IPC MR27|461=FXXXSX|107=Futuro México",
              "W|55=IPC MR27" + book,
              "W|55=IPC MR27|268=1|269=B|271=0",
              "W|55=IPC MR27|268=2|269=2|270=101|271=4|269=B|271=4");
    };
  }

  /** The same book and trade for INTRA's instrument 7, one message in each datagram. */
  static List<byte[]> intra() {
    String time = "%016x".formatted(START_S * 1000);
    List<String> messages =
        List.of(
            "31 00000007 00 01 0000000255895c40 0001 00000005",
            "31 00000007 01 01 000000025a01c500 0001 0000000a",
            "51 00000007 %s 00000004 000000025a01c500 4f 00000001 43 0000000968071400 00000000 20"
                .formatted(time));
    List<byte[]> datagrams = new ArrayList<>();
    for (String message : messages) {
      int length = hex(message).length;
      String head = "%04x 01 13 01 %08x %s %04x";
      datagrams.add(hex(head.formatted(19 + length, datagrams.size() + 1, time, length) + message));
    }
    return datagrams;
  }

  /** IP packets with these datagrams, each on line A and then on line B. */
  static List<byte[]> udp(List<byte[]> datagrams) {
    List<byte[]> packets = new ArrayList<>();
    for (byte[] datagram : datagrams) {
      for (int port : List.of(12121, 12122)) {
        packets.add(ip(17, "0001 %04x %04x 0000".formatted(port, 8 + datagram.length), datagram));
      }
    }
    return packets;
  }

  /** IP packets in which messages are cut up, and their pieces come reversed and then again. */
  static List<byte[]> tcp(List<byte[]> messages, int port) {
    List<String> ports = List.of("%04x 0001".formatted(port), "0001 %04x".formatted(port));
    int[] next = {1, 1};
    List<byte[]> packets = new ArrayList<>();
    ports.forEach(
        pair -> packets.add(ip(6, pair + "00000000 00000000 5002 ffff 00000000", hex(""))));
    for (byte[] message : messages) {
      int way = new String(message, ISO_8859_1).contains("49=US") ? 1 : 0;
      List<byte[]> pieces = new ArrayList<>();
      for (int at = 0; at < message.length; at += SEGMENT_BYTES) {
        byte[] data = Arrays.copyOfRange(message, at, Math.min(message.length, at + SEGMENT_BYTES));
        String rest = "%08x 00000000 5010 ffff 00000000".formatted(next[way] + at);
        pieces.add(ip(6, ports.get(way) + rest, data));
      }
      next[way] += message.length;
      Collections.reverse(pieces);
      packets.addAll(pieces);
      packets.add(pieces.get(0));
    }
    return packets;
  }

  static byte[] pcap(Link link, List<byte[]> packets) {
    ByteArrayOutputStream file = new ByteArrayOutputStream();
    file.writeBytes(words(0xa1b2c3d4, 0x0004_0002, 0, 0, 65_535, link.type));
    for (byte[] packet : packets) {
      byte[] frame = join(hex(link.header), packet);
      file.writeBytes(join(words((int) START_S, 0, frame.length, frame.length), frame));
    }
    return file.toByteArray();
  }

  static byte[] pcapng(Link link, List<byte[]> packets) {
    ByteArrayOutputStream file = new ByteArrayOutputStream();
    file.writeBytes(words(0x0a0d0d0a, 28, 0x1a2b3c4d, 1, -1, -1, 28, 1, 20, link.type, 0, 20));
    long micros = START_S * 1_000_000;
    for (byte[] packet : packets) {
      byte[] frame = join(hex(link.header), packet);
      byte[] padded = Arrays.copyOf(frame, (frame.length + 3) / 4 * 4);
      int length = 32 + padded.length;
      file.writeBytes(
          words(6, length, 0, (int) (micros >> 32), (int) micros, frame.length, frame.length));
      file.writeBytes(join(padded, words(length)));
    }
    return file.toByteArray();
  }

  /** Messages that begin with {@code >} are the client's. */
  private static List<byte[]> session(String version, String venue, String... messages) {
    int[] sent = new int[2];
    List<byte[]> framed = new ArrayList<>();
    for (String message : messages) {
      boolean ours = message.startsWith(">");
      String[] parts = message.substring(ours ? 1 : 0).split("\\|", 2);
      String ids = ours ? "49=US|56=" + venue : "49=" + venue + "|56=US";
      String fields = "35=%s|%s|34=%d|52=20270112-15:00:00.000|%s";
      framed.add(
          Fix.frame(version, fields.formatted(parts[0], ids, ++sent[ours ? 1 : 0], parts[1])));
    }
    return framed;
  }

  private static byte[] ip(int protocol, String transport, byte[] data) {
    byte[] payload = join(hex(transport), data);
    String header = "4500 %04x 0000 4000 40 %02x 0000 7f000001 7f000001";
    return join(hex(header.formatted(20 + payload.length, protocol)), payload);
  }

  private static byte[] words(int... values) {
    ByteBuffer buffer = ByteBuffer.allocate(4 * values.length).order(ByteOrder.LITTLE_ENDIAN);
    Arrays.stream(values).forEach(buffer::putInt);
    return buffer.array();
  }

  private static byte[] join(byte[] first, byte[] second) {
    return ByteBuffer.allocate(first.length + second.length).put(first).put(second).array();
  }

  private static byte[] hex(String digits) {
    return HexFormat.of().parseHex(digits.replace(" ", ""));
  }
}
