package dev.lonja.internal.capture;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.lonja.internal.connector.Limits;
import dev.lonja.internal.model.Times;
import java.util.Arrays;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Finds FIX messages in a log or a TCP stream. A message's separator is whatever stands between its
 * first two fields. The scanner only looks behind, so it does not matter how the bytes are cut.
 */
final class FixScanner implements Splitter {
  private static final Pattern START =
      Pattern.compile("8=FIXT?\\.\\d\\.\\d(.{1,8})9=\\z", Pattern.DOTALL);
  private static final int START_BYTES = 20;
  private static final String CHECKSUM = "10=";
  private static final int TRAILER_BYTES = CHECKSUM.length() + 3;
  private static final int MAX_BYTES = 3 * Limits.MESSAGE_BYTES;

  private final Flows flows;
  private final Problems problems;
  private final @Nullable Origin origin;
  private byte[] buffer = new byte[256];
  private int length;
  private long line = 1;
  private long messagesOnLine;

  /** Null between messages. */
  private @Nullable String separator;

  private Place start = Place.line(1, 1);
  private int bodyLengthAt;
  private int earlyEnd;

  /** A scanner of a packet capture's stream; or, with no origin, of a log. */
  FixScanner(Flows flows, Problems problems, @Nullable Origin origin) {
    this.flows = flows;
    this.problems = problems;
    this.origin = origin;
  }

  @Override
  public void accept(byte[] bytes, int from, int to) {
    for (int i = from; i < to; i++) {
      makeRoom();
      byte next = bytes[i];
      buffer[length++] = next;
      if (next == '\n') {
        line++;
        messagesOnLine = 0;
      } else if (next == '=' && endsWithTagNine()) {
        beginIfStart();
      } else if (endsWithChecksum()) {
        onChecksum();
      }
    }
  }

  @Override
  public void finish() {
    endUnfinished(length);
    length = 0;
  }

  @Override
  public Place place() {
    return origin != null ? origin.place() : Place.line(line, messagesOnLine);
  }

  private void makeRoom() {
    if (length < buffer.length) {
      return;
    }
    if (separator != null && length < MAX_BYTES) {
      buffer = Arrays.copyOf(buffer, Math.min(MAX_BYTES, length * 2));
    } else {
      endUnfinished(length);
      keepLast(START_BYTES);
    }
  }

  /** Whether the tag that has just ended could be 9, and does not merely end in 9 as 269 does. */
  private boolean endsWithTagNine() {
    if (length < 3 || buffer[length - 2] != '9') {
      return false;
    }
    for (int i = Math.max(0, length - START_BYTES); i < length - 2; i++) {
      if (buffer[i] == 'X') {
        return true;
      }
    }
    return false;
  }

  private void beginIfStart() {
    int from = Math.max(0, length - START_BYTES);
    Matcher match = START.matcher(new String(buffer, from, length - from, ISO_8859_1));
    if (match.find()) {
      int begins = from + match.start();
      endUnfinished(begins);
      keepLast(length - begins);
      separator = match.group(1);
      bodyLengthAt = length;
      earlyEnd = 0;
      messagesOnLine++;
      start = place();
    }
  }

  private boolean endsWithChecksum() {
    return length > TRAILER_BYTES
        && holds(length - TRAILER_BYTES, CHECKSUM)
        && isDigit(length - 3)
        && isDigit(length - 2)
        && isDigit(length - 1);
  }

  private void onChecksum() {
    int tagAt = length - TRAILER_BYTES;
    String current = separator;
    if (current == null) {
      if (holds(tagAt - 1, "\u0001") || holds(tagAt - 1, "|") || holds(tagAt - 2, "^A")) {
        problems.error(place(), "a message ends here whose start (8=FIX, then 9=) is missing");
      }
    } else if (holds(tagAt - current.length(), current)) {
      if (tagAt - bodyLengthAt > declaredLength()) {
        emit(length, current);
        length = 0;
      } else {
        earlyEnd = length; // Either a data field holds what looks like a trailer, or 9 is wrong.
      }
    }
  }

  private long declaredLength() {
    long declared = 0;
    for (int i = bodyLengthAt; i < bodyLengthAt + 12 && i < length && isDigit(i); i++) {
      declared = declared * 10 + buffer[i] - '0';
    }
    return declared;
  }

  private void endUnfinished(int end) {
    if (separator != null) {
      emit(earlyEnd > 0 ? earlyEnd : end, separator);
    }
  }

  private void emit(int end, String written) {
    separator = null;
    LoggedMessage message = LoggedMessage.restore(new String(buffer, 0, end, ISO_8859_1), written);
    flows.onFix(message, start, origin != null ? origin.timeNs() : Times.NONE);
  }

  private void keepLast(int count) {
    System.arraycopy(buffer, length - count, buffer, 0, count);
    length = count;
  }

  private boolean holds(int at, String text) {
    for (int i = 0; i < text.length(); i++) {
      if (at < 0 || (buffer[at + i] & 0xff) != text.charAt(i)) {
        return false;
      }
    }
    return true;
  }

  private boolean isDigit(int at) {
    return buffer[at] >= '0' && buffer[at] <= '9';
  }
}
