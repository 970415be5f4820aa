package dev.lonja.internal.server;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/** What a server leaves under its {@code data-dir} for {@code lonja support-bundle}. */
public final class Trail {
  /** The number of full logs that are kept beside the one being written. */
  private static final int OLDER_LOGS = 4;

  private Trail() {}

  /** The log being written. Older ones have a dot and a number after this, 1 for the newest. */
  public static Path log(Path dataDir) {
    return dataDir.resolve("logs").resolve("lonja.log");
  }

  /** Every log that there may be, oldest first. */
  public static List<Path> logs(Path dataDir) {
    List<Path> logs = new ArrayList<>();
    for (int age = OLDER_LOGS; age > 0; age--) {
      logs.add(Path.of(log(dataDir) + "." + age));
    }
    logs.add(log(dataDir));
    return logs;
  }

  /** The configuration that the server last took, without its secrets. */
  public static Path configuration(Path dataDir) {
    return dataDir.resolve("logs").resolve("configuration.txt");
  }

  static void keep(ServerConfig config, Path dataDir) throws IOException {
    List<String> lines = new ArrayList<>();
    lines.add("# The keys under lonja, as read at " + Instant.now());
    config.inventory().lines().stream()
        .filter(line -> !line.startsWith("access.tokens."))
        .forEach(lines::add);
    Files.createDirectories(dataDir.resolve("logs"));
    Files.write(configuration(dataDir), lines);
  }
}
