package dev.lonja.internal.grpc;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.model.Event;
import dev.lonja.internal.testkit.Events;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.IntStream;

/** A {@link TextServer} in a process of its own, with a given heap. Running out ends it. */
final class SmallServer implements AutoCloseable {
  private static final String ANSWER = "= ";

  final String target;
  final String url;
  private final Path log;
  private final Process process;

  SmallServer(Path folder, String heap, String settings) throws IOException {
    log = folder.resolve("server.log");
    process =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx" + heap,
                "-XX:+UseSerialGC",
                "-XX:TieredStopAtLevel=1",
                "-XX:+ExitOnOutOfMemoryError",
                "-cp",
                System.getProperty("java.class.path"),
                SmallServer.class.getName(),
                folder.toString(),
                settings)
            .redirectError(log.toFile())
            .start();
    target = answer();
    url = answer();
  }

  public static void main(String[] args) throws IOException {
    try (TextServer lonja = new TextServer(Path.of(args[0]), args[1])) {
      System.out.println(ANSWER + lonja.server.grpcEndpoint());
      System.out.println(ANSWER + lonja.server.web().url());
      BufferedReader in = new BufferedReader(new InputStreamReader(System.in, UTF_8));
      for (String line = in.readLine(); line != null; line = in.readLine()) {
        String[] words = line.split(",", 2);
        for (int first = 0; first < Integer.parseInt(words[0]); first += 500) {
          lonja.send(
              "x",
              IntStream.range(first, first + 500)
                  .mapToObj(i -> Events.book(id(i), words[1]))
                  .toArray(Event[]::new));
        }
        System.out.println(ANSWER + "published");
      }
    }
  }

  static String id(int number) {
    return "X:OPT " + (100_000 + number);
  }

  /** Gives the first so many instruments these levels, and returns once they are published. */
  void publishBooks(int count, String levels) throws IOException {
    process.getOutputStream().write((count + "," + levels + "\n").getBytes(UTF_8));
    process.getOutputStream().flush();
    answer();
  }

  @Override
  public void close() throws IOException {
    process.destroyForcibly().onExit().join();
    assertThat(Files.readAllLines(log)).noneMatch(line -> line.matches(".*OutOf\\w*Memory.*"));
  }

  private String answer() throws IOException {
    BufferedReader output = process.inputReader(UTF_8);
    for (String line = output.readLine(); line != null; line = output.readLine()) {
      if (line.startsWith(ANSWER)) {
        return line.substring(ANSWER.length());
      }
    }
    throw new IOException("the server has ended: " + Files.readString(log));
  }
}
