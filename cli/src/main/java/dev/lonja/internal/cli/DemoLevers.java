package dev.lonja.internal.cli;

import dev.lonja.internal.console.Lever;
import dev.lonja.internal.simulator.Fault;
import dev.lonja.internal.simulator.Simulation;
import java.util.List;
import java.util.function.Consumer;

/** The buttons with which the demo's console breaks the simulated venues. */
final class DemoLevers {
  private final Simulation simulation;
  private volatile boolean lineACut;
  private volatile boolean bothCut;

  private DemoLevers(Simulation simulation) {
    this.simulation = simulation;
  }

  static List<Lever> of(Simulation simulation) {
    DemoLevers levers = new DemoLevers(simulation);
    return List.of(
        new Lever(
            "Cut line A",
            "INTRA goes on from line B, and nothing is lost.",
            on -> levers.cut(on, levers.bothCut)),
        new Lever(
            "Cut both lines",
            "After three seconds of silence, MexDer's books move from INTRA to MexFix.",
            on -> levers.cut(levers.lineACut, on)),
        new Lever(
            "Kill a MEFF gateway",
            "The feed logs on to the other gateway, and resumes where it was.",
            levers.toggle(Fault.MEFFGATE_GATEWAY_KILLED)),
        new Lever(
            "Kill MexFix",
            "MexDer's options have no other source here, so their books go stale.",
            levers.toggle(Fault.MEXFIX_KILLED)));
  }

  private void cut(boolean lineA, boolean both) {
    lineACut = lineA;
    bothCut = both;
    simulation.apply(
        venues -> {
          venues.intra().lineA().down(lineA || both);
          venues.intra().lineB().down(both);
        });
  }

  private Consumer<Boolean> toggle(Fault fault) {
    return on -> simulation.apply(on ? fault::begin : fault::end);
  }
}
