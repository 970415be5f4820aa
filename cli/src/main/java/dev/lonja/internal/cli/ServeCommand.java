package dev.lonja.internal.cli;

import dev.lonja.internal.logging.Logging;
import dev.lonja.internal.server.Server;
import dev.lonja.internal.server.ServerConfig;
import dev.lonja.internal.settings.SettingsException;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(description = "Run the service until SIGTERM or Ctrl-C. SIGHUP reloads the configuration.")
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
    Hangups hangups = new Hangups();
    boolean reloadable = hangups.listen();
    ServerConfig first = config.read();
    Logging.copyTo(first.dataDir());
    try (Server server = Server.start(first)) {
      if (!reloadable) {
        log().warn("SIGHUP is ignored in this process, as under nohup, so it cannot reload");
      }
      CompletableFuture<?> stopped = server.whenStopped().toCompletableFuture();
      while (!stopped.isDone()) {
        terminal.stop().awaitOr(CompletableFuture.anyOf(stopped, hangups.next()));
        if (terminal.stop().isRequested() || stopped.isDone()) {
          break;
        }
        hangups.take();
        reload(server);
      }
      if (stopped.isDone()) {
        throw Failure.runtime("the server has stopped through a fault of its own: see the log");
      }
    }
  }

  /** Whatever a file holds, reading it must not end a server that runs. */
  private void reload(Server server) throws InterruptedException {
    ServerConfig next;
    try {
      next = config.read();
    } catch (RuntimeException e) {
      refuse(e);
      return;
    }
    try {
      server.reload(next);
    } catch (SettingsException | IOException e) {
      refuse(e);
    }
  }

  private static void refuse(Exception why) {
    log().error("not reloaded, so the running configuration stays: {}", Failure.describe(why));
  }

  /** Not a constant, as the log's form must be chosen before the first logger is made. */
  private static Logger log() {
    return LoggerFactory.getLogger("reload");
  }
}
