package dev.lonja.internal.bench;

import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;

/** Latency by percentile as SVG, with both axes logarithmic: each run thin, their median thick. */
final class LatencyPlot {
  private static final int WIDTH = 760;
  private static final int HEIGHT = 440;
  private static final int LEFT = 80;
  private static final int RIGHT = WIDTH - 30;
  private static final int TOP = 50;
  private static final int BOTTOM = HEIGHT - 55;
  private static final int POINTS = 90;

  /** The axes run to 99.9%, and from 10 µs to 100 ms. */
  private static final int NINES = 3;

  private static final String[] DECADES = {"10 µs", "100 µs", "1 ms", "10 ms", "100 ms"};
  private static final double[] PERCENTILES = {0, 50, 75, 90, 99, 99.9};

  private final StringBuilder svg = new StringBuilder();
  private int legendY = TOP + 22;

  LatencyPlot(String title) {
    append(
        "<svg xmlns='http://www.w3.org/2000/svg' width='%d' height='%d' viewBox='0 0 %1$d %2$d'"
            + " font-family='sans-serif' font-size='13'>",
        WIDTH, HEIGHT);
    append("<title>%s</title><rect width='100%%' height='100%%' fill='white'/>", title);
    append("<text x='%d' y='30' font-size='16'>%s</text>", LEFT, title);
    for (int decade = 0; decade < DECADES.length; decade++) {
      double y = y(Math.pow(10, decade + 1));
      append("<path d='M%d %.1fH%d' stroke='#dddddd'/>", LEFT, y, RIGHT);
      append("<text x='%d' y='%.1f' text-anchor='end'>%s</text>", LEFT - 8, y + 4, DECADES[decade]);
    }
    for (double percentile : PERCENTILES) {
      double x = x(-Math.log10(1 - percentile / 100));
      append("<path d='M%.1f %dV%d' stroke='#dddddd'/>", x, TOP, BOTTOM);
      String label = Sample.round(percentile);
      append("<text x='%.1f' y='%d' text-anchor='middle'>%s</text>", x, BOTTOM + 18, label);
    }
    append(
        "<text x='%d' y='%d' text-anchor='middle'>%s</text>",
        (LEFT + RIGHT) / 2, HEIGHT - 14, "Percentile. Thin: each run. Thick: their median.");
  }

  void add(String name, String colour, List<Trial.Outcome> runs) {
    for (Trial.Outcome run : runs) {
      curve(List.of(run), colour, "stroke-opacity='0.3'");
    }
    curve(runs, colour, "stroke-width='2.5'");
    append("<path d='M%d %dh28' stroke='%s' stroke-width='2.5'/>", LEFT + 12, legendY - 4, colour);
    append("<text x='%d' y='%d'>%s</text>", LEFT + 46, legendY, name);
    legendY += 19;
  }

  String toSvg() {
    return svg + "</svg>\n";
  }

  private void curve(List<Trial.Outcome> runs, String colour, String style) {
    StringJoiner points = new StringJoiner(" ");
    for (int point = 0; point <= POINTS; point++) {
      double nines = (double) NINES * point / POINTS;
      Sample micros = new Sample();
      runs.forEach(run -> micros.add(run.latencyMicros(100 - 100 * Math.pow(10, -nines))));
      points.add(String.format(Locale.ROOT, "%.1f,%.1f", x(nines), y(micros.median())));
    }
    append("<polyline fill='none' stroke='%s' %s points='%s'/>", colour, style, points);
  }

  private static double x(double nines) {
    return LEFT + (RIGHT - LEFT) * nines / NINES;
  }

  private static double y(double micros) {
    double height = (Math.log10(micros) - 1) / (DECADES.length - 1);
    return BOTTOM - (BOTTOM - TOP) * Math.max(0, Math.min(1, height));
  }

  @SuppressWarnings("AnnotateFormatMethod")
  private void append(String format, Object... values) {
    svg.append(String.format(Locale.ROOT, format, values)).append('\n');
  }
}
