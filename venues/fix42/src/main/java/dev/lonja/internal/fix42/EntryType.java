package dev.lonja.internal.fix42;

import org.jspecify.annotations.Nullable;

/** The values of MDEntryType (269). */
enum EntryType {
  BID('0'),
  OFFER('1'),
  TRADE('2'),
  INDEX('3'),
  OPEN('4'),
  CLOSE('5'),
  SETTLEMENT('6'),
  HIGH('7'),
  LOW('8'),
  VWAP('9');

  private static final EntryType[] BY_DIGIT = values();

  /** The bit, in a set of types, of every type that FIX 4.2 does not have. */
  static final int UNKNOWN_BIT = 1 << BY_DIGIT.length;

  final char code;

  /** This type's bit in a set of types. */
  final int bit;

  EntryType(char code) {
    this.code = code;
    bit = 1 << (code - '0');
  }

  boolean isQuote() {
    return this == BID || this == OFFER;
  }

  /** Whether the figure changes only when the instrument trades. */
  boolean comesFromTrades() {
    return this == TRADE || this == OPEN || this == HIGH || this == LOW || this == VWAP;
  }

  static @Nullable EntryType of(char code) {
    return code >= '0' && code <= '9' ? BY_DIGIT[code - '0'] : null;
  }
}
