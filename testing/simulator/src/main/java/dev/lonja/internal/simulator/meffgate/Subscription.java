package dev.lonja.internal.simulator.meffgate;

import dev.lonja.internal.simulator.fix.PriceRequest;
import dev.lonja.internal.simulator.fix.Stamps;
import dev.lonja.internal.simulator.market.SimulatedContract;
import java.util.Set;

/**
 * One accepted request.
 *
 * @param type g, x, e or V; B stands for the news, which nobody asks for
 * @param request its id and, for prices, the depth and entry types
 * @param topics what it gets
 * @param selection of which contracts
 * @param matches how many contracts it matched when it was made
 */
record Subscription(
    String type, PriceRequest request, Set<Entry.Topic> topics, Criteria selection, long matches) {
  static final Subscription NEWS =
      new Subscription(
          "B", new PriceRequest("", 0, ""), Set.of(Entry.Topic.NEWS), new Criteria("", "", ""), 0);

  /** The Instrument block of a request; an empty criterion matches everything. */
  record Criteria(String securityType, String underlying, String maturity) {
    boolean matches(SimulatedContract contract) {
      return (securityType.isEmpty()
              || securityType.equals(ReferenceMessages.securityType(contract)))
          && (underlying.isEmpty() || underlying.equals(contract.product().underlying()))
          && (maturity.isEmpty() || maturity.equals(Stamps.month(contract.expiry())));
    }
  }

  boolean wants(Entry entry) {
    SimulatedContract contract = entry.contract();
    return topics.contains(entry.topic()) && (contract == null || selection.matches(contract));
  }
}
