package dev.lonja.internal.meffgate;

import dev.lonja.internal.fix.FixMessage;
import org.jspecify.annotations.Nullable;

/** The values of TradingSessionID (336) that the specification lists. */
enum TradingMode {
  IBEX("100", Use.BOOK),
  NORMAL("105", Use.BOOK),
  BONO("107", Use.BOOK),
  CROSS_IBEX("102", Use.CROSS),
  DELTA_AND_BASIS("106", Use.CROSS),
  CROSS_NORMAL("108", Use.CROSS),
  CROSS_BONO("109", Use.CROSS),
  RFQ_IBEX("115", Use.RFQ),
  RFQ_NORMAL("116", Use.RFQ),
  RFQ_BONO("117", Use.RFQ);

  /** How trades are made in a mode. */
  enum Use {
    BOOK,
    CROSS,
    RFQ
  }

  private static final TradingMode[] ALL = values();

  private final String code;
  final Use use;

  TradingMode(String code, Use use) {
    this.code = code;
    this.use = use;
  }

  /** The mode that the current field names, if it is a known one. */
  static @Nullable TradingMode of(FixMessage field) {
    for (TradingMode mode : ALL) {
      if (field.is(mode.code)) {
        return mode;
      }
    }
    return null;
  }
}
