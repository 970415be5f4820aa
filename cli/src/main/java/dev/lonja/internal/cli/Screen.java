package dev.lonja.internal.cli;

import java.time.Duration;
import java.util.List;

/** A view that changes: redrawn in place for a person, and printed page after page in a pipe. */
final class Screen {
  private static final String HOME = "\u001b[H";
  private static final String CLEAR_BELOW = "\u001b[J";
  private static final String CLEAR_RIGHT = "\u001b[K";
  private static final String WRAP_OFF = "\u001b[?7l";
  private static final String WRAP_ON = "\u001b[?7h";
  private static final String PLAIN = "\u001b[0m";
  private static final String BOLD = "\u001b[1m";
  private static final String GREEN = "\u001b[32m";
  private static final String RED = "\u001b[1;31m";

  private final Terminal terminal;
  private final String title;
  private final boolean coloured = System.getenv().getOrDefault("NO_COLOR", "").isEmpty();

  /** The title stays above the view on a screen, and is left out in a pipe. */
  Screen(Terminal terminal, String title) {
    this.terminal = terminal;
    this.title = title;
  }

  /** How often the view is worth showing. */
  Duration period() {
    return Duration.ofMillis(terminal.isInteractive() ? 100 : 500);
  }

  void show(List<String> lines) {
    if (terminal.isInteractive()) {
      terminal.print(HOME + WRAP_OFF + paint(BOLD, title) + CLEAR_RIGHT);
      lines.forEach(line -> terminal.print(highlight(line) + CLEAR_RIGHT));
      terminal.print(CLEAR_BELOW + WRAP_ON);
    } else {
      terminal.print(lines);
      terminal.print("");
    }
    terminal.flush();
  }

  private String highlight(String line) {
    return line.replaceAll("\\bLIVE\\b", paint(GREEN, "$0"))
        .replaceAll("\\b(STALE|RECOVERING|DOWN)\\b", paint(RED, "$0"));
  }

  private String paint(String style, String text) {
    return coloured ? style + text + PLAIN : text;
  }
}
