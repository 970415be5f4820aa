package dev.lonja.internal.simulator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lonja.internal.simulator.intra.IntraReading;
import dev.lonja.internal.simulator.reading.Reading;
import dev.lonja.internal.simulator.reading.Readings;
import java.time.Duration;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class ConditionsTest {
  private static final List<Reading> ALL = Venue.allReadings();
  private static final List<Conditions> DRAWN =
      LongStream.rangeClosed(1, 200).mapToObj(seed -> Conditions.drawn(seed, "")).toList();

  @Test
  void theSeedsPlayEachReadingBothWaysAndNeverTwoThatExcludeEachOther() {
    for (Reading reading : ALL) {
      assertThat(reading.question()).endsWith("?");
      assertThat(DRAWN).as(reading.id()).anyMatch(drawn -> drawn.readings().has(reading));
      assertThat(DRAWN).as(reading.id()).anyMatch(drawn -> !drawn.readings().has(reading));
      assertThat(DRAWN)
          .filteredOn(drawn -> drawn.readings().has(reading))
          .noneMatch(
              drawn ->
                  reading.excludes().stream()
                      .anyMatch(other -> !other.equals(reading) && drawn.readings().has(other)));
    }
  }

  @Test
  void theSeedsPutEachClockWrongBySecondsAndByHoursBothWays() {
    for (Venue venue : Venue.values()) {
      assertThat(DRAWN.stream().map(drawn -> drawn.clocks().get(venue)))
          .contains(
              Duration.ZERO,
              Duration.ofSeconds(-1),
              Duration.ofSeconds(3),
              Duration.ofHours(-2),
              Duration.ofHours(2));
    }
  }

  @Test
  void aNewReadingChangesNoOtherDraw() {
    List<Reading> fewer = Venue.INTRA.readings();
    for (long seed = 0; seed < 50; seed++) {
      assertThat(Readings.drawn(seed, ALL).list())
          .filteredOn(fewer::contains)
          .isEqualTo(Readings.drawn(seed, fewer).list());
    }
  }

  @Test
  void theConfigurationGivesNoConditionAway() {
    SimulationOptions plain = new SimulationOptions().standardPorts();
    String expected = Configuration.of(plain, Addresses.of(plain), 1);
    for (Conditions drawn : DRAWN) {
      SimulationOptions options = drawn.applyTo(new SimulationOptions().standardPorts());
      assertThat(Configuration.of(options, Addresses.of(options), 1)).isEqualTo(expected);
    }
  }

  @Test
  void aListChangesTheReadingsFromLeftToRight() {
    assertThat(
            Conditions.drawn(
                    1, "none, intra-catalog-not-*,INTRA_CATALOG_SENT_ONCE,fixsession-*,-fix*")
                .readings()
                .list())
        .containsExactly(IntraReading.CATALOG_SENT_ONCE);
    assertThatThrownBy(() -> Conditions.drawn(1, "intra")).hasMessageContaining("'intra' is none");
  }
}
