package dev.lonja.internal.drill;

import dev.lonja.internal.simulator.oracle.Offence;
import dev.lonja.internal.simulator.oracle.Oracle;

/**
 * How far a stream has kept the promise.
 *
 * @param lost trades and cancellations that neither came nor lie within a gap
 * @param repeated trades and cancellations that came twice, or that were never made
 * @param wrongVolumes volumes in statistics that were not true, and accounts that did not add up
 * @param needlessGaps gaps during a fault that allows a full recovery
 * @param announced trades that did not come, as a gap said: no offence
 */
public record Score(
    long wrongBooks,
    long lost,
    long repeated,
    long wrongVolumes,
    long needlessGaps,
    long announced) {
  public static final Score ZERO = new Score(0, 0, 0, 0, 0, 0);

  static Score of(Oracle oracle) {
    return new Score(
        oracle.count(Offence.WRONG_BOOK),
        oracle.count(Offence.LOST_TRADE) + oracle.count(Offence.LOST_CANCELLATION),
        oracle.count(Offence.REPEATED_TRADE)
            + oracle.count(Offence.INVENTED_TRADE)
            + oracle.count(Offence.WRONG_CANCELLATION),
        oracle.count(Offence.WRONG_VOLUME),
        oracle.count(Offence.NEEDLESS_GAP),
        oracle.tradesLostAnnounced());
  }

  public boolean isClean() {
    return wrongBooks == 0 && lost == 0 && repeated == 0 && wrongVolumes == 0 && needlessGaps == 0;
  }

  public Score plus(Score other) {
    return add(other, 1);
  }

  public Score minus(Score other) {
    return add(other, -1);
  }

  private Score add(Score other, int sign) {
    return new Score(
        wrongBooks + sign * other.wrongBooks,
        lost + sign * other.lost,
        repeated + sign * other.repeated,
        wrongVolumes + sign * other.wrongVolumes,
        needlessGaps + sign * other.needlessGaps,
        announced + sign * other.announced);
  }
}
