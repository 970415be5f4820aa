package dev.lonja.internal.tools;

import static org.junit.jupiter.api.Assertions.fail;
import static org.junit.jupiter.api.Assumptions.abort;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/**
 * The programs that some tests need beside a JDK, which {@code .ci/tools} installs. A test that
 * lacks one is skipped and says so; under {@code .ci/run} it fails.
 */
public final class Tools {
  /** The root of the checkout. */
  public static final Path ROOT = Path.of(System.getProperty("lonja.root")).normalize();

  private Tools() {}

  /** The path of a program, from {@code .ci/tools} or else from PATH. */
  public static String program(String name) {
    return Stream.of(searchPath().split(File.pathSeparator))
        .map(folder -> Path.of(folder, name))
        .filter(path -> Files.isRegularFile(path) && Files.isExecutable(path))
        .findFirst()
        .map(Path::toString)
        .orElseGet(() -> missing(name));
  }

  /** Goes on only if something that a test needs is there. */
  public static void need(boolean present, String what) {
    if (!present) {
      missing(what);
    }
  }

  /** A command that finds its program, and those that it starts, as {@link #program} does. */
  public static ProcessBuilder command(String program, String... args) {
    ProcessBuilder builder = new ProcessBuilder(program(program));
    builder.command().addAll(List.of(args));
    builder.environment().put("PATH", searchPath());
    return builder.directory(ROOT.toFile());
  }

  private static String searchPath() {
    String prefix = variable("LONJA_TOOLS", variable("HOME", "") + "/.cache/lonja/tools");
    return Path.of(prefix, "bin") + File.pathSeparator + variable("PATH", "");
  }

  private static String variable(String name, String otherwise) {
    return Objects.requireNonNullElse(System.getenv(name), otherwise);
  }

  private static String missing(String what) {
    String why = caller() + " needs " + what + ", which .ci/tools installs";
    if (System.getenv("LONJA_REQUIRE_TOOLS") != null) {
      return fail(why);
    }
    System.err.println("SKIPPED: " + why);
    return abort(why);
  }

  private static String caller() {
    return StackWalker.getInstance()
        .walk(
            frames ->
                frames
                    .filter(frame -> frame.getClassName().matches("dev\\.lonja\\..*Test"))
                    .reduce((inner, outer) -> outer))
        .map(frame -> frame.getClassName().replaceAll(".*\\.", "") + "." + frame.getMethodName())
        .orElse("a test");
  }
}
