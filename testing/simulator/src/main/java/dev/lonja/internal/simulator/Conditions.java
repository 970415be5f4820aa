package dev.lonja.internal.simulator;

import dev.lonja.internal.simulator.intra.IntraReading;
import dev.lonja.internal.simulator.reading.Readings;
import java.time.Duration;
import java.util.EnumMap;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.Collectors;

/**
 * What a seed decides about the venues, and the server is not told.
 *
 * @param clocks how far each venue's clock is ahead of the true time
 * @param midSession whether the markets have already traded when the server starts
 */
public record Conditions(Readings readings, Map<Venue, Duration> clocks, boolean midSession) {
  private static final int EARLIER_EVENTS = 500;

  /**
   * Draws the conditions.
   *
   * @param changes to the readings that were drawn, as {@link Readings#changed} takes them
   * @throws IllegalArgumentException if a change names no reading
   */
  public static Conditions drawn(long seed, String changes) {
    Readings readings =
        Readings.drawn(seed, Venue.allReadings()).changed(changes, Venue.allReadings());
    SplittableRandom random = new SplittableRandom(seed).split();
    Map<Venue, Duration> clocks = new EnumMap<>(Venue.class);
    for (Venue venue : Venue.values()) {
      int kind = random.nextInt(3);
      long sign = random.nextBoolean() ? 1 : -1;
      Duration seconds = Duration.ofSeconds(sign * random.nextInt(1, 10));
      // On INTRA, six hours behind is one of the readings: the wall clock of Mexico City.
      Duration hours = Duration.ofHours(sign * random.nextInt(1, venue == Venue.INTRA ? 6 : 7));
      boolean local = venue == Venue.INTRA && readings.has(IntraReading.LOCAL_TIMESTAMPS);
      clocks.put(venue, kind == 0 ? Duration.ZERO : kind == 1 || local ? seconds : hours);
    }
    return new Conditions(readings, clocks, random.nextBoolean());
  }

  /** Sets these conditions in the options, and returns the options. */
  public SimulationOptions applyTo(SimulationOptions options) {
    clocks.forEach(options::clockAhead);
    return options.readings(readings).earlierEvents(midSession ? EARLIER_EVENTS : 0);
  }

  /** Three lines: the readings, the clocks and the start. */
  @Override
  public String toString() {
    return "Readings: %s%nClocks: %s%nStart: %s"
        .formatted(
            readings.toString().replace(",", ", "),
            clocks.entrySet().stream()
                .map(clock -> clock.getKey().feed() + " " + describe(clock.getValue()))
                .collect(Collectors.joining(", ")),
            midSession ? "in mid-session" : "before the first trade");
  }

  private static String describe(Duration offset) {
    Duration size = offset.abs();
    String amount = size.toHours() > 0 ? size.toHours() + " h" : size.toSeconds() + " s";
    return offset.isZero() ? "right" : amount + (offset.isNegative() ? " behind" : " ahead");
  }
}
