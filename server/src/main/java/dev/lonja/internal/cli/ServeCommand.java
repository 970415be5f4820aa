package dev.lonja.internal.cli;

import dev.lonja.internal.server.Server;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(description = "Run the service until SIGTERM or Ctrl-C.")
final class ServeCommand implements Subcommand {
  /** How long logging out and ending the streams may take. */
  static final Duration GRACE = Duration.ofSeconds(20);

  @Mixin ConfigOption config = new ConfigOption();

  @Option(
      names = "--log-format",
      paramLabel = "text|json",
      description = "The form of the log's lines, on standard error (default: text).")
  Logging.Format logFormat = Logging.Format.TEXT;

  @Override
  public void run(Terminal terminal) throws Exception {
    Logging.setFormat(logFormat);
    terminal.stop().listen(GRACE);
    try (Server server = Server.start(config.read())) {
      CompletableFuture<?> stopped = server.whenStopped().toCompletableFuture();
      terminal.stop().awaitOr(stopped);
      if (stopped.isDone()) {
        throw Failure.runtime("the server has stopped through a fault of its own: see the log");
      }
    }
  }
}
