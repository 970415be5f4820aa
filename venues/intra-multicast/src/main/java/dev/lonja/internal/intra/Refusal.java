package dev.lonja.internal.intra;

/** A recovery request has failed. */
final class Refusal extends Exception {
  /** What to do about it. */
  enum Outlook {
    /** The same request may well succeed in a moment. */
    PASSING,
    FINAL
  }

  final Outlook outlook;

  Refusal(String why, Outlook outlook) {
    super(why, null, false, false);
    this.outlook = outlook;
  }

  /** Throws unless the status is the one of acceptance. */
  static void check(String what, char status) throws Refusal {
    if (status != 'A') {
      boolean passing = status == 'C' || status == 'D' || status == 'E';
      throw new Refusal(
          what + " refused: " + Codes.serviceStatus(status),
          passing ? Outlook.PASSING : Outlook.FINAL);
    }
  }

  static void require(boolean holds, String otherwise) throws Refusal {
    if (!holds) {
      throw new Refusal(otherwise, Outlook.PASSING);
    }
  }
}
