package dev.lonja.internal.cli;

import dev.lonja.internal.model.Times;
import java.util.function.DoubleConsumer;

/** A bar on standard error: redrawn in place for a person, and a line now and then for a log. */
final class Progress implements DoubleConsumer, AutoCloseable {
  private static final int WIDTH = 30;

  private final Terminal terminal;
  private final long periodNs;
  private final long startedNs = System.nanoTime();
  private long shownNs = startedNs;

  Progress(Terminal terminal) {
    this.terminal = terminal;
    periodNs = terminal.isInteractive() ? 100 * Times.MILLISECOND : 5 * Times.SECOND;
  }

  static String bar(double share, long elapsedNs) {
    double done = Math.max(0, Math.min(1, share));
    int filled = (int) (done * WIDTH);
    String left =
        done < 0.02 || done == 1
            ? ""
            : ", " + Math.round((double) elapsedNs * (1 - done) / done / Times.SECOND) + " s left";
    return "["
        + "#".repeat(filled)
        + ".".repeat(WIDTH - filled)
        + "] "
        + (int) (done * 100)
        + "%"
        + left;
  }

  @Override
  public void accept(double share) {
    long nowNs = System.nanoTime();
    if (nowNs - shownNs >= periodNs) {
      shownNs = nowNs;
      terminal.redraw(bar(share, nowNs - startedNs));
    }
  }

  @Override
  public void close() {
    if (terminal.isInteractive()) {
      terminal.redraw("");
    }
  }
}
