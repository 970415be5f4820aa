package dev.lonja.internal.journal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.lonja.internal.settings.Secret;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/** One feed's passwords, as a link carries them. */
final class Passwords {
  /** What {@link #lengthAt} gives where the bytes end within what may be a password. */
  static final int CUT_SHORT = -1;

  static final byte STAR = '*';

  /** The longest first, as one may begin with another. */
  private final List<byte[]> all;

  Passwords(List<Secret> secrets) {
    all =
        secrets.stream()
            .map(secret -> secret.reveal().getBytes(ISO_8859_1))
            .filter(password -> password.length > 0)
            .sorted(Comparator.comparingInt(password -> -password.length))
            .toList();
  }

  int longest() {
    return all.isEmpty() ? 0 : all.get(0).length;
  }

  /** The length of the password that begins at a place, 0 if none does, or {@link #CUT_SHORT}. */
  int lengthAt(byte[] bytes, int at, int limit) {
    for (byte[] password : all) {
      int length = Math.min(password.length, limit - at);
      if (Arrays.equals(bytes, at, at + length, password, 0, length)) {
        return length == password.length ? length : CUT_SHORT;
      }
    }
    return 0;
  }

  /** A copy with stars for every password, and for more than a byte of one at its end. */
  byte[] starred(byte[] bytes) {
    byte[] starred = bytes.clone();
    for (int at = 0; at < bytes.length; at++) {
      int length = lengthAt(bytes, at, bytes.length);
      if (length == CUT_SHORT) {
        length = bytes.length - at > 1 ? bytes.length - at : 0;
      }
      Arrays.fill(starred, at, at + length, STAR);
    }
    return starred;
  }
}
