package dev.lonja.internal.intra;

import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Times;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.time.LocalDate;
import org.jspecify.annotations.Nullable;

/** INTRA's data types, read where they lie. All numbers are big-endian and signed. */
final class Wire {
  /** Price(8) has one decimal place fewer than a canonical price. */
  static final long PRICE_FACTOR = 10;

  private static final long MAX_RAW_PRICE = Long.MAX_VALUE / PRICE_FACTOR;
  private static final long MAX_TIME_MS = 9_000_000_000_000L;
  private static final long DAY_MS = 86_400_000L;
  private static final VarHandle INT16 = view(short[].class);
  private static final VarHandle INT32 = view(int[].class);
  private static final VarHandle INT64 = view(long[].class);

  private Wire() {}

  static int int16(byte[] bytes, int at) {
    return (short) INT16.get(bytes, at);
  }

  static int int32(byte[] bytes, int at) {
    return (int) INT32.get(bytes, at);
  }

  static long int64(byte[] bytes, int at) {
    return (long) INT64.get(bytes, at);
  }

  /** A one-byte ALPHA. */
  static char code(byte[] bytes, int at) {
    return (char) (bytes[at] & 0xFF);
  }

  /** An ALPHA, without its padding. */
  static String text(byte[] bytes, int at, int length) {
    return new String(bytes, at, length, StandardCharsets.ISO_8859_1).trim();
  }

  static boolean fitsAPrice(long raw) {
    return raw >= -MAX_RAW_PRICE && raw <= MAX_RAW_PRICE;
  }

  /** Whether each of a run of Price(8) fields fits a canonical price. */
  static boolean arePrices(byte[] bytes, int at, int count) {
    for (int i = 0; i < count; i++) {
      if (!fitsAPrice(int64(bytes, at + i * Long.BYTES))) {
        return false;
      }
    }
    return true;
  }

  /** A Price(8) that is known to fit. */
  static long price(byte[] bytes, int at) {
    return int64(bytes, at) * PRICE_FACTOR;
  }

  /** A Price(8) of a field in which zero stands for no value. */
  static long priceOrNone(byte[] bytes, int at) {
    long price = price(bytes, at);
    return price == 0 ? Prices.NONE : price;
  }

  /** A timestamp of a clock that is this far ahead of UTC; none if it is zero or impossible. */
  static long timeNs(byte[] bytes, int at, long offsetMs) {
    long ms = int64(bytes, at);
    return isTime(ms) ? (ms - offsetMs) * Times.MILLISECOND : Times.NONE;
  }

  /** A Timestamp(1). Its UTC date is the right one, whether it holds local midnight or UTC's. */
  static @Nullable LocalDate date(byte[] bytes, int at) {
    long ms = int64(bytes, at);
    return isTime(ms) ? LocalDate.ofEpochDay(ms / DAY_MS) : null;
  }

  private static boolean isTime(long ms) {
    return ms > 0 && ms < MAX_TIME_MS;
  }

  private static VarHandle view(Class<?> arrayType) {
    return MethodHandles.byteArrayViewVarHandle(arrayType, ByteOrder.BIG_ENDIAN);
  }
}
