package dev.lonja.internal.meffgate;

/**
 * A point in the business session: ApplID (1180) and ApplSeqNum (1181), as the gateway sent them.
 */
record Pair(String applId, long applSeqNum) {
  /** Asks for the whole business session. */
  static final Pair BEGINNING = new Pair("0", 0);

  @Override
  public String toString() {
    return applId + "/" + applSeqNum;
  }
}
