package dev.lonja.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;

/** {@code lonja} as a process of its own, with its output in files. */
record LonjaProcess(Process process, Path outFile, Path errFile) implements AutoCloseable {
  static final Duration PATIENCE = Duration.ofSeconds(90);

  static LonjaProcess start(Path folder, String... args) throws IOException {
    return start(folder, command(args));
  }

  static LonjaProcess start(Path folder, ProcessBuilder command) throws IOException {
    Path out = Files.createTempFile(folder, "out", ".txt");
    Path err = Files.createTempFile(folder, "err", ".txt");
    command.redirectOutput(out.toFile()).redirectError(err.toFile());
    return new LonjaProcess(command.start(), out, err);
  }

  /** The command line, with no locale, so that Java's own charset is ASCII. */
  static ProcessBuilder command(String... args) {
    List<String> words = new ArrayList<>();
    words.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    words.addAll(List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-Xmx512m"));
    words.addAll(List.of("-cp", System.getProperty("java.class.path"), Main.class.getName()));
    words.addAll(List.of(args));
    ProcessBuilder builder = new ProcessBuilder(words);
    builder.environment().put("LC_ALL", "C");
    return builder;
  }

  String out() {
    return read(outFile);
  }

  String err() {
    return read(errFile);
  }

  void awaitOut(Predicate<String> condition) {
    await().atMost(PATIENCE).until(this::out, condition);
  }

  void awaitErr(String text) {
    await().atMost(PATIENCE).until(this::err, err -> err.contains(text));
  }

  /** Sends SIGTERM, and gives the exit code. */
  int terminate() throws InterruptedException {
    process.destroy();
    return exitCode();
  }

  int exitCode() throws InterruptedException {
    assertThat(process.waitFor(PATIENCE.toSeconds(), TimeUnit.SECONDS)).as(err()).isTrue();
    return process.exitValue();
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }

  private static String read(Path file) {
    try {
      return new String(Files.readAllBytes(file), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
