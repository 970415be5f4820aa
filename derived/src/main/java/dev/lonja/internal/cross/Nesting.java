package dev.lonja.internal.cross;

import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Spelling;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToIntFunction;

/** Puts formulas that name one another in an order in which they can be worked out. */
final class Nesting {
  static final int MAX_DEPTH = 3;

  private final String market;
  private final Map<InstrumentId, Formula> formulas;
  private final ToIntFunction<InstrumentId> depthOfOthers;
  private final Map<InstrumentId, Integer> depths = new HashMap<>();

  /**
   * The nesting of some formulas.
   *
   * @param market that of their ids: a part in that market must be one of them
   * @param depthOfOthers how deep any other part is: 0 for a venue's instrument
   */
  Nesting(
      String market,
      Map<InstrumentId, Formula> formulas,
      ToIntFunction<InstrumentId> depthOfOthers) {
    this.market = market;
    this.formulas = formulas;
    this.depthOfOthers = depthOfOthers;
  }

  /** Their ids, each after its parts. */
  List<InstrumentId> inOrder() {
    formulas.keySet().forEach(this::depthOf);
    return formulas.keySet().stream().sorted(Comparator.comparingInt(this::depthOf)).toList();
  }

  /** Throws {@link IllegalArgumentException} if it is too deep, or names what is not defined. */
  int depthOf(InstrumentId id) {
    return depthOf(id, id, 1);
  }

  private int depthOf(InstrumentId id, InstrumentId top, int level) {
    Formula formula = formulas.get(id);
    if (formula == null && id.market().equals(market)) {
      List<String> names = formulas.keySet().stream().map(InstrumentId::toString).toList();
      throw new IllegalArgumentException(
          "%s needs %s, which is not defined%s"
              .formatted(
                  top,
                  id,
                  Spelling.nearest(id.toString(), names)
                      .filter(name -> !name.equals(top.toString()))
                      .map(name -> ": did you mean " + name + "?")
                      .orElse("")));
    }
    if (formula == null && id.market().equals(InstrumentId.REQUESTED)) {
      throw new IllegalArgumentException(id + " belongs to a request: write CROSS:" + id.symbol());
    }
    if (formula == null) {
      return depthOfOthers.applyAsInt(id);
    }
    int depth = depths.getOrDefault(id, 0);
    if (depth == 0 && level <= MAX_DEPTH) {
      for (InstrumentId part : formula.parts()) {
        depth = Math.max(depth, depthOf(part, top, level + 1));
      }
      depth++;
    }
    if (depth == 0 || depth > MAX_DEPTH) {
      throw new IllegalArgumentException(
          top + " is part of itself, or is nested more than " + MAX_DEPTH + " deep");
    }
    depths.put(id, depth);
    return depth;
  }
}
