package dev.lonja.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lonja.internal.connector.PasswordOutcome;
import dev.lonja.internal.feed.FeedConfig;
import dev.lonja.internal.logging.Logging;
import dev.lonja.internal.server.DataDir;
import dev.lonja.internal.server.ServerConfig;
import dev.lonja.internal.settings.Secret;
import java.io.BufferedReader;
import java.io.Console;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Unmatched;

@Command(
    description = {
      "Change a MEFFGate feed's password at the exchange.",
      "The new password is asked for, or read from a file or standard input. The server that uses"
          + " the configuration must be stopped."
    })
final class PasswdCommand implements Subcommand {
  @Parameters(
      paramLabel = "FEED",
      arity = "0..1",
      description = "The feed's name (default: the only one that can change its password).")
  @Nullable String name;

  @Option(
      names = "--new-password-file",
      paramLabel = "FILE",
      description = "A file whose first line is the new password.")
  @Nullable Path file;

  @Mixin ConfigOption config = new ConfigOption();

  /** Taken here so that no error repeats them: one of them may be a password. */
  @Unmatched List<String> strays = new ArrayList<>();

  @Override
  @SuppressWarnings("UnusedVariable") // The folder is opened only to hold its lock.
  public void run(Terminal terminal) throws IOException {
    if (!strays.isEmpty()) {
      throw Failure.usage(
          "passwd takes only FEED, --config and --new-password-file; it never takes a password from"
              + " the command line, where others could read it");
    }
    Logging.quieten();
    ServerConfig server = config.read();
    FeedConfig feed = choose(server.feeds());
    if (server.cluster() != null) {
      throw Failure.runtime(
          "passwd logs on as the feed, and another node of the cluster may have the login: stop the"
              + " feed with 'lonja feed stop', then use a copy of the file with no cluster block"
              + " and a data-dir of its own");
    }
    PasswordOutcome outcome;
    try (DataDir unused = lock(server.dataDir())) {
      outcome = PasswordSession.run(feed, new Secret(readPassword()));
    } catch (IllegalArgumentException e) {
      throw Failure.usage(Failure.describe(e));
    }
    switch (outcome.result()) {
      case CHANGED ->
          terminal.tell(
              "The password of %s is changed. Put the new one where %s takes it from."
                  .formatted(feed.name(), config.file));
      case UNCHANGED -> throw Failure.runtime("the password is unchanged: " + outcome.text());
      case UNKNOWN ->
          throw Failure.runtime(
              "the password may or may not have changed, so keep both: " + outcome.text());
    }
  }

  private FeedConfig choose(List<FeedConfig> feeds) {
    List<FeedConfig> able = feeds.stream().filter(f -> f.connector().canChangePassword()).toList();
    List<FeedConfig> chosen =
        able.stream().filter(f -> name == null || f.name().equals(name)).toList();
    if (able.isEmpty()) {
      throw Failure.usage(config.file + " has no feed whose venue lets Lonja change a password");
    }
    if (chosen.size() != 1) {
      List<String> names = able.stream().map(FeedConfig::name).toList();
      throw Failure.usage("name a feed that can change its password: " + String.join(", ", names));
    }
    return chosen.get(0);
  }

  /** A venue allows one session for each login, and a server holds this lock while it runs. */
  private static DataDir lock(Path dataDir) {
    try {
      return DataDir.open(dataDir);
    } catch (IOException e) {
      String cause = DataDir.whyNotAlone(e);
      throw Failure.runtime("passwd logs on as the feed, so it must be alone: " + cause);
    }
  }

  @SuppressWarnings("SystemConsoleNull") // From Java 22 to 24, such a console reads standard input.
  private String readPassword() throws IOException {
    Console console = System.console();
    if (file != null) {
      try (InputStream in = new FileInputStream(Arguments.readable(file).toFile())) {
        return firstLine(in);
      }
    }
    if (console == null) {
      return firstLine(System.in);
    }
    char[] typed = console.readPassword("New password: ");
    if (typed == null || !Arrays.equals(typed, console.readPassword("Once more: "))) {
      throw Failure.usage("the two passwords differ; nothing was changed");
    }
    return new String(typed);
  }

  private static String firstLine(InputStream in) throws IOException {
    String line = new BufferedReader(new InputStreamReader(in, UTF_8)).readLine();
    return Objects.requireNonNullElse(line, "").replace("\ufeff", "");
  }
}
