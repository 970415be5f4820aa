package dev.lonja.internal.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lonja.internal.bench.load.Ports;
import dev.lonja.internal.bench.load.VenueMain;
import java.io.BufferedReader;
import java.io.IOException;
import java.net.ConnectException;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;

/** A process of the benchmark's, with its standard error in a file. */
record Child(String name, Process process, Path log) implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofMinutes(2);
  private static final int LINES_QUOTED = 3;

  /** Something to wait for. */
  interface Condition {
    boolean holds() throws IOException, InterruptedException;
  }

  /** The time that all of its threads have run, those of the compiler and collector included. */
  long cpuNs() throws IOException {
    return process.info().totalCpuDuration().orElseThrow(() -> failure("has ended")).toNanos();
  }

  /** Sends the venue a line, and returns its answer. */
  String ask(String line) throws IOException {
    process.getOutputStream().write((line + "\n").getBytes(UTF_8));
    process.getOutputStream().flush();
    BufferedReader answers = process.inputReader(UTF_8);
    for (String said = answers.readLine(); said != null; said = answers.readLine()) {
      if (said.startsWith(VenueMain.ANSWER)) {
        return said.substring(VenueMain.ANSWER.length());
      }
    }
    throw failure("has ended");
  }

  void awaitListening(int port) throws IOException, InterruptedException {
    await(
        "listen",
        () -> {
          try (Socket socket = new Socket()) {
            socket.connect(Ports.loopback(port));
            return socket.getLocalPort() != port;
          } catch (ConnectException e) {
            return false;
          }
        });
  }

  /** Waits for the process to do something, and throws if it ends or takes too long. */
  void await(String what, Condition condition) throws IOException, InterruptedException {
    long endNs = System.nanoTime() + PATIENCE.toNanos();
    while (!condition.holds()) {
      if (!process.isAlive() || System.nanoTime() - endNs > 0) {
        throw failure("did not " + what);
      }
      Thread.sleep(20);
    }
  }

  /** To be thrown. It quotes the end of the log. */
  IOException failure(String what) {
    String said;
    try {
      List<String> lines =
          Files.readAllLines(log).stream().filter(l -> !l.startsWith("\t")).toList();
      said =
          String.join("; ", lines.subList(Math.max(0, lines.size() - LINES_QUOTED), lines.size()));
    } catch (IOException e) {
      said = e.toString();
    }
    return new IOException(name + " " + what + (said.isEmpty() ? "" : ": " + said));
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }
}
