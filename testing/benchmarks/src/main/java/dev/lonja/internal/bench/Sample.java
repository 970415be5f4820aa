package dev.lonja.internal.bench;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;

/** One figure from each run. */
final class Sample {
  private static final MathContext THREE_DIGITS = new MathContext(3);

  private final List<Double> values = new ArrayList<>();

  void add(double value) {
    values.add(value);
  }

  double median() {
    List<Double> sorted = values.stream().sorted().toList();
    return (sorted.get((sorted.size() - 1) / 2) + sorted.get(sorted.size() / 2)) / 2;
  }

  double most() {
    return Collections.max(values);
  }

  /** Each run's figure divided by the other's of the same run. */
  Sample over(Sample other) {
    Sample ratios = new Sample();
    for (int run = 0; run < values.size(); run++) {
      ratios.add(values.get(run) / other.values.get(run));
    }
    return ratios;
  }

  /** As {@code 12.5 µs (11–14.2)}: the median, then the least and the most if they differ. */
  String in(String unit) {
    String least = round(Collections.min(values));
    String most = round(most());
    return round(median()) + unit + (least.equals(most) ? "" : " (" + least + "–" + most + ")");
  }

  /** To three digits, with commas between thousands. */
  static String round(double value) {
    if (!Double.isFinite(value)) {
      return "n/a";
    }
    BigDecimal rounded = BigDecimal.valueOf(value).round(THREE_DIGITS).stripTrailingZeros();
    return String.format(Locale.ROOT, "%,." + Math.max(0, rounded.scale()) + "f", rounded);
  }
}
