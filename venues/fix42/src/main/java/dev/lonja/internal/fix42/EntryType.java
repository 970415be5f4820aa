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

  final char code;

  EntryType(char code) {
    this.code = code;
  }

  static @Nullable EntryType of(char code) {
    return code >= '0' && code <= '9' ? BY_DIGIT[code - '0'] : null;
  }
}
