package dev.lonja.internal.fix;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lonja.internal.model.Amount;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Text;
import dev.lonja.internal.model.Times;
import java.math.BigDecimal;
import java.time.LocalDate;

/**
 * A cursor over the fields of a message, which reads each value where it lies. Only the methods
 * that return objects allocate. Whatever is malformed throws {@link BadMessage}.
 */
public sealed class FixFields permits FixMessage {
  static final byte SEPARATOR = 1;

  private static final int MAX_TAG_DIGITS = 9;
  private static final int MAX_QUOTED = 40;
  static final long MAX_SKEW_NS = 2 * Times.MINUTE;
  private static final short[] LENGTH_TAG_OF = lengthTags();

  final Timestamps timestamps = new Timestamps();

  /** The trailer follows {@link #end}, so a word can be read from any place before that. */
  byte[] bytes = new byte[0];

  int end;
  int tag;
  int valueStart;
  int valueEnd;

  /** Whether a time in this message was read as being after the sending time. */
  boolean hadTimeAhead;

  FixFields() {}

  /** Moves to the next field, unless only the checksum is left. */
  public final boolean next() {
    int start = valueEnd + 1;
    if (start >= end) {
      return false;
    }
    long word = Words.at(bytes, start);
    int length = Words.firstByte(Words.matches(word, '='));
    int digits = ((int) word ^ (int) Words.ZEROS) << (Integer.SIZE - Byte.SIZE * length);
    if (length >= 1 && length <= Integer.BYTES && Words.areDigits(Integer.toUnsignedLong(digits))) {
      enter(Words.number(digits), start + length + 1, start);
    } else {
      enterAnyTag(start);
    }
    return true;
  }

  public final int tag() {
    return tag;
  }

  /** A price in units of 10^-9. */
  public final long price() {
    long price = Decimals.scaled(bytes, valueStart, valueEnd, Prices.SCALE);
    if (price == Decimals.INVALID) {
      throw invalid("a price within 9,223,372,036 with at most 9 decimals");
    }
    return price;
  }

  /** A whole number that is not negative: a size, a count or a sequence number. */
  public final long number() {
    long number = Decimals.whole(bytes, valueStart, valueEnd);
    if (number < 0) {
      throw invalid("a whole number from 0 that fits 64 bits");
    }
    return number;
  }

  /** A size that is not negative, in units of 10^-scale, for a scale up to 9. */
  public final long size(int scale) {
    long size = Decimals.scaled(bytes, valueStart, valueEnd, scale);
    if (size < 0) {
      throw invalid("a size from 0 with at most " + scale + " decimals that fits 64 bits");
    }
    return size;
  }

  /** Any decimal whose significant digits fit 64 bits. */
  public final Amount amount() {
    String text = text();
    try {
      if (text.matches("-?(\\d{1,40}\\.?\\d{0,40}|\\.\\d{1,40})")) {
        return Amount.of(new BigDecimal(text));
      }
    } catch (ArithmeticException e) {
      throw invalid("a number whose digits fit 64 bits");
    }
    throw invalid("a number");
  }

  /** A value of one character; 0 for any other, which no list of codes has. */
  public final char code() {
    return valueEnd - valueStart == 1 ? (char) (bytes[valueStart] & 0xFF) : 0;
  }

  /** Whether the value is this ASCII text. */
  public final boolean is(String text) {
    return text.length() == valueEnd - valueStart && startsWith(text);
  }

  /** Whether the value begins with this ASCII text. */
  public final boolean startsWith(String text) {
    boolean same = text.length() <= valueEnd - valueStart;
    for (int i = 0; same && i < text.length(); i++) {
      same = bytes[valueStart + i] == text.charAt(i);
    }
    return same;
  }

  /** The value as UTF-8 if it is that, and as Latin-1 if not. */
  public final String text() {
    String text = new String(bytes, valueStart, valueEnd - valueStart, UTF_8);
    return text.indexOf('\uFFFD') < 0 ? text : latin1();
  }

  /** The value with one character for each byte, so that it can be sent back unchanged. */
  public final String latin1() {
    return new String(bytes, valueStart, valueEnd - valueStart, ISO_8859_1);
  }

  /** {@code YYYYMMDD}. */
  public final LocalDate date() {
    long day = Timestamps.epochDay(bytes, valueStart, valueEnd);
    return LocalDate.ofEpochDay(valid(day, "a date, YYYYMMDD"));
  }

  /** {@code YYYYMM}, {@code YYYYMMDD} or {@code YYYYMMwN}, as an instrument's maturity. */
  public final String maturity() {
    String text = text();
    if (!text.matches("\\d{4}(0[1-9]|1[0-2])([0-3]\\d|[wW][1-5])?")) {
      throw invalid("a maturity: YYYYMM, YYYYMMDD or YYYYMMwN");
    }
    String month = text.substring(0, 4) + "-" + text.substring(4, 6);
    return text.length() == 6 ? month : month + "-" + text.substring(6).replace('W', 'w');
  }

  /** A date and time, read as UTC. */
  public final long timestampNs() {
    return valid(timestamps.timestampNs(bytes, valueStart, valueEnd), "a date and time");
  }

  /** A time of day, as nanoseconds since midnight. */
  public final long timeOfDayNs() {
    return valid(Timestamps.timeOfDayNs(bytes, valueStart, valueEnd), "a time of day");
  }

  /**
   * The time of something that has happened, which cannot be after the message was sent, beyond the
   * skew of the venue's clocks. A time of day is put on the latest date that allows this.
   *
   * @param sentNs when the message was first sent, as the venue writes its times
   */
  public final long pastTimeNs(long sentNs) {
    long timeNs = Timestamps.timeOfDayNs(bytes, valueStart, valueEnd);
    if (timeNs == Timestamps.INVALID) {
      return notAfter(timestampNs(), sentNs);
    }
    if (sentNs == Times.NONE) {
      return Times.NONE;
    }
    long nearestNs = Timestamps.nearest(timeNs, sentNs);
    if (nearestNs <= sentNs + MAX_SKEW_NS) {
      return nearestNs;
    }
    hadTimeAhead = true;
    return nearestNs - Times.DAY;
  }

  /** A dated time of this message, or the sending time if that is earlier by more than skew. */
  public final long notAfter(long timeNs, long sentNs) {
    if (sentNs == Times.NONE || timeNs <= sentNs + MAX_SKEW_NS) {
      return timeNs;
    }
    hadTimeAhead = true;
    return sentNs;
  }

  /** To be thrown: the current value is not what it should be. */
  public final BadMessage invalid(String expected) {
    String text = text();
    String quoted = text.length() > MAX_QUOTED ? text.substring(0, MAX_QUOTED) + "..." : text;
    return new BadMessage(tag + "=" + Text.printable(quoted) + " is not " + expected);
  }

  /** Places the cursor before the field that starts here. */
  final void moveTo(int start) {
    tag = 0;
    valueStart = start - 1;
    valueEnd = start - 1;
  }

  private void enterAnyTag(int start) {
    int number = 0;
    int at = start;
    while (bytes[at] >= '0' && bytes[at] <= '9' && at - start < MAX_TAG_DIGITS) {
      number = number * 10 + bytes[at++] - '0';
    }
    if (at == start || bytes[at] != '=') {
      String fault = bytes[start] == SEPARATOR ? "a doubled separator" : "a field with no tag";
      throw new BadMessage(tag == 0 ? fault : fault + " after tag " + tag);
    }
    enter(number, at + 1, at + 1);
  }

  /** Where the first separator from here on is. */
  static int separatorFrom(byte[] bytes, int start) {
    int at = start;
    long separators = Words.matches(Words.at(bytes, at), SEPARATOR);
    while (separators == 0) {
      at += Long.BYTES;
      separators = Words.matches(Words.at(bytes, at), SEPARATOR);
    }
    return at + Words.firstByte(separators);
  }

  /** A search for the separator that begins at the tag need not wait for the tag to be read. */
  private void enter(int nextTag, int start, int searchFrom) {
    int at = separatorFrom(bytes, searchFrom);
    if (nextTag < LENGTH_TAG_OF.length && LENGTH_TAG_OF[nextTag] != 0) {
      at = LENGTH_TAG_OF[nextTag] == tag ? endOfData(start) : at;
    }
    tag = nextTag;
    valueStart = start;
    valueEnd = at;
  }

  /** A data field may hold separators: the field before it, the current one, gives its length. */
  private int endOfData(int start) {
    long length = number();
    if (length >= end - start || bytes[start + (int) length] != SEPARATOR) {
      throw invalid("the length of the data that follows");
    }
    return start + (int) length;
  }

  private long valid(long time, String expected) {
    if (time == Timestamps.INVALID) {
      throw invalid(expected);
    }
    return time;
  }

  private static short[] lengthTags() {
    int[] dataTags = {
      91, 96, 213, 349, 351, 353, 355, 357, 359, 361, 363, 365, 446, 619, 622, 1185, 1278, 1281,
      1283, 1398, 1402, 1404, 1469
    };
    short[] lengthTags = new short[dataTags[dataTags.length - 1] + 1];
    for (int dataTag : dataTags) {
      lengthTags[dataTag] = (short) (dataTag - 1);
    }
    lengthTags[89] = 93;
    return lengthTags;
  }
}
