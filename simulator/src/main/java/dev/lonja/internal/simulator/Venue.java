package dev.lonja.internal.simulator;

import dev.lonja.internal.simulator.market.Mic;

/** The venues that can be simulated. */
public enum Venue {
  /** MexDer by multicast. */
  INTRA(Mic.XEMD, "mexder-intra"),
  /** MexDer by FIX 4.4. */
  MEXFIX(Mic.XEMD, "mexder-fix"),
  /** MEFF by FIXT 1.1, on two gateways. */
  MEFFGATE(Mic.XMRV, "meff"),
  /** A broker by FIX 4.2. */
  FIX42(Mic.XOFF, "broker");

  private final Mic mic;
  private final String feed;

  Venue(Mic mic, String feed) {
    this.mic = mic;
    this.feed = feed;
  }

  /** The market that it shows. */
  public Mic mic() {
    return mic;
  }

  /** The name of its feed in the simulation's configuration. */
  public String feed() {
    return feed;
  }
}
