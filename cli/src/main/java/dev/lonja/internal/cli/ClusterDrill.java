package dev.lonja.internal.cli;

import dev.lonja.internal.drill.ClusterOutcome;
import dev.lonja.internal.drill.ClusterRig;
import dev.lonja.internal.drill.ClusterTrial;
import dev.lonja.internal.simulator.SimulationOptions;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** {@code lonja drill --cluster}. The nodes' logs are kept if it fails. */
record ClusterDrill(SimulationOptions options, int rounds, boolean json) {
  void run(List<ClusterTrial> trials, Terminal terminal) throws IOException {
    Scratch folder = Scratch.create("drill");
    terminal.tell("Starting three nodes. Each fault takes about half a minute.");
    List<String> failed = new ArrayList<>();
    try (ClusterRig rig = new ClusterRig(options, folder.path(), terminal.stop()::isRequested)) {
      if (!json) {
        terminal.print(ClusterOutcome.heading());
      }
      for (ClusterTrial trial : trials) {
        ClusterOutcome outcome = run(trial, rig);
        if (terminal.stop().isRequested()) {
          break;
        }
        terminal.print(json ? outcome.json() : outcome.row());
        terminal.flush();
        if (!outcome.passed()) {
          failed.add(trial.label());
          rig.offences().forEach(terminal::tell);
        }
        if (!outcome.outcome().recovered()) {
          break;
        }
      }
    }
    if (!failed.isEmpty()) {
      throw Failure.runtime(
          "the drill failed in "
              + String.join(", ", failed)
              + ": the nodes' logs are under "
              + folder.path());
    }
    folder.close();
    if (terminal.stop().isRequested()) {
      throw Failure.runtime("the drill was stopped");
    }
    terminal.tell(
        "No wrong book was shown as live, no trade was lost unannounced or repeated, and no user logged on twice.");
  }

  private ClusterOutcome run(ClusterTrial trial, ClusterRig rig) {
    List<ClusterOutcome> outcomes = new ArrayList<>();
    while (outcomes.size() < rounds && outcomes.stream().allMatch(ClusterOutcome::passed)) {
      outcomes.add(trial.run(rig));
    }
    return ClusterOutcome.of(outcomes);
  }
}
