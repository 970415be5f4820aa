package dev.lonja.internal.fix;

import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.model.InstrumentId;
import java.util.HashSet;
import java.util.Set;

/** Gives each contract of a feed an id of its own, even if symbols differ only in their spaces. */
public final class InstrumentIds {
  private final String market;
  private final EventSink sink;
  private final Set<InstrumentId> taken = new HashSet<>();
  private int lastSuffix = 1;

  public InstrumentIds(String market, EventSink sink) {
    this.market = market;
    this.sink = sink;
  }

  /** The id for a new contract. One that is taken gets a suffix such as {@code #2}. */
  public InstrumentId claim(String symbol) {
    InstrumentId plain = InstrumentId.of(market, symbol);
    InstrumentId id = plain;
    while (!taken.add(id)) {
      id = InstrumentId.of(market, plain.symbol() + "#" + ++lastSuffix);
    }
    if (!id.equals(plain)) {
      sink.warn("same-id", "two contracts would be " + plain + ": '" + symbol + "' is " + id);
    }
    return id;
  }

  /** Frees the id of a contract that has ended. */
  public void release(InstrumentId id) {
    taken.remove(id);
  }
}
