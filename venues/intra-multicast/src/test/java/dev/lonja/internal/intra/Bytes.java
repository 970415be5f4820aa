package dev.lonja.internal.intra;

import dev.lonja.internal.testkit.FeedRig;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.HexFormat;

/**
 * INTRA's packets and messages, laid out field by field as the specification's tables have them.
 */
final class Bytes {
  static final long TIME_MS = FeedRig.START.toEpochMilli();

  private Bytes() {}

  static byte[] packet(int group, int session, long sequence, byte[]... messages) {
    int length = 17 + Arrays.stream(messages).mapToInt(message -> 2 + message.length).sum();
    ByteBuffer out = ByteBuffer.allocate(length).putShort((short) length);
    out.put((byte) messages.length).put((byte) group).put((byte) session);
    out.putInt((int) sequence).putLong(TIME_MS);
    for (byte[] message : messages) {
      out.putShort((short) message.length).put(message);
    }
    return out.array();
  }

  static byte[] hex(String digits) {
    return HexFormat.of().parseHex(digits.replaceAll("\\s", ""));
  }

  static byte[] bids(int number, String levels) {
    return depth(number, 0, levels);
  }

  static byte[] asks(int number, String levels) {
    return depth(number, 1, levels);
  }

  static byte[] status(int number, char code) {
    return filled(begin('4', number, 6).put((byte) code));
  }

  static byte[] cancel(int number, int trade) {
    return filled(begin('H', number, 9).putInt(trade));
  }

  static byte[] trade(int number, int trade, int volume, String price) {
    return trade(number, trade, volume, price, 'O', 0, ' ');
  }

  static byte[] trade(
      int number, int trade, int volume, String price, char how, int parent, char leg) {
    ByteBuffer out = begin('Q', number, 44).putLong(TIME_MS).putInt(volume).putLong(raw(price));
    out.put((byte) how).putInt(trade).put((byte) 'C').putLong(raw(price) * volume);
    return filled(out.putInt(parent).put((byte) leg));
  }

  static byte[] systemEvent(char event, char market) {
    return systemEvent(event, market, 0);
  }

  static byte[] systemEvent(char event, char market, long endingMs) {
    ByteBuffer out = begin('S', 0, 23).put((byte) event).put((byte) market);
    return filled(out.putLong(0).putLong(endingMs));
  }

  static byte[] openInterest(int number, int raw) {
    return filled(begin('I', number, 9).putInt(raw));
  }

  /** An {@code R} whose previous settlement, open, high, low and last are all this price. */
  static byte[] prices(int number, String price) {
    ByteBuffer out = begin('R', number, 45);
    while (out.hasRemaining()) {
      out.putLong(raw(price));
    }
    return filled(out);
  }

  static byte[] settlement(int number, String price) {
    return filled(begin('M', number, 21).putLong(raw(price)).putLong(0));
  }

  /** A {@code cd} that expires on 19 March 2027; an option if it has a right. */
  static byte[] contract(int number, String root, String maturity, char right, String strikeCode) {
    ByteBuffer out = ByteBuffer.allocate(115).put(alpha("cd", 2)).putInt(number);
    out.put(alpha("FI", 2)).put(alpha(root, 7)).put(alpha(maturity, 6)).put((byte) right);
    out.putLong(right == ' ' ? 0 : raw("56000")).putLong(raw("5")).putLong(raw("55900"));
    out.putLong(midnight("2027-03-18")).putLong(midnight("2027-03-19")).putInt(1234).putInt(10);
    out.put(alpha("IPC-CME", 12)).put((byte) '0').put(alpha(strikeCode, 6)).put(alpha("FFICSX", 6));
    return filled(out.put(alpha("", 20)));
  }

  static byte[] future(int number, String root, String maturity) {
    return contract(number, root, maturity, ' ', "");
  }

  static byte[] strategy(
      int number, String root, String maturity, char type, int sold, int bought) {
    ByteBuffer out = ByteBuffer.allocate(76).put(alpha("cg", 2)).putInt(number);
    out.put(alpha("ES", 2)).put(alpha(root, 7)).put(alpha(maturity, 6)).put((byte) type);
    out.putLong(raw("0.25")).putLong(midnight("2027-03-18")).putLong(midnight("2027-03-19"));
    return filled(out.putInt(sold).putInt(bought).put((byte) 28).put((byte) 13).put(alpha("", 20)));
  }

  static byte[] loginResponse(char status) {
    return new byte[] {'&', (byte) status};
  }

  static byte[] replayResponse(long first, int quantity, char status) {
    ByteBuffer out = ByteBuffer.allocate(9).put((byte) '*').put((byte) 19).putInt((int) first);
    return filled(out.putShort((short) quantity).put((byte) status));
  }

  static byte[] snapshotResponse(int messages, char status) {
    return filled(begin('+', messages, 7).put((byte) status).put((byte) 2));
  }

  static byte[] snapshotComplete(long asOf) {
    return snapshotComplete(asOf, 2);
  }

  static byte[] snapshotComplete(long asOf, int type) {
    return filled(begin('?', (int) asOf, 7).put((byte) 19).put((byte) type));
  }

  private static byte[] depth(int number, int side, String levels) {
    String[] each = levels.isEmpty() ? new String[0] : levels.split(" ", -1);
    ByteBuffer out = begin('1', number, 7 + 14 * each.length);
    out.put((byte) side).put((byte) each.length);
    for (String level : each) {
      String[] parts = level.split("@", -1);
      out.putLong(raw(parts[1])).putShort((short) 1).putInt(Integer.parseInt(parts[0]));
    }
    return filled(out);
  }

  private static ByteBuffer begin(char type, int number, int length) {
    return ByteBuffer.allocate(length).put((byte) type).putInt(number);
  }

  private static byte[] filled(ByteBuffer out) {
    byte[] bytes = new byte[out.capacity()];
    out.flip().get(bytes);
    return bytes;
  }

  private static long raw(String price) {
    return new BigDecimal(price).movePointRight(8).longValueExact();
  }

  private static long midnight(String day) {
    return LocalDate.parse(day).atStartOfDay(ZoneId.of("America/Mexico_City")).toEpochSecond()
        * 1000;
  }

  private static byte[] alpha(String text, int length) {
    return (text + " ".repeat(length - text.length())).getBytes(StandardCharsets.ISO_8859_1);
  }
}
