package dev.lonja.internal.cli;

/** The entry point of {@code lonja}. */
public final class Main {
  private Main() {}

  public static void main(String[] args) {
    Terminal terminal = Terminal.ofProcess();
    int exitCode = Cli.run(terminal, args);
    Logging.flush();
    terminal.stop().exit(exitCode);
  }
}
