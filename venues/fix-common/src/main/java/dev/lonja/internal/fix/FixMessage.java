package dev.lonja.internal.fix;

import dev.lonja.internal.model.Times;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * One message whose length and checksum are right, with its header read and the cursor before its
 * body. The object and its bytes are reused: copy what must outlive the call.
 */
public final class FixMessage extends FixFields {
  /** The place of a field that the header does not have. */
  static final int ABSENT = -1;

  private static final int LETTERS = 26;
  private static final String[] TYPES = types();

  /** Where the values of tags 49, 56, 50 and 57 begin, counted from {@link #headerStart}. */
  int senderCompAt;

  int targetCompAt;
  int senderSubAt;
  int targetSubAt;

  long origSendingTimeNs;

  private int start;
  int headerStart;
  private final HeaderPattern pattern = new HeaderPattern();

  /** Places in the header, counted from its start. */
  private int bodyAt;

  private int sequenceAt;
  private int sequenceEnd;
  private int timeAt;
  private int timeEnd;
  private String type = "";
  private long sequence;
  private long sendingTimeNs;
  private boolean possibleDuplicate;
  private boolean possibleResend;

  /** Points this at an array that is exactly one message, or throws {@link BadMessage}. */
  public FixMessage wrap(byte[] whole) {
    if (!Frames.mayBegin(whole, 0, whole.length)) {
      throw new BadMessage("it does not begin with 8=FIX");
    }
    int next = Frames.measure(whole, 0, whole.length);
    if (next != whole.length) {
      throw new BadMessage(
          next == Frames.INCOMPLETE
              ? "the message is shorter than its BodyLength (9) says"
              : "bytes follow the CheckSum (10)");
    }
    Frames.open(whole, 0, next, this);
    return this;
  }

  /** MsgType (35). */
  public String type() {
    return type;
  }

  /** MsgSeqNum (34). */
  public long sequence() {
    return sequence;
  }

  /** SendingTime (52) read as UTC, or {@link Times#NONE}. */
  public long sendingTimeNs() {
    return sendingTimeNs;
  }

  /** When the venue first sent this: OrigSendingTime (122), or else {@link #sendingTimeNs}. */
  public long originalTimeNs() {
    boolean isCredible = sendingTimeNs == Times.NONE || origSendingTimeNs <= sendingTimeNs;
    return origSendingTimeNs != Times.NONE && isCredible ? origSendingTimeNs : sendingTimeNs;
  }

  /** PossResend (97): the content may have come before, under another number. */
  public boolean isPossibleResend() {
    return possibleResend;
  }

  /** PossDupFlag (43): this number may have come before. The session hands on each number once. */
  public boolean isPossibleDuplicate() {
    return possibleDuplicate;
  }

  /** Puts the cursor back before the body. */
  public void rewind() {
    moveTo(headerStart + bodyAt);
  }

  /** Moves to the first field with this tag, in the header or the body, if there is one. */
  public boolean find(int wanted) {
    moveTo(headerStart);
    while (next()) {
      if (tag == wanted) {
        return true;
      }
    }
    return false;
  }

  /** Moves to the first field with this tag, or throws {@link BadMessage}. */
  public FixMessage require(int wanted) {
    if (!find(wanted)) {
      throw new BadMessage("tag " + wanted + " is missing");
    }
    return this;
  }

  /** The text of the first field with this tag. It moves the cursor. */
  public @Nullable String textOf(int wanted) {
    return find(wanted) ? text() : null;
  }

  /** The text of the first field with this tag, or the fallback. It moves the cursor. */
  public String textOf(int wanted, String fallback) {
    return find(wanted) ? text() : fallback;
  }

  /** The text of the first field with this tag. The cursor stays where it is. */
  public @Nullable String peek(int wanted) {
    int currentTag = tag;
    int currentStart = valueStart;
    int currentEnd = valueEnd;
    String text = textOf(wanted);
    tag = currentTag;
    valueStart = currentStart;
    valueEnd = currentEnd;
    return text;
  }

  /** This message, unless the current field is one too many for its entry. */
  public FixMessage once(boolean isFirst) {
    if (!isFirst) {
      throw new BadMessage("tag " + tag + " has no MDEntryType (269) of its own");
    }
    return this;
  }

  /** Throws {@link BadMessage} unless a repeating group had as many entries as it said. */
  public static void checkCount(int countTag, long declared, int found) {
    if (declared != found) {
      throw new BadMessage(
          declared < 0
              ? "tag " + countTag + " is missing"
              : countTag + "=" + declared + " is followed by " + found + " entries");
    }
  }

  byte[] copy() {
    return Arrays.copyOfRange(bytes, start, end + Frames.TRAILER_LENGTH);
  }

  void point(byte[] buffer, int messageStart, int afterLength, int trailerStart) {
    bytes = buffer;
    start = messageStart;
    headerStart = afterLength;
    end = trailerStart;
    hadTimeAhead = false;
    if (!pattern.matches(bytes, headerStart, end) || !readAsLastHeader()) {
      readHeader();
    }
    rewind();
  }

  /** Returns false if either of the two values that change is not as a venue writes it. */
  private boolean readAsLastHeader() {
    sequence = Decimals.whole(bytes, headerStart + sequenceAt, headerStart + sequenceEnd);
    sendingTimeNs = timestamps.timestampNs(bytes, headerStart + timeAt, headerStart + timeEnd);
    return sequence > 0 && sendingTimeNs > Times.NONE;
  }

  private void readHeader() {
    pattern.forget();
    moveTo(headerStart);
    if (!next() || tag != 35 || valueEnd == valueStart) {
      throw new BadMessage("MsgType (35) is not the third field");
    }
    type = readType();
    senderCompAt = ABSENT;
    targetCompAt = ABSENT;
    senderSubAt = ABSENT;
    targetSubAt = ABSENT;
    sequence = 0;
    sendingTimeNs = Times.NONE;
    origSendingTimeNs = Times.NONE;
    possibleDuplicate = false;
    possibleResend = false;
    bodyAt = end - headerStart;
    for (int fieldStart = valueEnd + 1; next(); fieldStart = valueEnd + 1) {
      switch (tag) {
        case 34 -> {
          sequence = number();
          sequenceAt = valueStart - headerStart;
          sequenceEnd = valueEnd - headerStart;
        }
        case 43 -> possibleDuplicate = code() == 'Y';
        case 52 -> {
          sendingTimeNs = timestampNs();
          timeAt = valueStart - headerStart;
          timeEnd = valueEnd - headerStart;
        }
        case 97 -> possibleResend = code() == 'Y';
        case 122 -> origSendingTimeNs = timestampNs();
        case 49 -> senderCompAt = valueStart - headerStart;
        case 56 -> targetCompAt = valueStart - headerStart;
        case 50 -> senderSubAt = valueStart - headerStart;
        case 57 -> targetSubAt = valueStart - headerStart;
        default -> {
          if (isOtherHeaderTag(tag)) {
            continue;
          }
          bodyAt = Math.min(bodyAt, fieldStart - headerStart);
          if (sequence != 0 && sendingTimeNs != Times.NONE) {
            pattern.learn(bytes, headerStart, valueStart);
            pattern.ignore(sequenceAt, sequenceEnd);
            pattern.ignore(timeAt, timeEnd);
            return;
          }
        }
      }
    }
    if (sequence == 0) {
      throw new BadMessage("MsgSeqNum (34) is missing");
    }
  }

  private static boolean isOtherHeaderTag(int tag) {
    return switch (tag) {
      case 90, 91, 115, 116, 128, 129, 142, 143, 144, 145, 212, 213, 347, 369, 370 -> true;
      case 627, 628, 629, 630, 1128, 1129, 1156 -> true;
      default -> false;
    };
  }

  private String readType() {
    int first = bytes[valueStart];
    int second = bytes[valueStart + 1];
    int length = valueEnd - valueStart;
    if (length == 1 && first > 0) {
      return TYPES[first];
    }
    if (length == 2 && first >= 'A' && first <= 'C' && second >= 'A' && second <= 'Z') {
      return TYPES[128 + (first - 'A') * LETTERS + second - 'A'];
    }
    return "?";
  }

  /** Every type of one character, then AA to CZ; interned, so that a switch compares addresses. */
  private static String[] types() {
    String[] types = new String[128 + 3 * LETTERS];
    for (int i = 0; i < types.length; i++) {
      int pair = i - 128;
      String type =
          pair < 0
              ? Character.toString(i)
              : Character.toString('A' + pair / LETTERS) + Character.toString('A' + pair % LETTERS);
      types[i] = type.intern();
    }
    return types;
  }
}
