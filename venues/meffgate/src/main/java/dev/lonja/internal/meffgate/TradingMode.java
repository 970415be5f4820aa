package dev.lonja.internal.meffgate;

import dev.lonja.internal.fix.BadMessage;
import dev.lonja.internal.fix.FixMessage;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A value of TradingSessionID (336). The exchange adds modes, so any number below 1000 is one. */
record TradingMode(int code, Use use) {
  /** How trades are made in a mode. Of a contract's modes, the first kind governs its phase. */
  enum Use {
    BOOK,
    /** The specification does not list the mode, as with 118 for xRolling futures. */
    UNLISTED,
    CROSS,
    RFQ
  }

  private static final TradingMode[] ALL =
      IntStream.range(0, 1000)
          .mapToObj(code -> new TradingMode(code, useOf(code)))
          .toArray(TradingMode[]::new);

  /** The mode that the current field names, if that is a number. */
  static @Nullable TradingMode of(FixMessage field) {
    try {
      return of(field.number());
    } catch (BadMessage notANumber) {
      return null;
    }
  }

  static @Nullable TradingMode of(long code) {
    return code >= 0 && code < ALL.length ? ALL[(int) code] : null;
  }

  private static Use useOf(int code) {
    return switch (code) {
      case 100, 105, 107 -> Use.BOOK;
      case 102, 106, 108, 109 -> Use.CROSS;
      case 115, 116, 117 -> Use.RFQ;
      default -> Use.UNLISTED;
    };
  }
}
