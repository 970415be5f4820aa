package dev.lonja.internal.drill;

import java.util.List;
import java.util.function.ToLongFunction;

/**
 * What came of a fault.
 *
 * @param detectNs from the fault to the first word of it, or {@link #NO_TIME}
 * @param recoverNs from then, or from the end of a fault that lasts, until the client has every
 *     book live again; {@link #NO_TIME} if it lost none
 * @param recovered whether every book was live and right in the end
 */
public record Outcome(String fault, long detectNs, long recoverNs, boolean recovered, Score score) {
  /** There was nothing to time. */
  public static final long NO_TIME = -1;

  public boolean passed() {
    return recovered && score.isClean();
  }

  /** Several rounds of one fault as one: the median of each time, and the sum of each count. */
  public static Outcome of(List<Outcome> rounds) {
    return new Outcome(
        rounds.get(0).fault,
        median(rounds, Outcome::detectNs),
        median(rounds, Outcome::recoverNs),
        rounds.stream().allMatch(Outcome::recovered),
        rounds.stream().map(Outcome::score).reduce(Score.ZERO, Score::plus));
  }

  private static long median(List<Outcome> rounds, ToLongFunction<Outcome> time) {
    return rounds.stream().mapToLong(time).sorted().toArray()[rounds.size() / 2];
  }
}
