package dev.lonja.internal.fix;

import dev.lonja.internal.connector.Rule;
import java.util.List;

/**
 * Finds a MsgSeqNum that the venue accepts for a Logon, in whatever language the venue refuses one.
 * FIX refuses a number that is too low. It accepts one that is too high, and asks for the numbers
 * in between, which one gap fill covers. So a refusal with no known cause is followed by a leap.
 */
final class LogonSearch {
  static final Rule SEARCHED =
      new Rule(
          "logon_number_changed",
          "The venue may have refused our sequence number, so the next Logon has another.");

  /** They repeat, so that a long run of refusals for another cause does not use up the numbers. */
  private static final int[] LEAPS = {100_000, 1_000_000, 0, 100_000, 10_000_000, 0};

  /** The number that would have followed the first refused Logon; 0 while none is refused. */
  private int base;

  private int leaps;
  private int lowered;

  void reset() {
    base = 0;
    leaps = 0;
    lowered = 0;
  }

  /**
   * The number for the next Logon.
   *
   * @param refused the number of the Logon that was refused
   * @param named the numbers in the text of the refusal
   */
  int next(int refused, List<Integer> named) {
    base = base == 0 ? refused + 1 : base;
    int highest = named.stream().reduce(0, Math::max);
    if (highest > refused) {
      return highest;
    }
    int lowest = named.stream().reduce(refused, Math::min);
    if (highest == refused && lowest < refused && lowest > 0 && lowest != lowered) {
      lowered = lowest;
      return lowest;
    }
    long leapt = (long) base + LEAPS[leaps];
    leaps = (leaps + 1) % LEAPS.length;
    return leapt > SequenceNumbers.MAX_OUTGOING ? base : (int) leapt;
  }
}
