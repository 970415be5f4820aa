package dev.lonja.internal.simulator;

/** The TCP ports of the venues. */
public enum Service {
  MEXFIX(Venue.MEXFIX, 9801),
  MEFFGATE_1(Venue.MEFFGATE, 9802),
  MEFFGATE_2(Venue.MEFFGATE, 9803),
  FIX42(Venue.FIX42, 9804),
  INTRA_REPLAY(Venue.INTRA, 9810),
  INTRA_SNAPSHOT(Venue.INTRA, 9811);

  private final Venue venue;
  private final int standardPort;

  Service(Venue venue, int standardPort) {
    this.venue = venue;
    this.standardPort = standardPort;
  }

  /** The venue that it belongs to. */
  public Venue venue() {
    return venue;
  }

  /** Its port under {@link SimulationOptions#standardPorts}. */
  public int standardPort() {
    return standardPort;
  }
}
