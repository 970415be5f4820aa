package dev.lonja.internal.journal;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.lonja.internal.codec.ByteWriter;
import java.util.Arrays;
import java.util.Set;

/**
 * Blanks one direction of a FIX link, however it is cut into reads: the fields that are for
 * passwords, any password in a message with which a venue may answer a logon, and any in a text
 * that may be a refusal's. Market data stays as it is, and a whole book message is stepped over by
 * its length.
 *
 * <p>The end of a read that may be the start of a password is moved to the next read. A checksum is
 * made to fit the stars, so that its message still reads and gives nothing away.
 */
final class FixRedactor {
  private static final byte SOH = 1;
  private static final int BEGIN_STRING = 8;
  private static final int CHECKSUM = 10;
  private static final int MSG_TYPE = 35;
  private static final int SYMBOL = 55;
  private static final int TEXT = 58;
  private static final int ENCODED_TEXT = 355;
  private static final int LIST_RESULT = 560;
  private static final int CHECKSUM_DIGITS = 3;
  private static final int LONGEST_BEGIN_STRING = "8=FIXT.1.1".length();
  private static final int LONGEST_TYPE = 2;
  private static final int MOST_DIGITS = 8;
  private static final byte[] BODY_LENGTH_TAG = "\u00019=".getBytes(US_ASCII);
  private static final byte[] MSG_TYPE_TAG = "\u000135=".getBytes(US_ASCII);
  private static final byte[] CHECKSUM_TAG = "\u000110=".getBytes(US_ASCII);

  /** Password and NewPassword. */
  private static final Set<Integer> SECRET_TAGS = Set.of(554, 925);

  /** Logon, Logout, the three rejects, news, email and the user messages. */
  private static final Set<String> TALK =
      Set.of("A", "5", "3", "j", "Y", "B", "C", "BE", "BF", "CB");

  /** The names, numbers and codes that a session depends on. They hold a password by chance. */
  private static final Set<Integer> SESSION_TAGS =
      Set.of(
          8, 9, 33, 34, 42, 43, 45, 49, 50, 52, 56, 57, 61, 97, 98, 108, 122, 141, 262, 281, 369,
          371, 372, 373, 379, 380, 464, 789, 1137, 1180, 1181, 1408, 1409);

  /** What the next byte belongs to. */
  private enum Part {
    TAG,
    TYPE,
    LIST_RESULT,
    KEPT,
    SECRET,
    SEARCHED,
    CHECKSUM
  }

  private final Passwords passwords;
  private final StringBuilder type = new StringBuilder();
  private Part part = Part.TAG;
  private int tag;
  private boolean isTalk = true;
  private boolean namesContract;
  private boolean refusesList;
  private int checksumError;
  private final ByteWriter held = new ByteWriter();

  // The bytes in hand.
  private byte[] bytes = {};
  private int limit;

  FixRedactor(Passwords passwords) {
    this.passwords = passwords;
  }

  /** Changes a read in place into the bytes to record. */
  void blank(ByteWriter read) {
    limit = held.length() + read.length();
    bytes = read.resize(limit);
    if (held.length() > 0) {
      System.arraycopy(bytes, 0, bytes, held.length(), limit - held.length());
      System.arraycopy(held.array(), 0, bytes, 0, held.length());
    }
    int at = 0;
    for (int taken = 1; taken > 0 && at < limit; at += taken) {
      taken = take(at);
    }
    held.clear();
    held.raw(bytes, at, limit - at);
    read.resize(at);
  }

  /** Deals with some bytes and says how many: none if that takes more than there are. */
  private int take(int at) {
    if (bytes[at] == SOH) {
      isTalk = part == Part.TYPE ? TALK.contains(type.toString()) : isTalk;
      part = Part.TAG;
      tag = 0;
      return 1;
    }
    return switch (part) {
      case TAG -> tag == 0 ? takeFieldStart(at) : takeTag(at);
      case TYPE -> takeType(at);
      case LIST_RESULT -> takeListResult(at);
      case KEPT -> 1;
      case SECRET -> star(at, 1);
      case SEARCHED -> takeSearched(at);
      case CHECKSUM -> takeChecksum(at);
    };
  }

  private int takeFieldStart(int at) {
    int book = bookLength(at);
    if (book > 0) {
      checksumError = 0;
      isTalk = true;
      return book;
    }
    int end = digitsEnd(at);
    if (end == limit) {
      return passwords.lengthAt(bytes, at, limit) != 0 ? 0 : takeTag(at);
    }
    if (end > at && bytes[end] == '=') {
      return takeTag(at);
    }
    part = Part.SEARCHED;
    return takeSearched(at);
  }

  private int takeTag(int at) {
    if (isDigit(bytes[at])) {
      tag = Math.min(tag, Short.MAX_VALUE) * 10 + bytes[at] - '0';
      return 1;
    }
    if (bytes[at] != '=') {
      part = Part.SEARCHED;
      return takeSearched(at);
    }
    if (tag == BEGIN_STRING) {
      checksumError = 0;
      isTalk = true;
    }
    if (tag == MSG_TYPE) {
      type.setLength(0);
      namesContract = false;
      refusesList = false;
      part = Part.TYPE;
    } else if (tag == CHECKSUM) {
      part = Part.CHECKSUM;
    } else if (SECRET_TAGS.contains(tag)) {
      part = Part.SECRET;
    } else if (isTalk) {
      part = SESSION_TAGS.contains(tag) ? Part.KEPT : Part.SEARCHED;
    } else if (tag == TEXT || tag == ENCODED_TEXT) {
      part = isTextMarketData() ? Part.KEPT : Part.SEARCHED;
    } else {
      namesContract |= tag == SYMBOL;
      part = tag == LIST_RESULT ? Part.LIST_RESULT : Part.KEPT;
    }
    return 1;
  }

  /** It is in a book, and in a list that is not refused, where it describes a contract. */
  private boolean isTextMarketData() {
    return switch (type.toString()) {
      case "W", "X" -> true;
      case "y" -> namesContract && !refusesList;
      default -> false;
    };
  }

  private int takeListResult(int at) {
    refusesList |= bytes[at] != '0';
    return 1;
  }

  private int takeType(int at) {
    if (type.length() <= LONGEST_TYPE) {
      type.append((char) bytes[at]);
    }
    return 1;
  }

  private int takeSearched(int at) {
    int length = passwords.lengthAt(bytes, at, limit);
    return length == Passwords.CUT_SHORT ? 0 : length == 0 ? 1 : star(at, length);
  }

  private int takeChecksum(int at) {
    if (checksumError != 0 && at + CHECKSUM_DIGITS > limit) {
      return 0;
    }
    if (checksumError != 0 && digitsEnd(at) >= at + CHECKSUM_DIGITS) {
      int sum = (number(at, at + CHECKSUM_DIGITS) + checksumError) & 0xff;
      byte[] mended = Integer.toString(1000 + sum).getBytes(US_ASCII);
      System.arraycopy(mended, 1, bytes, at, CHECKSUM_DIGITS);
    }
    checksumError = 0;
    isTalk = true;
    part = Part.KEPT;
    return 1;
  }

  /** The length of the whole and well-framed W or X message that begins here; otherwise 0. */
  private int bookLength(int start) {
    if (bytes[start] != '8' || start + 1 == limit || bytes[start + 1] != '=') {
      return 0;
    }
    int at = start;
    while (at < Math.min(limit, start + LONGEST_BEGIN_STRING) && bytes[at] != SOH) {
      at++;
    }
    if (!has(BODY_LENGTH_TAG, at)) {
      return 0;
    }
    int headerEnd = digitsEnd(at + BODY_LENGTH_TAG.length);
    int typeAt = headerEnd + MSG_TYPE_TAG.length;
    int bodyEnd = headerEnd + number(at + BODY_LENGTH_TAG.length, headerEnd);
    int last = bodyEnd + CHECKSUM_TAG.length + CHECKSUM_DIGITS;
    boolean isBook =
        last < limit
            && has(MSG_TYPE_TAG, headerEnd)
            && (bytes[typeAt] == 'W' || bytes[typeAt] == 'X')
            && has(CHECKSUM_TAG, bodyEnd)
            && bytes[typeAt + 1] == SOH
            && bytes[last] == SOH;
    return isBook ? last + 1 - start : 0;
  }

  private boolean has(byte[] wanted, int at) {
    int end = at + wanted.length;
    return end <= limit && Arrays.equals(bytes, at, end, wanted, 0, wanted.length);
  }

  private int digitsEnd(int from) {
    int end = from;
    while (end < Math.min(limit, from + MOST_DIGITS) && isDigit(bytes[end])) {
      end++;
    }
    return end;
  }

  private int number(int from, int to) {
    int number = 0;
    for (int at = from; at < to; at++) {
      number = number * 10 + bytes[at] - '0';
    }
    return number;
  }

  private int star(int from, int length) {
    for (int at = from; at < from + length; at++) {
      checksumError += Passwords.STAR - bytes[at];
      bytes[at] = Passwords.STAR;
    }
    return length;
  }

  private static boolean isDigit(byte value) {
    return value >= '0' && value <= '9';
  }
}
