package dev.lonja.internal.fix;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Times;
import java.util.Arrays;

/**
 * A short cut through the bids and offers of a snapshot, which are most of a feed's bytes. It knows
 * where each tag should be, and so compares it as one word and never parses it.
 *
 * <p>A plain entry is 269 (0 or 1), 270 and 271, then any of 273, 336, 346 and the position, with
 * numbers of up to eight characters and no sign. At any other entry it stops without judging it,
 * and leaves that to the venue's own reader.
 */
public final class PlainLevels {
  private static final long BID = word("269=0\u000127");
  private static final long OFFER_BIT = BID ^ word("269=1\u000127");
  private static final int USUAL_SESSION = (int) word("100\u0001");
  private static final int TYPE = (int) word("269=");
  private static final int PRICE = (int) word("270=");
  private static final long SIZE = word("\u0001271=");
  private static final long FIVE_BYTES = 0xFF_FFFF_FFFFL;
  private static final int TIME = (int) word("273=");
  private static final int SESSION = (int) word("336=");
  private static final int ORDERS = (int) word("346=");
  private static final int ONE_DIGIT = (int) word("0\u0001");
  private static final int TAG_BYTES = 4;
  private static final int PRICE_TAG_AT = 6;
  private static final int NO_SESSION = -1;

  private final SideBuilder bids;
  private final SideBuilder asks;
  private final long positionTag;
  private final long positionMask;
  private final int positionTagBytes;
  private final long sizeFactor;

  private long referenceNs;
  private long latestNs;
  private long firstSession;
  private int count;

  /** A reader that adds to these sides. The position is in tag 290 or 1023, by the venue. */
  public PlainLevels(SideBuilder bids, SideBuilder asks, int positionTag, int sizeScale) {
    this.bids = bids;
    this.asks = asks;
    this.positionTag = word(positionTag + "=");
    positionTagBytes = (positionTag + "=").length();
    positionMask = (1L << (positionTagBytes * Byte.SIZE)) - 1;
    sizeFactor = Decimals.scaleUp(1, sizeScale);
  }

  /**
   * Reads the plain entries from the current field on, which is a 269, and says how many there
   * were. After one or more, the next field is a 269 or there is none; after none, the cursor has
   * not moved.
   *
   * @param nearNs the time near to which the entries' times of day lie
   */
  public int read(FixFields cursor, long nearNs) {
    referenceNs = nearNs;
    latestNs = Times.NONE;
    count = 0;
    int at = readEntries(cursor.bytes, cursor.valueStart - TAG_BYTES, cursor.end);
    if (count > 0) {
      cursor.valueEnd = at - 1;
    }
    return count;
  }

  /** The latest MDEntryTime (273) of the entries last read, or {@link Times#NONE}. */
  public long latestNs() {
    return latestNs;
  }

  /** The TradingSessionID (336) of the first of the entries last read; negative if it had none. */
  public long firstSession() {
    return firstSession;
  }

  /**
   * Returns where the first entry that it has not taken begins. No tag that it looks for can match
   * in the trailer. It is one method, because the compiler would not join the parts again.
   */
  private int readEntries(byte[] bytes, int start, int end) {
    int entry = start;
    while (entry < end) {
      long opening = Words.at(bytes, entry);
      if ((opening & ~OFFER_BIT) != BID || Words.half(bytes, entry + PRICE_TAG_AT) != PRICE) {
        break;
      }
      int at = entry + PRICE_TAG_AT + TAG_BYTES;
      long word = Words.at(bytes, at);
      int length = lengthOf(word);
      long price = Decimals.shortPrice(word, length);
      at += length;
      if (price < 0 || (Words.at(bytes, at) & FIVE_BYTES) != SIZE) {
        break;
      }
      word = Words.at(bytes, at + 1 + TAG_BYTES);
      length = lengthOf(word);
      long size = Decimals.shortWhole(word, length);
      at += TAG_BYTES + length + 2;
      long orders = Sizes.NONE;
      long position = SideBuilder.NO_POSITION;
      long session = NO_SESSION;
      long timeNs = Times.NONE;
      if (size < 0) {
        break;
      }
      // The fields are tried in their usual order, so one round reads them all.
      while (at < end && Words.half(bytes, at) != TYPE) {
        int before = at;
        if (Words.half(bytes, at) == TIME && timeNs == Times.NONE) {
          at = FixFields.separatorFrom(bytes, before + TAG_BYTES) + 1;
          timeNs = timeNs(bytes, before + TAG_BYTES, at - 1);
          size = timeNs == Timestamps.INVALID ? -1 : size;
        }
        if (Words.half(bytes, at) == SESSION) {
          word = Words.at(bytes, at + TAG_BYTES);
          length = (int) word == USUAL_SESSION ? 3 : lengthOf(word);
          session = (int) word == USUAL_SESSION ? 100 : Decimals.shortWhole(word, length);
          at += TAG_BYTES + length + 1;
          if (session < 0) {
            return entry;
          }
        }
        if (Words.half(bytes, at) == ORDERS) {
          word = Words.at(bytes, at + TAG_BYTES);
          length = lengthOf(word);
          orders = Decimals.shortWhole(word, length);
          at += TAG_BYTES + length + 1;
          if (orders < 0) {
            return entry;
          }
        }
        if (at < end && (Words.at(bytes, at) & positionMask) == positionTag) {
          word = Words.at(bytes, at + positionTagBytes);
          position = (word & 0xFFFF) - ONE_DIGIT;
          at += positionTagBytes + 2;
          if (position < 0 || position > 9) {
            length = lengthOf(word);
            position = Decimals.shortWhole(word, length);
            size = position < 0 ? -1 : size;
            at += length - 1;
          }
        }
        if (size < 0 || at == before) {
          return entry;
        }
      }
      firstSession = count++ == 0 ? session : firstSession;
      latestNs = Math.max(latestNs, timeNs);
      (opening == BID ? bids : asks).add(price, size * sizeFactor, orders, position);
      entry = at;
    }
    return entry;
  }

  /** A time that is too far ahead is left to the venue's reader, like one that is invalid. */
  private long timeNs(byte[] bytes, int from, int to) {
    long timeOfDayNs = Timestamps.timeOfDayNs(bytes, from, to);
    long timeNs = Timestamps.nearest(timeOfDayNs, referenceNs);
    boolean isPlain =
        timeOfDayNs != Timestamps.INVALID && timeNs <= referenceNs + FixFields.MAX_SKEW_NS;
    return isPlain ? timeNs : Timestamps.INVALID;
  }

  /** The bytes before the word's first separator: 8 if it has none. */
  private static int lengthOf(long word) {
    return Words.firstByte(Words.matches(word, FixFields.SEPARATOR));
  }

  private static long word(String text) {
    return Words.at(Arrays.copyOf(text.getBytes(ISO_8859_1), Long.BYTES), 0);
  }
}
