package dev.lonja.internal.cli;

import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Lets a question about the present be asked of a past moment. */
final class AtOption {
  @Option(
      names = "--at",
      paramLabel = "TIME",
      description = "As it was known at this receive time.")
  @Nullable String time;

  /** The time, or 0 for now. */
  long readNs() {
    return Moments.option("--at", time);
  }
}
