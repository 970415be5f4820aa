package dev.lonja.internal.tools;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.function.Predicate;

/** A running program, with both its outputs in one file. Closing it kills it and its children. */
public final class Program implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofSeconds(170);

  private final List<String> words;
  private final Path log;
  private final Process process;

  public Program(ProcessBuilder command) throws IOException {
    words = command.command();
    log = Files.createTempFile("lonja-test", ".log");
    process = command.redirectErrorStream(true).redirectOutput(log.toFile()).start();
  }

  /** Runs a command of {@link Tools}, which must succeed, and gives its output. */
  public static String run(String program, String... args) throws IOException {
    return run(Tools.command(program, args));
  }

  /** Runs a command, which must succeed, and gives its output. */
  public static String run(ProcessBuilder command) throws IOException {
    try (Program program = new Program(command)) {
      assertThat(program.exitCode()).as("%s%n%s", program.words, program.output()).isZero();
      return program.output();
    }
  }

  public int exitCode() {
    awaitOrEnd(output -> false);
    return process.exitValue();
  }

  /** Waits until the output so far meets a condition, and gives it. */
  public String awaitOutput(Predicate<String> condition) {
    awaitOrEnd(condition);
    String output = output();
    assertThat(condition.test(output)).as("%s ended early:%n%s", words, output).isTrue();
    return output;
  }

  public String output() {
    try {
      return new String(Files.readAllBytes(log), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void close() throws IOException {
    process.descendants().forEach(ProcessHandle::destroyForcibly);
    process.destroyForcibly().onExit().join();
    Files.delete(log);
  }

  private void awaitOrEnd(Predicate<String> condition) {
    await()
        .atMost(PATIENCE)
        .untilAsserted(
            () ->
                assertThat(!process.isAlive() || condition.test(output()))
                    .as(() -> words + " has only said:\n" + output())
                    .isTrue());
  }
}
