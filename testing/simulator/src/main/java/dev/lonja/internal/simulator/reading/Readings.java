package dev.lonja.internal.simulator.reading;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The readings that a simulation plays. They stay the same for as long as it runs. */
public final class Readings {
  /** Every switch is off. */
  public static final Readings NONE = new Readings(Set.of());

  /** Some seeds turn few switches on and some many, because one reading can hide another. */
  private static final double[] SHARES = {0.1, 0.25, 0.5};

  private final Set<Reading> on;

  private Readings(Collection<? extends Reading> on) {
    this.on = new LinkedHashSet<>(on);
  }

  /** Exactly these switches are on. */
  public static Readings of(Reading... on) {
    return new Readings(List.of(on));
  }

  /**
   * Draws each switch from the seed and the switch's own name, so that a new reading changes no
   * other draw. Of two readings that exclude each other, the one with the lower draw stays.
   */
  public static Readings drawn(long seed, List<Reading> known) {
    double share = SHARES[new SplittableRandom(seed).nextInt(SHARES.length)];
    List<Reading> on = new ArrayList<>();
    for (Reading reading :
        known.stream().sorted(Comparator.comparingDouble(one -> draw(seed, one))).toList()) {
      if (draw(seed, reading) < share && on.stream().noneMatch(other -> clash(reading, other))) {
        on.add(reading);
      }
    }
    return new Readings(on);
  }

  /**
   * These readings, changed by a list such as {@code none,mexfix-*,-mexfix-whole-seconds}. From
   * left to right, a name turns its switches on, a name after a minus turns them off, and {@code
   * none} turns all off. A switch that is turned on turns off those that it excludes.
   *
   * @throws IllegalArgumentException if a name matches no known reading
   */
  public Readings changed(String changes, List<Reading> known) {
    Set<Reading> result = new LinkedHashSet<>(on);
    for (String change : changes.split(",", -1)) {
      String term = change.strip().toLowerCase(Locale.ROOT).replace('_', '-');
      if (term.equals("none")) {
        result.clear();
      } else if (term.startsWith("-")) {
        named(term.substring(1), known).forEach(result::remove);
      } else if (!term.isEmpty()) {
        for (Reading reading : named(term, known)) {
          result.removeIf(other -> clash(reading, other));
          result.add(reading);
        }
      }
    }
    return new Readings(result);
  }

  /** Whether the switch is on. */
  public boolean has(Reading reading) {
    return on.contains(reading);
  }

  /** The switches that are on, in the order of their ids. */
  public List<Reading> list() {
    return on.stream().sorted(Comparator.comparing(Reading::id)).toList();
  }

  /** The ids with commas between them, or {@code none}. */
  @Override
  public String toString() {
    return on.isEmpty()
        ? "none"
        : list().stream().map(Reading::id).collect(Collectors.joining(","));
  }

  private static double draw(long seed, Reading reading) {
    long mixed = new SplittableRandom(seed).nextLong();
    return new SplittableRandom(mixed + reading.id().hashCode()).nextDouble();
  }

  private static boolean clash(Reading one, Reading other) {
    return !one.equals(other) && (one.excludes().contains(other) || other.excludes().contains(one));
  }

  private static List<Reading> named(String glob, List<Reading> known) {
    String regex =
        Stream.of(glob.split("\\*", -1)).map(Pattern::quote).collect(Collectors.joining(".*"));
    List<Reading> found = known.stream().filter(reading -> reading.id().matches(regex)).toList();
    if (found.isEmpty()) {
      throw new IllegalArgumentException(
          "'" + glob + "' is none of the readings that 'lonja sim --list-readings' prints");
    }
    return found;
  }
}
