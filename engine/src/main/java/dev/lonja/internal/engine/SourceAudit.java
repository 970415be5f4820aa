package dev.lonja.internal.engine;

import dev.lonja.internal.connector.Rule;
import dev.lonja.internal.model.BookSide;
import dev.lonja.internal.model.BookView;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Times;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Compares the sources of one market, a slice at a time, and words what an operator should know.
 */
final class SourceAudit {
  /** Longer than any healthy lag between two sources. */
  static final long LASTING_NS = 5 * Times.SECOND;

  private static final Rule DISAGREE =
      new Rule(
          "sources_disagree",
          "This feed's book of an instrument differed from another live feed's for 5 s, and both feeds got a warning.");
  private static final Rule NOTHING_SHARED =
      new Rule(
          "no_shared_instrument",
          "This feed shared no instrument with the other feeds of its market, so none could stand in for it.");

  private static final String DISAGREE_TEXT =
      "its books disagree with another live feed's, such as that of ";
  private static final String NOTHING_SHARED_TEXT =
      "it shares no instrument with the other feeds of ";

  private final ConsolidatedInstruments contracts;

  /** For each source, an instrument on which it has long disagreed with another. */
  private final Map<Source, InstrumentId> examples = new HashMap<>();

  /** The sources that carry any instrument, and those that share one, as sets of their bits. */
  private long carrying;

  private long sharing;
  private int next;

  SourceAudit(ConsolidatedInstruments contracts) {
    this.contracts = contracts;
  }

  /** Whether a live standby's prices or sizes differ from the chosen ones, as deep as both go. */
  static boolean disagree(SourceState chosen, SourceState[] sourceStates) {
    for (SourceState sourceState : sourceStates) {
      if (sourceState != chosen
          && sourceState.isBookLive()
          && chosen.isBookLive()
          && differ(chosen.book(), sourceState.book())) {
        return true;
      }
    }
    return false;
  }

  void restart() {
    examples.clear();
    carrying = 0;
    sharing = 0;
    next = 0;
  }

  /** Looks at the next instruments, and says whether all have been seen. */
  boolean work(long nowNs) {
    for (int last = Math.min(contracts.places(), next + Sweep.SLICE); next < last; next++) {
      ConsolidatedInstrument contract = contracts.at(next);
      long listed = 0;
      for (int i = 0; i < contract.sourceStates.length && !contract.hasEnded(); i++) {
        SourceState sourceState = contract.sourceStates[i];
        listed |= sourceState.listed ? sourceState.source.bit : 0;
        if (contract.disagreedSinceNs <= nowNs - LASTING_NS && sourceState.isBookLive()) {
          examples.putIfAbsent(sourceState.source, contract.id);
        }
      }
      carrying |= listed;
      sharing |= Long.bitCount(listed) > 1 ? listed : 0;
    }
    return next == contracts.places();
  }

  /** The warnings due to one source about the others, once all instruments have been seen. */
  List<String> findings(Source source, long nowNs) {
    InstrumentId example = examples.get(source);
    boolean isAlone = (carrying & ~sharing & source.bit) != 0 && carrying != source.bit;
    List<String> findings = new ArrayList<>();
    if (example != null) {
      countIfNew(DISAGREE, DISAGREE_TEXT, source);
      findings.add(DISAGREE_TEXT + example);
    }
    if (isAlone && source.firstLiveNs() <= nowNs - LASTING_NS) {
      countIfNew(NOTHING_SHARED, NOTHING_SHARED_TEXT, source);
      findings.add(
          NOTHING_SHARED_TEXT
              + source.config.market()
              + ", so none can stand in for it: if they carry the same contracts, align their symbols");
    }
    return findings;
  }

  private static void countIfNew(Rule rule, String warning, Source source) {
    if (source.status().warnings().stream().noneMatch(text -> text.startsWith(warning))) {
      source.count(rule);
    }
  }

  private static boolean differ(@Nullable BookView a, @Nullable BookView b) {
    return a != null && b != null && (differ(a.bids(), b.bids()) || differ(a.asks(), b.asks()));
  }

  private static boolean differ(BookSide a, BookSide b) {
    int depth = Math.min(a.depth(), b.depth());
    for (int i = 0; i < depth; i++) {
      if (a.price(i) != b.price(i) || a.size(i) != b.size(i)) {
        return true;
      }
    }
    return depth == 0 && a.depth() != b.depth();
  }
}
