package dev.lonja.internal.cli;

import dev.lonja.internal.access.Tokens;
import dev.lonja.internal.connector.Venue;
import dev.lonja.internal.history.Remake;
import dev.lonja.internal.history.ReplayClock;
import dev.lonja.internal.history.Reruns;
import dev.lonja.internal.journal.Journal;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.server.ReplayServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description = {
      "Serve a recording through the gRPC API, or check it against today's connectors.",
      "It begins to play when a client subscribes, and again from the start for the next."
    },
    footer = {"", Moments.HELP})
final class ReplayCommand implements Subcommand {

  @Parameters(
      paramLabel = "DIR or FILE",
      arity = "1..*",
      description = "Data folders and archives; or one FIX log or packet capture.")
  List<Path> sources = new ArrayList<>();

  @Option(
      names = "--speed",
      paramLabel = "N or max",
      description = "A multiple of real speed, or max: as fast as the client reads (default: 1).")
  String speed = "1";

  @Mixin RangeOptions range = new RangeOptions();

  @Option(
      names = "--port",
      paramLabel = "N",
      description = "On loopback; 0 is any (default: 7700).")
  int port = 7700;

  @Option(
      names = "--rerun",
      description = "Serve what today's connectors make of the inputs, not what was published.")
  boolean rerun;

  @Option(
      names = "--verify",
      description = "Serve nothing: print where those two differ, and exit with 1 if they do.")
  boolean verify;

  @Option(
      names = "--token-file",
      paramLabel = "FILE",
      description =
          "Admit only the token in this file. A protected server's journal always needs a token:"
              + " this one, LONJA_TOKEN, or else a new one, which is printed.")
  @Nullable Path tokenFile;

  @Option(
      names = "--allow-anonymous",
      description = "Serve even a protected server's journal to every user of this machine.")
  boolean allowAnonymous;

  @Mixin CaptureOptions capture = new CaptureOptions();

  @Override
  public void run(Terminal terminal) throws IOException {
    double multiple = multiple();
    RangeOptions.Range asked = range.read();
    Arguments.within("--port", port, 0, 65_535);
    boolean isFile = sources.size() == 1 && Files.isRegularFile(sources.get(0));
    requireOptionsToFit(isFile);
    try (Scratch folder = Scratch.create("replay")) {
      Runtime.getRuntime().addShutdownHook(new Thread(folder::close, "lonja-scratch"));
      Path scratch = folder.path();
      if (verify) {
        Verify.run(JournalOption.open(sources), scratch, terminal);
      } else {
        boolean restricted = !isFile && JournalOption.open(sources).isRestricted();
        String token = tokenFile != null || (restricted && !allowAnonymous) ? givenToken() : null;
        Journal journal = isFile ? imported(scratch, terminal) : recorded(scratch, terminal);
        RangeOptions.Range held = asked.within(journal.firstNs(), journal.lastNs() + 1);
        serve(journal, held, multiple, "".equals(token) ? newToken(terminal) : token, terminal);
      }
    }
  }

  private void requireOptionsToFit(boolean isFile) {
    if (isFile && sources.get(0).toString().endsWith(".journal")) {
      throw Failure.usage("name the folder that the segment is in");
    }
    if (isFile && (verify || rerun)) {
      throw Failure.usage((verify ? "--verify" : "--rerun") + " needs a journal's folder");
    }
    if (!isFile && capture.isGiven()) {
      throw Failure.usage("--venue, --market and --instruments-file are for a log or a capture");
    }
    if (allowAnonymous && tokenFile != null) {
      throw Failure.usage("give --token-file or --allow-anonymous, not both");
    }
    if (verify && (range.from != null || range.to != null)) {
      throw Failure.usage("--verify goes over whole runs: leave out --from and --to");
    }
  }

  /** Empty if the user gave none. */
  private String givenToken() throws IOException {
    String token = TokenFile.readOrVariable(tokenFile);
    if (!token.matches(tokenFile == null ? "[!-~]*" : "[!-~]+")) {
      throw Failure.usage(
          (tokenFile == null ? "LONJA_TOKEN" : tokenFile)
              + " holds no token: a token is one word of printable ASCII");
    }
    return token;
  }

  private static String newToken(Terminal terminal) {
    String token = Tokens.create();
    terminal.tell(
        "This journal's server may have had tokens, so clients need the token on standard output."
            + " See --token-file and --allow-anonymous.");
    terminal.print(token);
    terminal.flush();
    return token;
  }

  private void serve(
      Journal journal,
      RangeOptions.Range held,
      double multiple,
      @Nullable String token,
      Terminal terminal)
      throws IOException {
    long fromNs = Math.max(held.fromNs(), journal.firstNs());
    ReplayClock clock =
        new ReplayClock(
            fromNs, ReplayClock.readyNs(journal), held.toNs(), multiple, System::nanoTime);
    terminal.stop().listen(ServeCommand.GRACE);
    try (ReplayServer server = new ReplayServer(journal, clock, port, token)) {
      terminal.tell(
          "Replaying %s to %s at speed %s on %s. It plays when a client subscribes%s; Ctrl-C ends it."
              .formatted(
                  Times.toInstant(fromNs),
                  Times.toInstant(held.toNs()),
                  speed,
                  server.target(),
                  token == null ? "" : " with the token"));
      terminal.stop().await();
    }
  }

  private Journal recorded(Path scratch, Terminal terminal) {
    Journal journal = JournalOption.open(sources);
    if (!rerun) {
      return journal;
    }
    Reruns.of(journal, Venue.installed(), scratch, new Remake(scratch), Verify.skips(terminal));
    return made(scratch, "no run could be made again");
  }

  private Journal imported(Path scratch, Terminal terminal) throws IOException {
    Path file = Arguments.readable(sources.get(0));
    CaptureImport.write(
        capture.read(), file, scratch, problem -> terminal.tell(file + ": " + problem));
    return made(scratch, file + " holds no market data that a venue's decoder knows");
  }

  private static Journal made(Path folder, String otherwise) {
    Journal journal = new Journal(List.of(folder));
    if (journal.isEmpty()) {
      throw Failure.runtime(otherwise);
    }
    return journal;
  }

  private double multiple() {
    String text = speed.strip().toLowerCase(Locale.ROOT).replaceFirst("(?<=\\d)x$", "");
    double multiple = text.matches("\\d{1,9}(\\.\\d{1,9})?") ? Double.parseDouble(text) : 0;
    if (multiple == 0 && !text.equals("max")) {
      throw Failure.usage(
          "--speed is a number above 0, such as 0.5 or 10, or max; not '" + speed + "'");
    }
    return multiple == 0 ? ReplayClock.UNPACED : multiple;
  }
}
