package dev.lonja.internal.fix;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Times;
import java.util.Arrays;

/**
 * A short cut through the bids and offers of a snapshot, which are most of a feed's bytes. It knows
 * where each tag should be, and so compares it as one word and never parses it.
 *
 * <p>A plain entry is 269 (0 or 1), 270 and 271, then any of 273, 336 (passed over), 346 and the
 * position, with numbers of up to eight characters and no sign. At any other entry it stops without
 * judging it, and leaves that to the venue's own reader.
 */
public final class PlainLevels {
  private static final long BID = word("269=0\u000127");
  private static final long OFFER = word("269=1\u000127");
  private static final long USUAL_SESSION = word("336=100\u0001");
  private static final int TYPE = (int) word("269=");
  private static final int PRICE = (int) word("270=");
  private static final int SIZE = (int) word("271=");
  private static final int TIME = (int) word("273=");
  private static final int SESSION = (int) word("336=");
  private static final int ORDERS = (int) word("346=");
  private static final int ONE_DIGIT = (int) word("0\u0001");
  private static final int TAG_BYTES = 4;
  private static final int PRICE_TAG_AT = 6;
  private static final int NOT_PLAIN = -1;

  private final SideBuilder bids;
  private final SideBuilder asks;
  private final long positionTag;
  private final long positionMask;
  private final int positionTagBytes;
  private final int sizeScale;

  private long referenceNs;
  private long latestNs;

  /** A reader that adds to these sides. The position is in tag 290 or 1023, by the venue. */
  public PlainLevels(SideBuilder bids, SideBuilder asks, int positionTag, int sizeScale) {
    this.bids = bids;
    this.asks = asks;
    this.positionTag = word(positionTag + "=");
    positionTagBytes = (positionTag + "=").length();
    positionMask = (1L << (positionTagBytes * Byte.SIZE)) - 1;
    this.sizeScale = sizeScale;
  }

  /**
   * Reads the plain entries from the current field on, which is a 269, and says how many there
   * were. After one or more, the next field is a 269 or there is none; after none, the cursor has
   * not moved.
   *
   * @param nearNs the time near to which the entries' times of day lie
   */
  public int read(FixFields cursor, long nearNs) {
    byte[] bytes = cursor.bytes;
    int end = cursor.end;
    int at = cursor.valueStart - TAG_BYTES;
    int count = 0;
    referenceNs = nearNs;
    latestNs = Times.NONE;
    while (at < end) {
      int next = readEntry(bytes, at, end);
      if (next == NOT_PLAIN) {
        break;
      }
      at = next;
      count++;
    }
    if (count > 0) {
      cursor.valueEnd = at - 1;
    }
    return count;
  }

  /** The latest MDEntryTime (273) of the entries last read, or {@link Times#NONE}. */
  public long latestNs() {
    return latestNs;
  }

  /** Returns where the next entry begins. No tag that it looks for can match in the trailer. */
  private int readEntry(byte[] bytes, int start, int end) {
    long opening = Words.at(bytes, start);
    int at = start + PRICE_TAG_AT;
    if ((opening != BID && opening != OFFER) || Words.half(bytes, at) != PRICE) {
      return NOT_PLAIN;
    }
    at += TAG_BYTES;
    long word = Words.at(bytes, at);
    int length = lengthOf(word);
    long price = Decimals.shortPrice(word, length);
    at += length + 1;
    if (price < 0 || bytes[at - 1] != FixFields.SEPARATOR || Words.half(bytes, at) != SIZE) {
      return NOT_PLAIN;
    }
    at += TAG_BYTES;
    word = Words.at(bytes, at);
    length = lengthOf(word);
    long size = Decimals.shortWhole(word, length);
    return size < 0
        ? NOT_PLAIN
        : readRest(bytes, at + length + 1, end, opening == BID ? bids : asks, price, size);
  }

  private int readRest(byte[] bytes, int start, int end, SideBuilder side, long price, long size) {
    long orders = Sizes.NONE;
    long position = SideBuilder.NO_POSITION;
    long timeNs = Times.NONE;
    int at = start;
    while (at < end && Words.half(bytes, at) != TYPE) {
      long tag = Words.at(bytes, at);
      int digit = (char) (tag >>> (positionTagBytes * Byte.SIZE)) - ONE_DIGIT;
      boolean isPosition = (tag & positionMask) == positionTag;
      if (isPosition && digit >= 0 && digit <= 9) {
        position = digit;
        at += positionTagBytes + 2;
        continue;
      }
      if (tag == USUAL_SESSION) {
        at += Long.BYTES;
        continue;
      }
      at += isPosition ? positionTagBytes : TAG_BYTES;
      if (isPosition || (int) tag == ORDERS || (int) tag == SESSION) {
        long word = Words.at(bytes, at);
        int length = lengthOf(word);
        long number = Decimals.shortWhole(word, length);
        if (number < 0) {
          return NOT_PLAIN;
        }
        position = isPosition ? number : position;
        orders = (int) tag == ORDERS ? number : orders;
        at += length + 1;
      } else if ((int) tag == TIME && timeNs == Times.NONE) {
        int separator = FixFields.separatorFrom(bytes, at);
        long timeOfDayNs = Timestamps.timeOfDayNs(bytes, at, separator);
        if (timeOfDayNs == Timestamps.INVALID) {
          return NOT_PLAIN;
        }
        timeNs = Timestamps.nearest(timeOfDayNs, referenceNs);
        if (timeNs > referenceNs + FixFields.MAX_SKEW_NS) {
          return NOT_PLAIN;
        }
        at = separator + 1;
      } else {
        return NOT_PLAIN;
      }
    }
    latestNs = Math.max(latestNs, timeNs);
    side.add(price, sizeScale == 0 ? size : Decimals.scaleUp(size, sizeScale), orders, position);
    return at;
  }

  /** The bytes before the word's first separator: 8 if it has none. */
  private static int lengthOf(long word) {
    return Words.firstByte(Words.matches(word, FixFields.SEPARATOR));
  }

  private static long word(String text) {
    return Words.at(Arrays.copyOf(text.getBytes(ISO_8859_1), Long.BYTES), 0);
  }
}
