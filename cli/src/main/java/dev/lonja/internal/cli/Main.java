package dev.lonja.internal.cli;

import dev.lonja.internal.logging.Logging;

/** The entry point of {@code lonja}. */
public final class Main {
  private Main() {}

  public static void main(String[] args) {
    trimLibraries();
    Terminal terminal = Terminal.ofProcess();
    int exitCode = Cli.run(terminal, args);
    Logging.flush();
    terminal.stop().exit(exitCode);
  }

  /** Leaves out what libraries would set up at each start and Lonja never uses. */
  static void trimLibraries() {
    // Netty would set up Flight Recorder, and generate a class for each event of its allocator.
    System.getProperties().putIfAbsent("io.netty.jfr.enabled", "false");
    System.getProperties().putIfAbsent("picocli.converters.excludes", "java.sql.*,java.time.*");
    System.getProperties().putIfAbsent("picocli.disable.closures", "true");
  }
}
