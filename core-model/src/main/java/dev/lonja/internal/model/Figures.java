package dev.lonja.internal.model;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** An immutable value for each {@link Figure}. */
@SuppressWarnings("EnumOrdinal") // The order of the array is never stored.
public final class Figures {
  private static final long[] UNKNOWN = Figure.ALL.stream().mapToLong(Figure::unknown).toArray();

  private final long[] values;

  Figures(long[] values) {
    this.values = values;
  }

  static long[] unknown() {
    return UNKNOWN.clone();
  }

  Figures with(Figure figure, long value) {
    long[] changed = values.clone();
    changed[figure.ordinal()] = value;
    return new Figures(changed);
  }

  public long get(Figure figure) {
    return values[figure.ordinal()];
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Figures figures && Arrays.equals(values, figures.values);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(values);
  }

  @Override
  public String toString() {
    return Figure.ALL.stream()
        .filter(figure -> get(figure) != figure.unknown())
        .map(figure -> figure + "=" + get(figure))
        .toList()
        .toString();
  }
}
