package dev.lonja.internal.simulator.fix;

import dev.lonja.internal.simulator.market.SimulatedContract;

/** The legs of a strategy, which MexFix and MEFFGate write alike. */
public final class Legs {
  private Legs() {}

  /** Appends group 555 if the contract has legs. */
  public static Body append(Body body, SimulatedContract contract) {
    if (!contract.legs().isEmpty()) {
      body.add(555, 2);
      body.add(600, contract.legs().get(0).symbol()).add(623, 1).add(624, 1);
      body.add(600, contract.legs().get(1).symbol()).add(623, 1).add(624, 2);
    }
    return body;
  }
}
