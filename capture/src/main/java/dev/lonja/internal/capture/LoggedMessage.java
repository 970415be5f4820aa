package dev.lonja.internal.capture;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lonja.internal.connector.Limits;
import dev.lonja.internal.model.Times;
import java.time.DateTimeException;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.temporal.ChronoField;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A FIX message as it was on the wire, as far as a log lets that be known.
 *
 * @param text one character for each byte, with SOH after each field
 * @param damage why its length or checksum is wrong, or null if they are right
 */
record LoggedMessage(String text, @Nullable String damage) {
  private static final String SOH = "\u0001";
  private static final int TRAILER_BYTES = 7;
  private static final Pattern HEAD = Pattern.compile("8=[^\u0001]+\u00019=(\\d{1,12})\u0001");
  private static final Pattern TRAILER = Pattern.compile("\u000110=(\\d{3})\u0001");
  private static final DateTimeFormatter TIMESTAMP =
      new DateTimeFormatterBuilder()
          .appendPattern("uuuuMMdd-HH:mm:ss")
          .appendFraction(ChronoField.NANO_OF_SECOND, 0, 9, true)
          .toFormatter(Locale.ROOT);

  /**
   * Undoes what logging did to a message that ends with its checksum's digits. The separator may
   * also occur within a value, and Latin-1 may have become UTF-8: the checksum tells which it is.
   */
  static LoggedMessage restore(String logged, String separator) {
    LoggedMessage plain = checked(logged.replace(separator, SOH) + SOH);
    if (plain.damage == null) {
      return plain;
    }
    String sparing = logged.replaceAll(Pattern.quote(separator) + "(?=\\d+=)", SOH) + SOH;
    for (String reading : List.of(sparing, asLatin1(plain.text), asLatin1(sparing))) {
      if (damageOf(reading) == null) {
        return new LoggedMessage(reading, null);
      }
    }
    return plain;
  }

  byte[] bytes() {
    return text.getBytes(ISO_8859_1);
  }

  /** The first value of a tag, or an empty string. */
  String value(int tag) {
    String key = SOH + tag + "=";
    int at = text.indexOf(key);
    return at < 0 ? "" : text.substring(at + key.length(), text.indexOf(SOH, at + 1));
  }

  /** The same for both directions of a session. */
  String sessionKey() {
    String sender = value(49) + SOH + value(50);
    String target = value(56) + SOH + value(57);
    String parties = sender.compareTo(target) < 0 ? sender + SOH + target : target + SOH + sender;
    return text.substring(0, text.indexOf(SOH) + 1) + parties;
  }

  long sendingTimeNs() {
    try {
      return Times.of(LocalDateTime.parse(value(52), TIMESTAMP).toInstant(ZoneOffset.UTC));
    } catch (DateTimeException | ArithmeticException e) {
      return Times.NONE;
    }
  }

  /** The message with a length and checksum that are right for what it now holds. */
  LoggedMessage resealed() {
    Matcher head = HEAD.matcher(text);
    if (!head.lookingAt() || head.end() > text.length() - TRAILER_BYTES) {
      return this;
    }
    String body = text.substring(head.end(), text.length() - TRAILER_BYTES);
    String summed = text.substring(0, head.start(1)) + body.length() + SOH + body;
    return checked(summed + "10=" + checksum(summed, summed.length()) + SOH);
  }

  /** Holds none of the fields, as one of them may be a password. */
  @Override
  public String toString() {
    return "a FIX message of " + text.length() + " bytes";
  }

  private static LoggedMessage checked(String text) {
    return new LoggedMessage(text, damageOf(text));
  }

  private static String asLatin1(String text) {
    return new String(text.getBytes(ISO_8859_1), UTF_8);
  }

  private static @Nullable String damageOf(String text) {
    if (text.length() > Limits.MESSAGE_BYTES) {
      return "the message has no end within the limit of " + Limits.MESSAGE_BYTES + " bytes";
    }
    Matcher head = HEAD.matcher(text);
    if (!head.lookingAt()) {
      return "BodyLength (9) is not a number";
    }
    int bodyEnd = text.length() - TRAILER_BYTES;
    Matcher trailer = TRAILER.matcher(text).region(bodyEnd - 1, text.length());
    if (!trailer.matches()) {
      return "the message is cut short: it has no CheckSum (10)";
    }
    int actual = bodyEnd - head.end();
    if (Long.parseLong(head.group(1)) != actual) {
      return "BodyLength (9) is " + head.group(1) + ", but the body has " + actual + " bytes";
    }
    String sum = checksum(text, bodyEnd);
    return sum.equals(trailer.group(1))
        ? null
        : "CheckSum (10) is " + trailer.group(1) + ", but the bytes add up to " + sum;
  }

  private static String checksum(String text, int end) {
    int sum = 0;
    for (int i = 0; i < end; i++) {
      sum += text.charAt(i);
    }
    return Integer.toString(1000 + (sum & 0xff)).substring(1);
  }
}
