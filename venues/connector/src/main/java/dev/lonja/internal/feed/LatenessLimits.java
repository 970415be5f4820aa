package dev.lonja.internal.feed;

import dev.lonja.internal.model.Times;
import dev.lonja.internal.settings.Setting;
import dev.lonja.internal.settings.Settings;

/**
 * The {@code lateness} block of a feed.
 *
 * @param limitNs data that is later than this ends {@code LIVE}; {@link Times#NEVER} if off
 * @param restoreNs how long data must be current before the feed is live again
 * @param clockStepNs how long an unchanging delay lasts before it is taken for a step of a clock;
 *     {@link Times#NEVER} if off
 */
public record LatenessLimits(long limitNs, long restoreNs, long clockStepNs) {
  public static final LatenessLimits DEFAULT =
      new LatenessLimits(2 * Times.SECOND, 5 * Times.SECOND, 10 * Times.MINUTE);

  static LatenessLimits read(Settings block) {
    return new LatenessLimits(
        block.optional("limit").map(LatenessLimits::nanosOrOff).orElse(DEFAULT.limitNs),
        block.optional("restore").map(s -> s.duration().toNanos()).orElse(DEFAULT.restoreNs),
        block.optional("clock-step").map(LatenessLimits::nanosOrOff).orElse(DEFAULT.clockStepNs));
  }

  private static long nanosOrOff(Setting setting) {
    return setting.text().equalsIgnoreCase("off")
        ? Times.NEVER
        : setting.positiveDuration().toNanos();
  }
}
