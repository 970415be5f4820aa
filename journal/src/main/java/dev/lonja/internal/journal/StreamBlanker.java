package dev.lonja.internal.journal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/**
 * Puts stars in the place of passwords in one direction of a TCP link, however it is cut into
 * reads. The end of a read that may be the start of a password is moved to the next read. A FIX
 * message's checksum is made to fit the stars, so that it still reads and gives nothing away.
 */
final class StreamBlanker {
  private static final char SOH = '\u0001';
  private static final List<String> SECRET_TAGS = List.of(SOH + "554=", SOH + "925=");
  private static final String CHECKSUM_TAG = SOH + "10=";
  private static final int CHECKSUM_DIGITS = 3;
  private static final int CONTEXT_BYTES = 8;

  private final List<String> secrets;

  /** The last bytes that were given out, as they came, and then those held back. */
  private String carried = "";

  private int given;

  /** The places in what is carried that are known to be secret. */
  private BitSet known = new BitSet();

  private boolean isFix;
  private boolean inSecretField;
  private int checksumError;

  StreamBlanker(List<String> secrets) {
    this.secrets = secrets;
  }

  /** The bytes to record for a read. The read itself is not changed. */
  byte[] blank(byte[] read) {
    String text = carried.concat(new String(read, ISO_8859_1));
    isFix = isFix || text.contains("8=FIX");
    BitSet secret = findSecrets(text);
    int end = Math.max(given, text.length() - doubtfulEnd(text));
    byte[] blanked = read;
    if (!secret.isEmpty() || checksumError != 0 || end - given != read.length || held() > 0) {
      byte[] bytes = text.getBytes(ISO_8859_1);
      end = overwrite(text, bytes, secret, end);
      blanked = Arrays.copyOfRange(bytes, given, end);
    }
    int keptFrom = Math.max(0, end - CONTEXT_BYTES);
    carried = text.substring(keptFrom);
    known = secret.get(keptFrom, text.length());
    given = end - keptFrom;
    return blanked;
  }

  private int held() {
    return carried.length() - given;
  }

  private BitSet findSecrets(String text) {
    BitSet secret = known;
    for (String password : secrets) {
      for (int at = text.indexOf(password); at >= 0; at = text.indexOf(password, at + 1)) {
        secret.set(at, at + password.length());
      }
    }
    if (inSecretField) {
      markField(text, carried.length(), secret);
    }
    for (String tag : isFix ? SECRET_TAGS : List.<String>of()) {
      // Nearly every read lacks the tag, and its first digit is far rarer than the separator.
      String rest = tag.substring(1);
      for (int at = text.indexOf(rest, 1); at >= 0; at = text.indexOf(rest, at + 1)) {
        if (text.charAt(at - 1) == SOH) {
          markField(text, at + rest.length(), secret);
        }
      }
    }
    return secret;
  }

  private void markField(String text, int from, BitSet secret) {
    int end = text.indexOf(SOH, from);
    secret.set(from, end < 0 ? text.length() : end);
    inSecretField = end < 0;
  }

  /**
   * How many of the last bytes may begin a password. A FIX message cannot end in them. Any other
   * may, and would then be late on replay, so there one byte alone is let through.
   */
  private int doubtfulEnd(String text) {
    int most = 0;
    for (String password : secrets) {
      for (int length = password.length() - 1; length > most; length--) {
        if (text.regionMatches(text.length() - length, password, 0, length)) {
          most = length;
        }
      }
    }
    return isFix || most > 1 ? most : 0;
  }

  /** Says how far the bytes can be given out: not into a checksum that has yet to be mended. */
  private int overwrite(String text, byte[] bytes, BitSet secret, int end) {
    for (int at = given; at < end; at++) {
      if (checksumError != 0 && text.startsWith(CHECKSUM_TAG, at - CHECKSUM_TAG.length())) {
        if (at + CHECKSUM_DIGITS > end) {
          return at;
        }
        mendChecksum(text.substring(at, at + CHECKSUM_DIGITS), bytes, at);
      } else if (secret.get(at)) {
        checksumError += isFix ? '*' - bytes[at] : 0;
        bytes[at] = '*';
      }
    }
    return end;
  }

  private void mendChecksum(String digits, byte[] bytes, int at) {
    if (digits.chars().allMatch(digit -> digit >= '0' && digit <= '9')) {
      int sum = (Integer.parseInt(digits) + checksumError) & 0xff;
      byte[] mended = Integer.toString(1000 + sum).getBytes(ISO_8859_1);
      System.arraycopy(mended, 1, bytes, at, CHECKSUM_DIGITS);
    }
    checksumError = 0;
  }
}
