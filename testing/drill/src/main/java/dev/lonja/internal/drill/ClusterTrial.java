package dev.lonja.internal.drill;

import dev.lonja.internal.fanout.Cursor;
import dev.lonja.internal.model.Times;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;

/** The faults of {@code lonja drill --cluster}. The holder is the node that runs the FIX feeds. */
public enum ClusterTrial {
  HOLDER_KILLED,
  HOLDER_FROZEN,
  HOLDER_CUT_OFF,
  NODE_KILLED,
  NODE_FROZEN,
  NODE_CUT_OFF,
  ROLLING_RESTART;

  /** A cursor resumes on a node that has been live for this long; on another it earns a gap. */
  private static final Duration WARM = Duration.ofNanos(Cursor.OVERLAP_NS);

  private static final Duration LEAD = Duration.ofSeconds(2);

  /** Long enough for the others to remove a node, so that it has to join anew. */
  private static final Duration HOLD = Duration.ofSeconds(6);

  /** The name that the command line knows it by. */
  public String label() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /** Runs it under load, and leaves the cluster whole unless it never recovers. */
  public ClusterOutcome run(ClusterRig rig) {
    // The markets are still meanwhile, so a client that moves is sent nothing of the last trial.
    if (!rig.awaitWhole() || !rig.pass(WARM) || !rig.seatDesks()) {
      return new ClusterOutcome(
          new Outcome(label(), Outcome.NO_TIME, Outcome.NO_TIME, false, Score.ZERO), 0);
    }
    long refusedBefore = rig.secondLogonsRefused();
    rig.simulation.rate(Trial.EVENTS_PER_SECOND);
    List<Outcome> blows = new ArrayList<>();
    for (LocalCluster.Node victim : victims(rig)) {
      if (blows.stream().allMatch(Outcome::recovered)) {
        rig.pass(blows.isEmpty() ? LEAD : WARM);
        blows.add(strike(rig, victim));
      }
    }
    rig.simulation.rate(0);
    boolean recovered = blows.stream().allMatch(Outcome::recovered);
    rig.await(
        recovered ? Drill.PATIENCE : Duration.ZERO,
        () ->
            rig.all(
                judge -> judge.booksBehind().isEmpty() && judge.oracle().tradesOutstanding() == 0));
    rig.desks.forEach(desk -> desk.judge.oracle().settle(Long.MAX_VALUE));
    return new ClusterOutcome(
        new Outcome(
            label(),
            blows.stream().mapToLong(Outcome::detectNs).max().orElseThrow(),
            blows.stream().mapToLong(Outcome::recoverNs).max().orElseThrow(),
            recovered && rig.all(judge -> judge.booksBehind().isEmpty()),
            rig.desks.stream().map(desk -> desk.judge.score()).reduce(Score.ZERO, Score::plus)),
        rig.secondLogonsRefused() - refusedBefore + Math.max(0, rig.mostLoggedOn() - 1));
  }

  /** A restart begins with the holder, so that the feeds move as often as they can. */
  private List<LocalCluster.Node> victims(ClusterRig rig) {
    List<LocalCluster.Node> nodes = new ArrayList<>(rig.cluster.nodes());
    LocalCluster.Node holder = rig.holder();
    nodes.sort(Comparator.comparing(node -> node != holder));
    return switch (this) {
      case HOLDER_KILLED, HOLDER_FROZEN, HOLDER_CUT_OFF -> List.of(holder);
      case NODE_KILLED, NODE_FROZEN, NODE_CUT_OFF -> List.of(nodes.get(1));
      case ROLLING_RESTART -> nodes;
    };
  }

  private Outcome strike(ClusterRig rig, LocalCluster.Node victim) {
    long beganNs = rig.nowNs();
    rig.desks.forEach(desk -> desk.startTiming(beganNs));
    begin(rig, victim);
    rig.await(HOLD, () -> this == ROLLING_RESTART && !victim.process().isAlive());
    boolean recovered =
        rig.await(
            Rig.PATIENCE,
            () ->
                (this != ROLLING_RESTART || !victim.process().isAlive())
                    && rig.all(Judge::isAllLive));
    long movedNs = rig.desks.stream().mapToLong(Desk::movedNs).max().orElseThrow();
    long servedNs = rig.desks.stream().mapToLong(desk -> desk.judge.servedNs()).max().orElseThrow();
    end(rig, victim);
    return new Outcome(
        label(),
        since(beganNs, movedNs),
        since(beganNs, servedNs),
        recovered && rig.awaitWhole(),
        Score.ZERO);
  }

  private void begin(ClusterRig rig, LocalCluster.Node victim) {
    switch (this) {
      case HOLDER_KILLED, NODE_KILLED -> rig.cluster.kill(victim);
      case HOLDER_FROZEN, NODE_FROZEN -> rig.cluster.freeze(victim, true);
      case HOLDER_CUT_OFF, NODE_CUT_OFF -> rig.cluster.cut(victim, true);
      case ROLLING_RESTART -> victim.process().destroy();
    }
  }

  private void end(ClusterRig rig, LocalCluster.Node victim) {
    switch (this) {
      case HOLDER_FROZEN, NODE_FROZEN -> rig.cluster.freeze(victim, false);
      case HOLDER_CUT_OFF, NODE_CUT_OFF -> rig.cluster.cut(victim, false);
      case HOLDER_KILLED, NODE_KILLED, ROLLING_RESTART -> {
        rig.cluster.kill(victim);
        rig.cluster.start(victim, LocalCluster.SMALL);
      }
    }
  }

  private static long since(long fromNs, long toNs) {
    return toNs == Times.NONE ? Outcome.NO_TIME : toNs - fromNs;
  }
}
