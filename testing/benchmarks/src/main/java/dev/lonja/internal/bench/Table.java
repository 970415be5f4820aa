package dev.lonja.internal.bench;

import java.util.function.Consumer;

/** The results, as a Markdown table that is printed a row at a time. */
final class Table {
  /** What a figure should be, and whether it is. */
  record Target(String text, String verdict) {
    static final Target NONE = new Target("", "");

    static Target of(String text, boolean met) {
      return new Target(text, met ? "yes" : "**no**");
    }

    static Target atLeast(double times, Sample ratio) {
      return of("≥ " + Sample.round(times) + "×", ratio.median() >= times);
    }

    static Target atMost(double times, Sample ratio) {
      return of("≤ " + Sample.round(times) + "×", ratio.median() <= times);
    }
  }

  private final Consumer<String> out;

  Table(Consumer<String> out) {
    this.out = out;
    out.accept("| Measure | Lonja | Beside | Ratio | Target | Met |");
    out.accept("|---|---|---|---|---|---|");
  }

  void add(String measure, String lonja, Target target) {
    add(measure, lonja, "", "", target);
  }

  void add(String measure, String lonja, String beside, String ratio, Target target) {
    String cells = String.join(" | ", measure, lonja, beside, ratio, target.text, target.verdict);
    out.accept("| " + cells + " |");
  }
}
