package dev.lonja.internal.intra;

import org.jspecify.annotations.Nullable;

/** The messages of the derivatives groups. */
enum MessageType {
  DEPTH('1', 7, 0),
  BEST_OFFER('O', 19, 0),
  STATUS('4', 6, IntraContract.STATUS),
  CANCELLATION('H', 9, 0),
  OPEN_INTEREST('I', 9, IntraContract.OPEN_INTEREST),
  SETTLEMENT('M', 21, IntraContract.SETTLEMENT),
  TRADE('Q', 44, 0),
  STATISTICS('R', 45, IntraContract.PRICES),
  SYSTEM_EVENT('S', 23, 0);

  /** Where every message has its instrument number. */
  static final int NUMBER_AT = 1;

  private static final @Nullable MessageType[] BY_CODE = new MessageType[256];

  static {
    for (MessageType type : values()) {
      BY_CODE[type.code] = type;
    }
  }

  final char code;
  final int minBytes;
  private final int part;

  MessageType(char code, int minBytes, int part) {
    this.code = code;
    this.minBytes = minBytes;
    this.part = part;
  }

  static @Nullable MessageType at(byte[] bytes, int at) {
    return BY_CODE[Wire.code(bytes, at)];
  }

  boolean isBook() {
    return this == DEPTH || this == BEST_OFFER;
  }

  boolean isFact() {
    return this == TRADE || this == CANCELLATION;
  }

  boolean isPriceOfTheDay() {
    return this == STATISTICS || this == SETTLEMENT;
  }

  /** The part of a contract that a message replaces; both sides if its side cannot be read. */
  int partOf(byte[] bytes, int at, int length) {
    if (!isBook()) {
      return part;
    } else if (length < minBytes) {
      return IntraContract.BOTH_SIDES;
    }
    return this == DEPTH ? side(bytes[at + 5], 0, 1) : side(bytes[at + 17], 'C', 'V');
  }

  private static int side(int code, int buy, int sell) {
    if (code == buy) {
      return IntraContract.BID;
    }
    return code == sell ? IntraContract.ASK : IntraContract.BOTH_SIDES;
  }
}
