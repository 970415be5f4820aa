package dev.lonja.internal.cli;

import dev.lonja.client.LonjaClient;
import dev.lonja.internal.access.Tokens;
import dev.lonja.internal.history.ReplayClock;
import dev.lonja.internal.journal.Journal;
import dev.lonja.internal.server.ReplayServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import picocli.CommandLine.Option;

/** Lets a command that asks a server ask a recording instead. */
final class JournalOption {
  @Option(
      names = "--journal",
      paramLabel = "DIR",
      description = "Read this data folder or archive, and ask no server. It may be repeated.")
  List<Path> folders = new ArrayList<>();

  /** The segments in some folders, or a failure if there are none. */
  static Journal open(List<Path> folders) {
    for (Path folder : folders) {
      if (!Files.isDirectory(folder)) {
        throw Failure.usage("there is no folder " + folder);
      }
    }
    Journal journal = Journal.in(folders);
    if (journal.isEmpty()) {
      throw Failure.usage(
          folders.get(0)
              + " holds no journal: name a server's data-dir, or a folder of *.journal files");
    }
    return journal;
  }

  /** Whether a recording is to be read, and no server asked. */
  boolean replaces(Target target) {
    if (!folders.isEmpty() && !target.given.isEmpty()) {
      throw Failure.usage("--journal asks no server: leave out --target");
    }
    return !folders.isEmpty();
  }

  /** Hands the work a client of the target, or of a server of its own that only it can use. */
  void use(Target target, Consumer<LonjaClient> work) throws IOException {
    if (!replaces(target)) {
      target.use(work);
      return;
    }
    Journal journal = open(folders);
    long lastNs = journal.lastNs();
    ReplayClock atEnd =
        new ReplayClock(
            journal.firstNs(), lastNs, lastNs + 1, ReplayClock.UNPACED, System::nanoTime);
    String token = Tokens.create();
    try (ReplayServer server = new ReplayServer(journal, atEnd, 0, token)) {
      target.use(
          LonjaClient.builder(List.of(server.target()))
              .token(token)
              .timeout(Duration.ofMinutes(10))
              .build(),
          work);
    }
  }
}
