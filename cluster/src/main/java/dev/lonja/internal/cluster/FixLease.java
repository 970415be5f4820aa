package dev.lonja.internal.cluster;

import java.util.ArrayList;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/**
 * Runs the FIX feeds while Pekko's singleton is on this node and a majority backs it. Without that
 * backing they log out; and once the lease has run out, as after a freeze, they send nothing more.
 */
final class FixLease {
  private static final Logger LOG = LoggerFactory.getLogger("cluster");

  private enum Stage {
    IDLE,
    RUNNING,
    STOPPING
  }

  private final ClusterConfig config;
  private final Host host;
  private final Quorum quorum;
  private final Registers registers;
  private final List<ClusteredFeed> feeds;
  private final List<SharedState> states = new ArrayList<>();
  private final List<Runnable> awaitingIdle = new ArrayList<>();
  private Stage stage = Stage.IDLE;
  private boolean elected;
  private boolean lapsed;
  private int running;

  FixLease(
      ClusterConfig config,
      Host host,
      Quorum quorum,
      Registers registers,
      List<ClusteredFeed> feeds) {
    this.config = config;
    this.host = host;
    this.quorum = quorum;
    this.registers = registers;
    this.feeds = feeds;
  }

  void onElected() {
    elected = true;
    if (stage == Stage.IDLE) {
      quorum.claim(true, host.monotonicNs());
    }
  }

  /** Logs out, and runs the action once the feeds have stopped and their state is saved. */
  void resign(Runnable done) {
    elected = false;
    awaitingIdle.add(done);
    if (stage == Stage.IDLE) {
      becomeIdle();
    } else if (stage == Stage.RUNNING) {
      stop("handing the FIX feeds over");
    }
  }

  /** Whether no other node can be running the feeds at this instant. */
  boolean holds() {
    lapsed |= quorum.sinceBackedNs(host.monotonicNs()) >= config.leaseNs();
    return stage != Stage.IDLE && !lapsed;
  }

  void review(long monotonicNs) {
    long unbackedNs = quorum.sinceBackedNs(monotonicNs);
    if (stage == Stage.IDLE && elected && unbackedNs < config.silenceNs()) {
      start();
    } else if (stage == Stage.RUNNING && (unbackedNs >= config.timeoutNs() || !holds())) {
      stop(
          holds()
              ? "no majority answers: logging out of the FIX feeds"
              : "the right to the FIX feeds has run out: dropping their connections");
    }
    states.forEach(SharedState::review);
  }

  private void start() {
    LOG.info("this node holds the FIX feeds");
    stage = Stage.RUNNING;
    lapsed = false;
    running = feeds.size();
    for (ClusteredFeed feed : feeds) {
      SharedState state = new SharedState(feed.name(), host, registers, quorum, this::holds);
      states.add(state);
      feed.run(state, this::holds);
    }
  }

  private void stop(String why) {
    LOG.atLevel(elected ? Level.WARN : Level.INFO).log(why);
    stage = Stage.STOPPING;
    if (feeds.isEmpty()) {
      becomeIdle();
    }
    for (ClusteredFeed feed : feeds) {
      feed.halt(
          () -> {
            if (--running == 0) {
              becomeIdle();
            }
          });
    }
  }

  private void becomeIdle() {
    stage = Stage.IDLE;
    states.forEach(SharedState::review);
    states.clear();
    quorum.claim(elected, host.monotonicNs());
    awaitingIdle.forEach(Runnable::run);
    awaitingIdle.clear();
  }
}
