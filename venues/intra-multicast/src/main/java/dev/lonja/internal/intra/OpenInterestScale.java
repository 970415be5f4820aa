package dev.lonja.internal.intra;

import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.connector.Rule;
import dev.lonja.internal.model.Sizes;

/**
 * The unit of the open interest message. It is typed with four decimal places, which cannot hold
 * the figures of the catalog, so the venue may well send whole contracts.
 */
final class OpenInterestScale {
  private static final int TYPED_UNIT = 10_000;
  private static final Rule WHOLE =
      new Rule("intra_open_interest_whole", "Open interest comes with no decimal places.");

  private final EventSink sink;
  private int unit = TYPED_UNIT;
  private boolean settled;

  OpenInterestScale(Readings readings, EventSink sink) {
    this.sink = sink;
    Integer decimals = readings.openInterestDecimals();
    if (decimals != null) {
      unit = (int) Math.pow(10, decimals);
      settled = true;
    }
  }

  /**
   * Weighs one message against the contract's open interest in the catalog, or {@link Sizes#NONE}.
   *
   * @return whether the unit has changed
   */
  boolean learn(int raw, long listed) {
    if (settled || raw == 0) {
      return false;
    }
    if (raw % TYPED_UNIT != 0 || isNear(raw, listed) || listed > Integer.MAX_VALUE / TYPED_UNIT) {
      unit = 1;
      settled = true;
      sink.count(WHOLE);
      return true;
    }
    settled = isNear(raw / TYPED_UNIT, listed);
    return false;
  }

  /** The number of contracts; {@link Sizes#NONE} for a fraction, which is never rounded. */
  long contractsOf(int raw) {
    return raw % unit == 0 ? raw / unit : Sizes.NONE;
  }

  private static boolean isNear(long contracts, long listed) {
    return listed > 0 && contracts <= 2 * listed && listed <= 2 * contracts;
  }
}
