package dev.lonja.internal.history;

import dev.lonja.internal.fanout.MemoryBudget;
import dev.lonja.internal.journal.Hole;
import dev.lonja.internal.journal.Journal;
import dev.lonja.internal.journal.Reading;
import dev.lonja.internal.log.Entry;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.InstrumentId;
import java.util.HashSet;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;

/**
 * Chooses among instruments by their definitions at a time, so that the state of the others is
 * never read. It keeps only ids. An instrument that is listed later is always chosen.
 */
final class Survey implements Reading.Listener {
  private static final int ID_BYTES = 250;

  private final Predicate<InstrumentId> candidates;
  private final Predicate<Instrument> test;
  private final int most;
  private final Set<InstrumentId> rejected = new HashSet<>();
  private final TreeSet<InstrumentId> listed = new TreeSet<>();
  private int passes;

  /** See {@link Needs#byDefinition}. */
  Survey(Predicate<InstrumentId> candidates, Predicate<Instrument> test, int passes, int most) {
    this.candidates = candidates;
    this.test = test;
    this.passes = passes;
    this.most = most;
  }

  boolean chooses(InstrumentId id) {
    return candidates.test(id) && !rejected.contains(id);
  }

  /** Reads the definitions, unless that has been done. */
  void make(Journal journal, long timeNs, MemoryBudget.Account account) {
    for (; passes > 0; passes--) {
      Charge charge = new Charge(account);
      Reading.Filter filter = new Reading.Filter(this::meet, Reading.States.DEFINITIONS);
      try (Reading reading = journal.read(timeNs, filter)) {
        while (!Turn.finishes(() -> reading.next(timeNs, this))) {
          account.requireOpen();
          charge.set((long) (rejected.size() + listed.size()) * ID_BYTES);
        }
      }
      listed.stream().skip(most).forEach(rejected::add);
      listed.clear();
      charge.set(passes > 1 ? 0 : (long) rejected.size() * ID_BYTES);
    }
  }

  @Override
  public void onState(long timeNs) {}

  @Override
  public void onHole(Hole hole) {}

  @Override
  public void onEntry(Entry entry) {
    if (entry.event() instanceof Instrument definition) {
      InstrumentId id = definition.instrument();
      listed.remove(id);
      rejected.remove(id);
      if (definition.listing() == Instrument.Listing.LISTED) {
        (test.test(definition) ? listed : rejected).add(id);
      }
    }
  }

  /** A venue may send prices with no definition. */
  private boolean meet(InstrumentId id) {
    boolean candidate = candidates.test(id);
    if (candidate && !listed.contains(id) && !test.test(Instrument.builder(id).build())) {
      rejected.add(id);
    }
    return candidate;
  }
}
