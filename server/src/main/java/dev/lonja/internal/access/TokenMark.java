package dev.lonja.internal.access;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A file in the data folder that stands while the server needs tokens. It keeps the server closed
 * across a restart when the last token has been deleted from the configuration.
 */
public final class TokenMark {
  private static final String NAME = "needs-token";
  private static final String NOT_ANONYMOUS = "allow-anonymous = false\n";
  private static final String ANONYMOUS = "allow-anonymous = true\n";

  private TokenMark() {}

  /** The rules that hold, given those that are configured. It changes nothing. */
  public static AccessConfig applyTo(AccessConfig configured, Path dataDir) {
    Path file = dataDir.resolve(NAME);
    return Files.exists(file)
        ? configured.afterTokens(!contentOf(file).equals(NOT_ANONYMOUS))
        : configured;
  }

  /** Notes the rules that a server has taken. A failure must not keep a revoked token alive. */
  public static void keep(AccessConfig access, Path dataDir) {
    Logger log = LoggerFactory.getLogger("access");
    Path file = dataDir.resolve(NAME);
    String content = access.allowAnonymous() ? ANONYMOUS : NOT_ANONYMOUS;
    try {
      if (access.tokens() == null) {
        if (Files.deleteIfExists(file)) {
          log.warn("callers no longer need a token, because access.allow-anonymous is set");
        }
      } else if (!contentOf(file).equals(content)) {
        Files.writeString(file, content);
      }
    } catch (IOException e) {
      log.error("{} is out of date, so a restart may misjudge access: {}", file, e.toString());
    }
    if (access.tokens() != null && access.tokens().isEmpty()) {
      log.warn(
          "there is no token, so every caller is refused. Make one with 'lonja token'. To serve"
              + " without tokens, remove any access.tokens block, delete {} and restart.",
          file);
    }
  }

  private static String contentOf(Path file) {
    try {
      return Files.readString(file);
    } catch (IOException e) {
      return "";
    }
  }
}
