package dev.lonja.internal.check;

import dev.lonja.internal.connector.Reach;
import dev.lonja.internal.feed.FeedConfig;
import dev.lonja.internal.ingest.Loop;
import dev.lonja.internal.ingest.NameLookup;
import dev.lonja.internal.ingest.StateStore;
import dev.lonja.internal.model.Times;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** Takes feeds through their steps, one feed at a time. It blocks. */
public final class FeedCheck implements AutoCloseable {
  private final Loop loop = new Loop();
  private final NameLookup names;
  private final Duration patience;

  /** The patience is how long data is waited for. */
  public FeedCheck(NameLookup names, Duration patience) {
    this.names = names;
    this.patience = patience;
  }

  /** Every step. The caller must be sure that nothing else uses the feed's login or its state. */
  public void whole(FeedConfig feed, StateStore state, Consumer<Finding> findings)
      throws InterruptedException {
    Consumer<Finding> out = masking(feed, findings);
    Reach reach = feed.connector().reach();
    boolean heard = listen(feed, reach.lines(), out);
    boolean reached = false;
    boolean refused = false;
    for (Reach.Peer peer : reach.peers()) {
      PeerCheck check = new PeerCheck(peer, loop, names, out);
      if (check.reach()) {
        reached = true;
        refused = refused || (peer.login() != null && !check.logIn(peer.login()));
      }
    }
    if (!refused && (reach.hasSession() ? reached : heard || reach.lines().isEmpty())) {
      new SessionCheck(feed, out).run(loop, names, state, patience, isOpen(feed));
    }
  }

  /** The steps that cannot disturb a running feed. The others are skipped for the given reason. */
  public void withoutLogin(FeedConfig feed, String why, Consumer<Finding> findings)
      throws InterruptedException {
    Consumer<Finding> out = masking(feed, findings);
    Reach reach = feed.connector().reach();
    listen(feed, reach.lines().stream().filter(LineCheck::isMulticast).toList(), out);
    for (Reach.Line line : reach.lines()) {
      if (!LineCheck.isMulticast(line)) {
        out.accept(Finding.skipped("listen", LineCheck.nameOf(line) + ": " + why));
      }
    }
    for (Reach.Peer peer : reach.peers()) {
      new PeerCheck(peer, loop, names, out).reach();
    }
    out.accept(Finding.skipped(reach.hasSession() ? "logon" : "first data", why));
  }

  @Override
  public void close() {
    loop.close();
  }

  /** The lines wait together. Says whether any steady one was heard. */
  private boolean listen(FeedConfig feed, List<Reach.Line> lines, Consumer<Finding> out)
      throws InterruptedException {
    Map<LineCheck, Reach.Line> checks = new LinkedHashMap<>();
    lines.forEach(line -> checks.put(new LineCheck(line, loop, names, out), line));
    long endNs = System.nanoTime() + patience.toNanos();
    boolean heard = false;
    try {
      for (Map.Entry<LineCheck, Reach.Line> check : checks.entrySet()) {
        if (check.getKey().join()) {
          Duration left = Duration.ofNanos(endNs - System.nanoTime());
          heard |= check.getKey().hear(left, isOpen(feed)) && check.getValue().steady();
        }
      }
    } finally {
      checks.keySet().forEach(LineCheck::close);
    }
    return heard;
  }

  private static boolean isOpen(FeedConfig feed) {
    return feed.calendar().isOpen(Times.of(Instant.now()));
  }

  private static Consumer<Finding> masking(FeedConfig feed, Consumer<Finding> out) {
    return found ->
        out.accept(
            new Finding(found.verdict(), found.step(), feed.mask(found.text()), found.advice()));
  }
}
