package dev.lonja.internal.simulator.fix;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Cuts a client's bytes into messages, and checks their length and checksum. */
final class Framer {
  private static final int MAX_LENGTH_BYTES = 4096;
  private static final int TRAILER_BYTES = 7;
  private static final Pattern START = Pattern.compile("8=FIX[T.0-9]{4,5}\u00019=(\\d{1,9})\u0001");

  private final StringBuilder pending = new StringBuilder();

  void add(byte[] bytes) {
    pending.append(new String(bytes, ISO_8859_1));
  }

  /** The next whole message, or null until more bytes come. After a refusal the stream is lost. */
  @Nullable Request next() throws SessionRefusal {
    Matcher start = START.matcher(pending);
    if (!start.lookingAt()) {
      SessionRefusal.unless(start.hitEnd(), "A message must start with BeginString and BodyLength");
      return null;
    }
    int trailer = start.end() + Integer.parseInt(start.group(1));
    int length = trailer + TRAILER_BYTES;
    SessionRefusal.unless(length <= MAX_LENGTH_BYTES, "A message may not exceed 4096 bytes");
    if (pending.length() < length) {
      return null;
    }
    String message = pending.substring(0, length);
    pending.delete(0, length);
    SessionRefusal.unless(
        message.endsWith(Body.SOH + trailer(message.substring(0, trailer))),
        "BodyLength or CheckSum is wrong");
    return Request.parse(message);
  }

  /** The whole message around fields that begin with tag 35. */
  static byte[] frame(String beginString, String fields) {
    String message = "8=" + beginString + Body.SOH + "9=" + fields.length() + Body.SOH + fields;
    return (message + trailer(message)).getBytes(ISO_8859_1);
  }

  private static String trailer(String message) {
    int sum = 0;
    for (int i = 0; i < message.length(); i++) {
      sum += message.charAt(i);
    }
    return "10=" + Stamps.padded(sum & 0xFF, 1_000) + Body.SOH;
  }
}
