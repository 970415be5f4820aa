package dev.lonja.internal.simulator.market;

/**
 * The whole state of an instrument at one moment.
 *
 * @param contract its definition
 * @param book its orders
 * @param statistics its figures for the day
 * @param phase its trading phase
 */
public record Listing(SimulatedContract contract, Book book, Statistics statistics, Phase phase) {
  /** The instrument's id. */
  public String id() {
    return contract.id();
  }

  Listing with(Book newBook) {
    return new Listing(contract, newBook, statistics, phase);
  }

  Listing with(Statistics newStatistics) {
    return new Listing(contract, book, newStatistics, phase);
  }

  Listing with(Phase newPhase) {
    return new Listing(contract, book, statistics, newPhase);
  }
}
