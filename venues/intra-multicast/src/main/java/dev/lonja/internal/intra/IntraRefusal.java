package dev.lonja.internal.intra;

/** A recovery request has failed. */
final class IntraRefusal extends Exception {
  /** What to do about it. */
  enum Outlook {
    /** The same request may well succeed in a moment. */
    PASSING,
    /** The user is logged in on another connection, which will end. */
    BUSY,
    /** The answer may be right, but its packets are not marked as the lines' are. */
    UNPROVEN,
    /** The service will not grant this request, but may grant a smaller one. */
    TOO_MUCH,
    /** The user has asked too often. */
    LIMITED,
    FINAL
  }

  final Outlook outlook;

  IntraRefusal(String why, Outlook outlook) {
    super(why, null, false, false);
    this.outlook = outlook;
  }

  /** Throws unless the status is the one of acceptance. */
  static void check(String what, char status) throws IntraRefusal {
    if (status != 'A') {
      Outlook outlook =
          switch (status) {
            case 'C' -> Outlook.BUSY;
            case 'D', 'E' -> Outlook.PASSING;
            case 'F' -> Outlook.LIMITED;
            case 'G', 'K', 'H', 'L' -> Outlook.TOO_MUCH;
            default -> Outlook.FINAL;
          };
      throw new IntraRefusal(what + " refused: " + Codes.serviceStatus(status), outlook);
    }
  }

  static void require(boolean holds, String otherwise) throws IntraRefusal {
    if (!holds) {
      throw new IntraRefusal(otherwise, Outlook.PASSING);
    }
  }
}
