package dev.lonja.internal.simulator.market;

import java.time.ZoneId;

/** The simulated markets, by market identifier code. */
public enum Mic {
  /** MexDer, shown through MexFix and INTRA. */
  XEMD(ZoneId.of("America/Mexico_City")),
  /** MEFF, shown through two MEFFGate gateways. */
  XMRV(ZoneId.of("Europe/Madrid")),
  /** A broker's shares, shown through FIX 4.2. */
  XOFF(ZoneId.of("UTC"));

  private final ZoneId zone;

  Mic(ZoneId zone) {
    this.zone = zone;
  }

  /** The zone in which the trading day changes. */
  public ZoneId zone() {
    return zone;
  }
}
