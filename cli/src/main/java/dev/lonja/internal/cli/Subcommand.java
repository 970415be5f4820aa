package dev.lonja.internal.cli;

/** One command. Picocli fills in its annotated fields; returning normally is exit code 0. */
interface Subcommand {
  /** Does the command's work, or throws a {@link Failure} that says what went wrong. */
  void run(Terminal terminal) throws Exception;
}
