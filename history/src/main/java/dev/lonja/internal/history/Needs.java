package dev.lonja.internal.history;

import dev.lonja.internal.cross.Formula;
import dev.lonja.internal.fanout.Glob;
import dev.lonja.internal.fanout.Hub;
import dev.lonja.internal.fanout.MemoryBudget;
import dev.lonja.internal.fanout.Selection;
import dev.lonja.internal.journal.Journal;
import dev.lonja.internal.journal.Reading;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Spelling;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The instruments that a request depends on. Only those are read from the journal and held in
 * memory. One thread at a time owns it.
 */
public final class Needs {
  /** The hub suggests an id for no more unknown ids than this. */
  private static final int MAX_SUGGESTIONS = 3;

  private final Selection selection;
  private final Set<InstrumentId> parts = new HashSet<>();

  private Survey survey;

  /** For each id that matched nothing, the nearest id or symbol that has been met so far. */
  private final Map<String, String> nearest = new HashMap<>();

  private @Nullable Needs others;

  /** The needs of some instruments, and of others that are worked out from formulas. */
  public Needs(Selection selection, Map<InstrumentId, Formula> formulas) {
    this.selection = selection;
    Set<String> markets = new HashSet<>();
    for (Formula formula : formulas.values()) {
      parts.addAll(formula.parts());
      if (formula instanceof Formula.Continuous continuous) {
        markets.add(continuous.root().market());
      }
    }
    // Any future of its market may be the next one that a continuous instrument serves.
    survey =
        new Survey(
            id -> markets.contains(id.market()),
            contract -> contract.kind() != Instrument.Kind.OPTION,
            markets.isEmpty() ? 0 : 1,
            Integer.MAX_VALUE);
  }

  /**
   * The needs of a question about the candidates whose definitions pass a test.
   *
   * @param passes how often the test sees each definition, so that it may learn from the others
   * @param most how many of those that pass are needed, in order of id
   */
  public static Needs byDefinition(
      Predicate<InstrumentId> candidates, Predicate<Instrument> test, int passes, int most) {
    Needs needs = noInstruments();
    needs.survey = new Survey(candidates, test, passes, most);
    return needs;
  }

  /** The needs of a question about feeds alone. */
  public static Needs noInstruments() {
    Selection all = Selection.everything();
    return new Needs(all.with(List.of(), all.patterns()), Map.of());
  }

  /** The filter for a reading of a time. The first call may read the definitions of that time. */
  Reading.Filter filter(
      Reading.States states, Journal journal, long timeNs, MemoryBudget.Account account) {
    survey.make(journal, timeNs, account);
    if (others != null) {
      others.survey.make(journal, timeNs, account);
    }
    return new Reading.Filter(this::includes, states);
  }

  /** Adds the needs of another request. */
  Needs and(Needs more) {
    others = more;
    return this;
  }

  /** Whether nothing is read beside this selection, as long as no formula is defined. */
  boolean isOnly(Selection asked) {
    return selection.equals(asked) && nearest.isEmpty() && others == null;
  }

  /** Whether every instrument that a change of the selection could add is read already. */
  boolean isWide() {
    return selection.patterns().contains("*");
  }

  /**
   * Adds the instruments that may have been meant by ids that a hub lacks, so that the hub of the
   * next reading can suggest them. The result says whether anything was added.
   */
  boolean addSuggestions(Hub hub) {
    if (!nearest.isEmpty()) {
      return false;
    }
    selection.patterns().stream()
        .filter(id -> !Glob.isGlob(id) && !hub.log().store().instruments().containsKey(id))
        .limit(MAX_SUGGESTIONS)
        .forEach(id -> nearest.put(id, ""));
    return !nearest.isEmpty();
  }

  private boolean includes(InstrumentId id) {
    return selection.matches(id)
        || parts.contains(id)
        || survey.chooses(id)
        || (others != null && others.includes(id))
        || (!nearest.isEmpty() && isNearestSoFar(id));
  }

  private boolean isNearestSoFar(InstrumentId id) {
    boolean found = false;
    for (Map.Entry<String, String> best : nearest.entrySet()) {
      String candidate = best.getKey().contains(":") ? id.toString() : id.symbol();
      if (selection.rights().maySee(id)
          && Spelling.nearest(best.getKey(), List.of(best.getValue(), candidate))
              .equals(Optional.of(candidate))) {
        best.setValue(candidate);
        found = true;
      }
    }
    return found;
  }
}
