package dev.lonja.internal.engine;

import dev.lonja.internal.model.InstrumentId;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A market's instruments, by id and in order of arrival. */
final class ConsolidatedInstruments {
  private final Map<InstrumentId, ConsolidatedInstrument> byId = new HashMap<>();

  /** One that has ended stays until {@link #compact}, so that a walk in slices keeps its place. */
  private final List<ConsolidatedInstrument> inOrder = new ArrayList<>();

  @Nullable ConsolidatedInstrument find(InstrumentId id) {
    return byId.get(id);
  }

  void add(ConsolidatedInstrument contract) {
    byId.put(contract.id, contract);
    inOrder.add(contract);
  }

  void onEnded(ConsolidatedInstrument contract) {
    byId.remove(contract.id);
  }

  /** How many places there are, with those of instruments that have ended. */
  int places() {
    return inOrder.size();
  }

  ConsolidatedInstrument at(int place) {
    return inOrder.get(place);
  }

  /** Frees the places of ended instruments once those are many, and says whether it has. */
  boolean compact() {
    return inOrder.size() - byId.size() > byId.size() / 8
        && inOrder.removeIf(ConsolidatedInstrument::hasEnded);
  }
}
