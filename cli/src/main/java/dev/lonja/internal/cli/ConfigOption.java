package dev.lonja.internal.cli;

import dev.lonja.internal.server.ConfigFile;
import dev.lonja.internal.server.ServerConfig;
import java.nio.file.Path;
import picocli.CommandLine.Option;

/** The option of every command that reads a configuration. */
final class ConfigOption {
  @Option(
      names = {"-c", "--config"},
      paramLabel = "FILE",
      required = true,
      description = "The configuration, in HOCON.")
  Path file = Path.of("");

  ServerConfig read() {
    return ServerConfig.read(ConfigFile.load(file));
  }
}
