package dev.lonja.internal.intra;

import dev.lonja.internal.model.Amount;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.InstrumentBuilder;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Text;
import java.time.LocalDate;
import java.time.YearMonth;
import java.util.Arrays;
import java.util.Base64;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * What one {@code cd} or {@code cg} message says.
 *
 * @param message its bytes in Base64, as they are stored
 * @param identity what stays the same when the number changes
 * @param definition under the id that the catalog alone would give it, and without its legs
 * @param shortLeg an instrument number, or 0
 * @param longLeg an instrument number, or 0
 */
record CatalogEntry(
    String message,
    int number,
    String identity,
    Instrument definition,
    int shortLeg,
    int longLeg,
    long previousSettlement,
    long openInterest) {
  private static final int CONTRACT_BYTES = 115;
  private static final int STRATEGY_BYTES = 76;

  private static final Pattern SERIES = Pattern.compile("\\d+[A-X]");
  private static final int MONTHS = 12;

  /** Reads a {@code cd} or a {@code cg}, or throws {@link IllegalArgumentException}. */
  static CatalogEntry of(String market, byte[] bytes, int at, int length) {
    require(length >= 2, "has no type");
    return bytes[at + 1] == 'd'
        ? ofContract(market, bytes, at, length)
        : ofStrategy(market, bytes, at, length);
  }

  private static CatalogEntry ofContract(String market, byte[] bytes, int at, int length) {
    require(length >= CONTRACT_BYTES, "has " + length + " bytes, and needs " + CONTRACT_BYTES);
    int openInterest = Wire.int32(bytes, at + 62);
    int size = Wire.int32(bytes, at + 66);
    require(
        Wire.arePrices(bytes, at + 22, 3) && openInterest >= 0 && size >= 0,
        "has an impossible price or quantity");
    char optionType = Wire.code(bytes, at + 21);
    boolean option = optionType == 'C' || optionType == 'P';
    String strikeCode = text(bytes, at + 83, 6);
    String cfi = text(bytes, at + 89, 6);
    boolean daily = bytes[at + 82] == '1';
    String series = option ? optionSeries(bytes, at, strikeCode, daily) : text(bytes, at + 15, 6);
    InstrumentBuilder builder =
        common(market, bytes, at, series, Wire.date(bytes, at + 54), daily)
            .tick(Wire.priceOrNone(bytes, at + 30))
            .lastTradingDay(Wire.date(bytes, at + 46))
            .multiplier(size == 0 ? null : new Amount(size, 0))
            .cfi(orNull(cfi))
            .detail("product_code", orNull(text(bytes, at + 70, 12)))
            .detail("daily_maturity", Codes.detail(Wire.code(bytes, at + 82)))
            .detail("strike_code", orNull(strikeCode));
    if (option) {
      builder
          .kind(Instrument.Kind.OPTION)
          .right(optionType == 'C' ? Instrument.Right.CALL : Instrument.Right.PUT)
          .strike(Wire.price(bytes, at + 22));
    } else {
      boolean swap = text(bytes, at + 15, 6).isEmpty() || cfi.startsWith("S");
      builder
          .kind(swap ? Instrument.Kind.SWAP : Instrument.Kind.FUTURE)
          .detail("option_type", Codes.detail(optionType));
    }
    Instrument definition = builder.build();
    return new CatalogEntry(
        encode(bytes, at, CONTRACT_BYTES),
        Wire.int32(bytes, at + 2),
        identity(bytes, at, definition, strikeCode + "/" + definition.strike()),
        definition,
        0,
        0,
        Wire.priceOrNone(bytes, at + 38),
        openInterest);
  }

  private static CatalogEntry ofStrategy(String market, byte[] bytes, int at, int length) {
    require(length >= STRATEGY_BYTES, "has " + length + " bytes, and needs " + STRATEGY_BYTES);
    require(Wire.arePrices(bytes, at + 22, 1), "has an impossible tick size");
    char type = Wire.code(bytes, at + 21);
    boolean chain = type == 'E';
    int shortLeg = chain ? 0 : Wire.int32(bytes, at + 46);
    int longLeg = chain ? 0 : Wire.int32(bytes, at + 50);
    Instrument definition =
        common(market, bytes, at, text(bytes, at + 15, 6), Wire.date(bytes, at + 38), false)
            .kind(Instrument.Kind.STRATEGY)
            .tick(Wire.priceOrNone(bytes, at + 22))
            .lastTradingDay(Wire.date(bytes, at + 30))
            .detail("strategy_type", Codes.detail(type))
            .detail("short_leg", shortLeg == 0 ? null : Integer.toString(shortLeg))
            .detail("long_leg", longLeg == 0 ? null : Integer.toString(longLeg))
            .detail("periodicity", chain ? Integer.toString(bytes[at + 54]) : null)
            .detail("maturities", chain ? Integer.toString(bytes[at + 55]) : null)
            .build();
    String identity = identity(bytes, at, definition, bytes[at + 54] + "/" + bytes[at + 55]);
    return new CatalogEntry(
        encode(bytes, at, STRATEGY_BYTES),
        Wire.int32(bytes, at + 2),
        identity,
        definition,
        shortLeg,
        longLeg,
        Prices.NONE,
        0);
  }

  /**
   * What follows the class in an option's symbol. MexDer writes the strike and one letter for the
   * month and the right: A to L for calls, and M to X for puts. That letter is added wherever the
   * catalog's codes have none, so that a call and a put never want the same symbol.
   */
  private static String optionSeries(byte[] bytes, int at, String strikeCode, boolean daily) {
    String maturityCode = text(bytes, at + 15, 6);
    if (SERIES.matcher(maturityCode).matches()) {
      return maturityCode;
    } else if (!strikeCode.isEmpty()
        && Character.isLetter(strikeCode.charAt(strikeCode.length() - 1))) {
      return maturityCode + " " + strikeCode;
    }
    String strike = strikeCode.isEmpty() ? Prices.format(Wire.price(bytes, at + 22)) : strikeCode;
    boolean call = bytes[at + 21] == 'C';
    LocalDate expiry = Wire.date(bytes, at + 54);
    if (expiry == null || daily) {
      return maturityCode + " " + strike + (call ? 'C' : 'P');
    }
    return strike + (char) ('A' + expiry.getMonthValue() - 1 + (call ? 0 : MONTHS));
  }

  private static String encode(byte[] bytes, int at, int length) {
    return Base64.getEncoder().encodeToString(Arrays.copyOfRange(bytes, at, at + length));
  }

  private static InstrumentBuilder common(
      String market,
      byte[] bytes,
      int at,
      String series,
      @Nullable LocalDate expiry,
      boolean daily) {
    String root = text(bytes, at + 8, 7);
    String maturityCode = text(bytes, at + 15, 6);
    require(!root.isEmpty(), "has no class");
    InstrumentBuilder builder =
        Instrument.builder(InstrumentId.of(market, root + " " + series))
            .root(InstrumentId.tidy(root))
            .expiry(expiry)
            .detail("value_type", orNull(text(bytes, at + 6, 2)))
            .detail("maturity_code", orNull(maturityCode));
    if (expiry != null) {
      builder.maturity(daily ? expiry.toString() : YearMonth.from(expiry).toString());
    }
    return builder;
  }

  /** The message type; value type, class, maturity code and option or strategy type; the expiry. */
  private static String identity(byte[] bytes, int at, Instrument definition, String rest) {
    return Wire.text(bytes, at, 2) + Wire.text(bytes, at + 6, 16) + definition.expiry() + rest;
  }

  private static String text(byte[] bytes, int at, int length) {
    return Text.printable(Wire.text(bytes, at, length));
  }

  private static @Nullable String orNull(String text) {
    return text.isEmpty() ? null : text;
  }

  private static void require(boolean holds, String otherwise) {
    if (!holds) {
      throw new IllegalArgumentException(otherwise);
    }
  }
}
