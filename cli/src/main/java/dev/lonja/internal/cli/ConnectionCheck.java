package dev.lonja.internal.cli;

import dev.lonja.internal.check.FeedCheck;
import dev.lonja.internal.check.Finding;
import dev.lonja.internal.check.Finding.Verdict;
import dev.lonja.internal.feed.FeedConfig;
import dev.lonja.internal.ingest.NameLookup;
import dev.lonja.internal.model.Text;
import dev.lonja.internal.server.DataDir;
import dev.lonja.internal.server.ServerConfig;
import java.io.IOException;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** {@code lonja check --connect}: decides whether it may log on, and prints each step. */
final class ConnectionCheck {
  private static final String ROW = "  %-8s %-15s %s";
  private static final String IN_CLUSTER = "another node of the cluster may have the login";

  private final Terminal terminal;
  private final Set<String> failed = new LinkedHashSet<>();
  private boolean skipped;

  ConnectionCheck(Terminal terminal) {
    this.terminal = terminal;
  }

  /** A server holds its folder's lock while it runs, and a venue allows one session a login. */
  void run(ServerConfig config, List<FeedConfig> feeds, Duration patience)
      throws IOException, InterruptedException {
    boolean inCluster = config.cluster() != null;
    String obstacle = inCluster ? IN_CLUSTER : "a server may have the login";
    IOException locked = null;
    DataDir folder = null;
    try {
      folder = inCluster ? null : DataDir.open(config.dataDir());
    } catch (IOException e) {
      locked = e;
    }
    try (DataDir held = folder;
        FeedCheck check = new FeedCheck(NameLookup.SYSTEM, patience)) {
      for (FeedConfig feed : feeds) {
        terminal.print(List.of("", feed.name()));
        if (held == null) {
          check.withoutLogin(feed, obstacle, finding -> print(feed, finding));
        } else {
          check.whole(feed, held.stateOf(feed.name()), finding -> print(feed, finding));
        }
      }
    }
    if (!failed.isEmpty()) {
      throw Failure.runtime("a step failed for " + String.join(", ", failed));
    }
    if (locked != null) {
      throw Failure.runtime("no logon was tried: " + DataDir.whyNotAlone(locked));
    }
    terminal.tell(skipped ? "No step failed, but some were skipped." : "No step failed.");
  }

  private void print(FeedConfig feed, Finding finding) {
    if (finding.verdict() == Verdict.FAILED) {
      failed.add(feed.name());
    }
    skipped |= finding.verdict() == Verdict.SKIPPED;
    terminal.print(
        Text.printable(ROW.formatted(finding.verdict(), finding.step(), finding.text())));
    if (!finding.advice().isEmpty()) {
      terminal.print(ROW.formatted("", "", "fix: " + finding.advice()));
    }
    terminal.flush();
  }
}
