package dev.lonja.internal.engine;

import dev.lonja.internal.connector.Rule;
import dev.lonja.internal.model.BookSide;
import dev.lonja.internal.model.BookView;
import dev.lonja.internal.model.Times;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Compares the sources of one market, and words what an operator should know. */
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

  private SourceAudit() {}

  /** Whether a live standby's prices or sizes differ from the chosen ones, as deep as both go. */
  static boolean disagree(SourceState chosen, SourceState[] offers) {
    for (SourceState offer : offers) {
      if (offer != chosen
          && offer.isBookLive()
          && chosen.isBookLive()
          && differ(chosen.book(), offer.book())) {
        return true;
      }
    }
    return false;
  }

  /** The warnings due to one source, about the others of its market. */
  static List<String> findings(Source source, Collection<Contract> contracts, long nowNs) {
    boolean own = false;
    boolean foreign = false;
    boolean shared = false;
    Contract example = null;
    for (Contract contract : contracts) {
      boolean mine = contract.offers[source.rank].listed;
      boolean others = listedElsewhere(contract, source);
      own |= mine;
      foreign |= others;
      shared |= mine && others;
      boolean lasting = contract.disagreedSinceNs <= nowNs - LASTING_NS;
      if (lasting && example == null && contract.offers[source.rank].isBookLive()) {
        example = contract;
      }
    }
    List<String> findings = new ArrayList<>();
    if (example != null) {
      countIfNew(DISAGREE, DISAGREE_TEXT, source);
      findings.add(DISAGREE_TEXT + example.id);
    }
    if (own && foreign && !shared && source.firstLiveNs() <= nowNs - LASTING_NS) {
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

  private static boolean listedElsewhere(Contract contract, Source source) {
    for (SourceState offer : contract.offers) {
      if (offer.listed && offer.source != source) {
        return true;
      }
    }
    return false;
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
