package dev.lonja.internal.cli;

import java.util.List;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Which instruments a command is about. */
final class InstrumentOptions {
  @Parameters(paramLabel = "ID or GLOB", description = "Such as 'XEMD:IPC *' (default: all).")
  List<String> patterns = List.of();

  @Option(names = "--market", paramLabel = "MIC", split = ",", description = "Only these markets.")
  List<String> mics = List.of();

  List<String> markets() {
    return Arguments.markets(mics);
  }
}
