package dev.lonja.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Finds the token that a user gives to a command. */
final class TokenFile {
  private static final int MAX_BYTES = 64 << 10;

  private TokenFile() {}

  /** The token in the file, or without a file the variable {@code LONJA_TOKEN}. It may be empty. */
  static String readOrVariable(@Nullable Path file) throws IOException {
    return file == null
        ? Objects.requireNonNullElse(System.getenv("LONJA_TOKEN"), "").strip()
        : read(file);
  }

  static String read(Path file) throws IOException {
    try (InputStream in = Files.newInputStream(Arguments.readable(file))) {
      return new String(in.readNBytes(MAX_BYTES), UTF_8).replace("\ufeff", "").strip();
    }
  }
}
