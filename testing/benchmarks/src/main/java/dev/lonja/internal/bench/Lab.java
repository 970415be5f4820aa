package dev.lonja.internal.bench;

import dev.lonja.internal.bench.load.Protocol;
import dev.lonja.internal.bench.load.VenueMain;
import dev.lonja.internal.cli.Benchmarks;
import dev.lonja.internal.cli.Main;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One run of {@code lonja bench}: its plan, its processes and their folder, none left behind. */
final class Lab implements AutoCloseable {
  /** The {@code lonja} script, if that started this process. */
  private static final @Nullable String LAUNCHER = System.getProperty("lonja.launcher");

  final Benchmarks.Plan plan;

  private final Consumer<String> progress;
  private final Path folder = Files.createTempDirectory("lonja-bench");
  private final List<Child> children = new ArrayList<>();
  private final Thread onSignal = new Thread(this::clearAway, "lonja-bench-stop");
  private @Nullable Child venue;
  private boolean closed;

  Lab(Benchmarks.Plan plan, Consumer<String> progress) throws IOException {
    this.plan = plan;
    this.progress = progress;
    Runtime.getRuntime().addShutdownHook(onSignal);
  }

  /** Those of these protocols that the plan asks for. */
  List<Protocol> protocols(Protocol... candidates) {
    return Stream.of(candidates)
        .filter(protocol -> plan.types().contains(protocol.type()))
        .toList();
  }

  @SuppressWarnings("AnnotateFormatMethod")
  void tell(String format, Object... values) {
    progress.accept(String.format(Locale.ROOT, format, values));
  }

  /** The venue's process, which serves all the trials so that it is warm for each. */
  Child venue() throws IOException {
    if (venue == null) {
      venue = start("the venue", java(JavaOptions.ofLonja(), VenueMain.class, List.of()));
    }
    return venue;
  }

  /** Another process that answers lines, as the venue's does. */
  Child client(Class<?> main) throws IOException {
    return start(main.getSimpleName(), java(JavaOptions.ofLonja(), main, List.of()));
  }

  /** A folder for one trial. That of the one before goes, with its journal. */
  Path freshFolder() throws IOException {
    Path trial = folder.resolve("trial");
    delete(trial);
    return Files.createDirectory(trial);
  }

  /** Runs a command of Lonja's as a user would, with more options for Java. */
  Child lonja(List<String> javaOptions, String... args) throws IOException {
    List<String> options = new ArrayList<>(JavaOptions.ofLonja());
    options.addAll(javaOptions);
    ProcessBuilder builder = java(options, Main.class, List.of(args));
    if (LAUNCHER != null) {
      builder.command(Stream.concat(Stream.of(LAUNCHER), Stream.of(args)).toList());
      builder
          .environment()
          .merge("LONJA_JAVA_OPTS", String.join(" ", javaOptions), (a, b) -> a + " " + b);
    }
    return start("lonja " + args[0], builder.redirectOutput(ProcessBuilder.Redirect.DISCARD));
  }

  /** Serves these feeds with every other setting at its default, and so with a journal. */
  Child serve(List<String> javaOptions, Path home, String feeds, int port) throws IOException {
    String ports = "lonja.grpc.port = " + port + "\nlonja.http.port = 0\n";
    Path file = Files.writeString(home.resolve("lonja.conf"), feeds + ports);
    return lonja(javaOptions, "serve", "--config", file.toString());
  }

  Child rival(Class<?> main, Object... args) throws IOException {
    List<String> options = JavaOptions.ofRivals(JavaOptions.ofLonja());
    ProcessBuilder builder = java(options, main, Stream.of(args).map(String::valueOf).toList());
    return start(main.getSimpleName(), builder.redirectOutput(ProcessBuilder.Redirect.DISCARD));
  }

  /** A program of the JDK that runs this process. */
  static String tool(String name) {
    return Path.of(System.getProperty("java.home"), "bin", name).toString();
  }

  @Override
  public void close() {
    clearAway();
    try {
      Runtime.getRuntime().removeShutdownHook(onSignal);
    } catch (IllegalStateException e) {
      // A signal has begun the shutdown already.
    }
  }

  private synchronized void clearAway() {
    closed = true;
    children.forEach(Child::close);
    try {
      delete(folder);
    } catch (IOException e) {
      tell("cannot delete %s: %s", folder, e);
    }
  }

  private synchronized Child start(String name, ProcessBuilder builder) throws IOException {
    if (closed) {
      throw new IOException("the benchmark was stopped");
    }
    Path log = Files.createTempFile(folder, "process", ".log");
    Child child = new Child(name, builder.redirectError(log.toFile()).start(), log);
    children.add(child);
    return child;
  }

  private static ProcessBuilder java(List<String> options, Class<?> main, List<String> args) {
    List<String> command = new ArrayList<>(List.of(tool("java")));
    command.addAll(options);
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), main.getName()));
    command.addAll(args);
    return new ProcessBuilder(command);
  }

  static void delete(Path tree) throws IOException {
    if (Files.exists(tree)) {
      try (Stream<Path> paths = Files.walk(tree)) {
        for (Path path : paths.sorted(Comparator.reverseOrder()).toList()) {
          Files.delete(path);
        }
      }
    }
  }
}
