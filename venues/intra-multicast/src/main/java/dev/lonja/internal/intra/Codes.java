package dev.lonja.internal.intra;

import dev.lonja.internal.model.Phase;
import dev.lonja.internal.model.Text;
import dev.lonja.internal.model.Trade;
import org.jspecify.annotations.Nullable;

/** The exchange's code lists, and what each code means in the model. Codes are case-sensitive. */
final class Codes {
  private static final String OPERATIONS = "CORASFHMXPDNEBW";
  private static final String MARKETS = " VMXLGDFEJBTIW";
  private static final String SYSTEM_EVENTS = "ABCDEFGHJKMNOPQRSTUVW";
  private static final String LEG_TYPES = "LCX";
  private static final char PARENT = 'P';

  private static final String BOOK_TRADES = "OCABhe#+";
  private static final String AUCTION_TRADES = "i";
  private static final String BLOCK_TRADES = "EXvwrstu";
  private static final String STRATEGY_TRADES = "Wdoqpmfcgnl";
  private static final String LEG_TRADES = "GRTSFVUYaZjbNQJLKk";
  private static final String OTHER_TRADES = "HDMP%xyzI&()";

  /** Blocks of strategies; OTC and voice trades; trades at a closing, middle or average price. */
  private static final String PRICED_OFF_THE_BOOK = "lmn" + "xyz" + "HDMP()";

  private Codes() {}

  /** The phase of an instrument status; {@code UNKNOWN} for a code that is not listed. */
  static Phase phaseOf(char status) {
    return switch (status) {
      case 'N' -> Phase.TRADING;
      case 'P', 'C' -> Phase.PRE_OPEN;
      case 'A', 'E', 'G', 'T', 'K', 'L', 'M', 'U', 'I', 'B', 'X', 'Y', 'R' -> Phase.AUCTION;
      case 'O', 'V', 'W' -> Phase.HALTED;
      default -> Phase.UNKNOWN;
    };
  }

  /** Whether a system event is one of those that begin a day's trading. */
  static boolean leadsToTrading(char event) {
    return has("ABCDO", event);
  }

  static boolean isSettlementAuction(char status) {
    return status == 'X' || status == 'Y';
  }

  static Trade.Kind kindOf(char concertation, char legType) {
    if (has(LEG_TYPES, legType)) {
      return Trade.Kind.LEG;
    } else if (legType == PARENT || has(STRATEGY_TRADES, concertation)) {
      return Trade.Kind.STRATEGY;
    } else if (has(BOOK_TRADES, concertation)) {
      return Trade.Kind.BOOK;
    } else if (has(AUCTION_TRADES, concertation)) {
      return Trade.Kind.AUCTION;
    } else if (has(BLOCK_TRADES, concertation)) {
      return Trade.Kind.BLOCK;
    }
    return has(LEG_TRADES, concertation) ? Trade.Kind.LEG : Trade.Kind.UNKNOWN;
  }

  /**
   * The one rule of volume: a strategy's trade counts on the strategy, and not again on its legs.
   */
  static boolean countsForVolume(Trade.Kind kind) {
    return kind != Trade.Kind.LEG;
  }

  static boolean setsLast(Trade.Kind kind, char concertation) {
    return kind != Trade.Kind.LEG
        && !has(BLOCK_TRADES, concertation)
        && !has(PRICED_OFF_THE_BOOK, concertation);
  }

  /** Whether a trade matched orders in continuous trading. */
  static boolean isOrderMatch(char concertation) {
    return concertation == 'O';
  }

  static boolean isConcertation(char code) {
    return kindOf(code, ' ') != Trade.Kind.UNKNOWN || has(OTHER_TRADES, code);
  }

  static boolean isLegType(char code) {
    return isBlank(code) || code == PARENT || has(LEG_TYPES, code);
  }

  static boolean isOperation(char code) {
    return has(OPERATIONS, code);
  }

  static boolean isMarket(char code) {
    return isBlank(code) || has(MARKETS, code);
  }

  static boolean isSystemEvent(char code) {
    return has(SYSTEM_EVENTS, code);
  }

  static boolean isBlank(char code) {
    return code == ' ' || code == 0;
  }

  /** A code as a detail of an event: null if it is blank. */
  static @Nullable String detail(char code) {
    return isBlank(code) ? null : Text.printable(String.valueOf(code));
  }

  /** The meaning of a recovery service's status. */
  static String serviceStatus(char status) {
    String meaning =
        switch (status) {
          case 'B' -> "bad group";
          case 'C' -> "already logged in on another connection";
          case 'D' -> "service unavailable";
          case 'E' -> "not logged in";
          case 'F' -> "request limit exceeded";
          case 'G' -> "out of range";
          case 'H' -> "bad snapshot type";
          case 'I' -> "bad instrument number";
          case 'J' -> "bad first sequence number";
          case 'K' -> "bad quantity";
          case 'L' -> "snapshot type not offered for this group";
          case 'M' -> "no data for this instrument";
          case 'S' -> "bad sample";
          default -> "unlisted status";
        };
    return meaning + " (" + detail(status) + ")";
  }

  private static boolean has(String list, char code) {
    return list.indexOf(code) >= 0;
  }
}
