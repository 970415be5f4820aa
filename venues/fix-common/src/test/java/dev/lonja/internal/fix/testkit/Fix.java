package dev.lonja.internal.fix.testkit;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.lonja.internal.model.Times;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Arrays;
import java.util.Set;
import java.util.stream.Collectors;

/** FIX messages as readable text, with {@code |} for the separator. It uses none of our codec. */
public final class Fix {
  private static final Set<String> ENVELOPE =
      Set.of("8", "9", "10", "34", "49", "50", "52", "56", "57", "122");
  private static final DateTimeFormatter TIMESTAMP =
      DateTimeFormatter.ofPattern("yyyyMMdd-HH:mm:ss.SSS").withZone(ZoneOffset.UTC);

  private Fix() {}

  /** Adds BeginString, BodyLength and CheckSum to fields such as {@code 35=0|34=7}. */
  public static byte[] frame(String beginString, String fields) {
    return sum("8=" + beginString + "|9=" + (fields.length() + 1) + "|" + fields + "|");
  }

  /** Adds only the CheckSum, to text that ends in a separator. */
  public static byte[] sum(String text) {
    int sum = text.replace('|', '\u0001').chars().sum() % 256;
    return bytes(text + "10=%03d|".formatted(sum));
  }

  /** The text as it is, right or wrong. */
  public static byte[] bytes(String text) {
    return text.replace('|', '\u0001').getBytes(ISO_8859_1);
  }

  public static String text(byte[] message) {
    return new String(message, ISO_8859_1).replace('\u0001', '|');
  }

  /** The message less its envelope, ids, number and times, as {@code 35=1|112=A}. */
  public static String body(String message) {
    return Arrays.stream(message.split("\\|"))
        .filter(field -> !ENVELOPE.contains(field.substring(0, field.indexOf('='))))
        .collect(Collectors.joining("|"));
  }

  /** The value of the first field with this tag, or null. */
  public static String field(String message, int tag) {
    return Arrays.stream(message.split("\\|"))
        .filter(field -> field.startsWith(tag + "="))
        .map(field -> field.substring(field.indexOf('=') + 1))
        .findFirst()
        .orElse(null);
  }

  public static String timestamp(long timeNs) {
    return TIMESTAMP.format(Times.toInstant(timeNs));
  }
}
