package dev.lonja.internal.grpc;

import dev.lonja.internal.cross.Cross;
import dev.lonja.internal.cross.Formula;
import dev.lonja.internal.cross.Scope;
import dev.lonja.internal.fanout.Hub;
import dev.lonja.internal.fanout.MemoryBudget;
import dev.lonja.internal.fanout.Refusal;
import dev.lonja.internal.fanout.Rights;
import dev.lonja.internal.fanout.Selection;
import dev.lonja.internal.fanout.Unmatched;
import dev.lonja.internal.history.Needs;
import dev.lonja.internal.log.Topic;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Times;
import dev.lonja.v1.GetSnapshotRequest;
import dev.lonja.v1.GetSnapshotResponse;
import dev.lonja.v1.InstrumentKind;
import dev.lonja.v1.InstrumentState;
import dev.lonja.v1.ListInstrumentsRequest;
import dev.lonja.v1.ListInstrumentsResponse;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Answers to the unary questions about instruments, from the hub's state. */
final class Queries {
  private static final int MAX_SEARCH_LENGTH = 200;

  private Queries() {}

  static ListInstrumentsResponse listInstruments(
      Query query, ListInstrumentsRequest request, Rights rights) {
    BiPredicate<InstrumentId, @Nullable Instrument> test = testOf(request);
    int limit =
        Math.min(
            request.getPageSize() <= 0 ? Snapshot.MAX_INSTRUMENTS : request.getPageSize(),
            Snapshot.MAX_INSTRUMENTS);
    List<Topic> found =
        query
            .topics()
            .page(
                selectionOf(request, rights),
                topic ->
                    test.test(topic.id(), topic.definition() == null ? null : topic.instrument()),
                request.getPageToken(),
                limit + 1);
    ListInstrumentsResponse.Builder response = ListInstrumentsResponse.newBuilder();
    int bytes = 0;
    for (Topic topic : found) {
      if (response.getInstrumentsCount() == limit || bytes > Snapshot.MAX_RESPONSE_BYTES) {
        response.setNextPageToken(
            response.getInstruments(response.getInstrumentsCount() - 1).getId());
        break;
      }
      dev.lonja.v1.Instrument instrument = ApiInstruments.of(topic.instrument());
      query.step();
      bytes += instrument.getSerializedSize();
      response.addInstruments(instrument);
    }
    return response.build();
  }

  static GetSnapshotResponse snapshot(Query query, GetSnapshotRequest request, Rights rights) {
    Selection selection = selectionOf(request, rights);
    Map<InstrumentId, Formula> formulas = Formulas.of(request.getDefineList());
    List<Topic> topics = new ArrayList<>(query.topics().matching(selection));
    List<Unmatched> unmatched = query.topics().unmatchedWithMarkets(selection);
    if (topics.isEmpty() && formulas.isEmpty() && !unmatched.isEmpty()) {
      throw notFound(unmatched.get(0));
    }
    String advice = "ask for fewer, or use Subscribe";
    Snapshot snapshot =
        query.onHub(
            (hub, nowNs) -> {
              if (!formulas.isEmpty()) {
                try (Scope scope = Cross.on(hub).newScope()) {
                  scope.define(formulas, rights, nowNs);
                  topics.addAll(scope.topics());
                }
              }
              return Snapshot.take(hub, topics, query.account(), advice);
            });
    snapshot.topics().sort(Comparator.comparing(Topic::id));
    GetSnapshotResponse.Builder response =
        GetSnapshotResponse.newBuilder()
            .setSeq(snapshot.seq())
            .addAllInstruments(snapshot.states(request.getDepth(), query, advice));
    unmatched.forEach(pattern -> response.addUnmatched(FrameMarshaller.toApi(pattern)));
    return response.build();
  }

  /** The states of topics of a hub that the calling thread owns. */
  static List<InstrumentState> statesOf(List<Topic> topics, int depth, Hub hub, String advice) {
    Query query = new Query.OfOwnHub(hub, Times.NONE, MemoryBudget.unlimited());
    return new Snapshot(topics, hub.seq(), hub.feeds()).states(depth, query, advice);
  }

  /** A page needs one more instrument than it holds, to tell whether another page follows. */
  static Needs needsOf(ListInstrumentsRequest request, Rights rights) {
    BiPredicate<InstrumentId, @Nullable Instrument> test = testOf(request);
    Selection selection = selectionOf(request, rights);
    return Needs.byDefinition(
        id -> id.toString().compareTo(request.getPageToken()) > 0 && selection.matches(id),
        contract -> test.test(contract.instrument(), contract),
        1,
        Snapshot.MAX_INSTRUMENTS + 1);
  }

  static Needs needsOf(GetSnapshotRequest request, Rights rights) {
    return new Needs(selectionOf(request, rights), Formulas.of(request.getDefineList()));
  }

  private static Selection selectionOf(ListInstrumentsRequest request, Rights rights) {
    return Selection.of(request.getInstrumentsList(), request.getMarketsList()).seenBy(rights);
  }

  private static Selection selectionOf(GetSnapshotRequest request, Rights rights) {
    return Requests.selection(
            request.getInstrumentsList(), request.getMarketsList(), request.getDefineList())
        .seenBy(rights);
  }

  /** The test takes an id and its definition, if it has one. */
  private static BiPredicate<InstrumentId, @Nullable Instrument> testOf(
      ListInstrumentsRequest request) {
    if (request.getSearch().length() > MAX_SEARCH_LENGTH) {
      throw Requests.invalid("search has at most " + MAX_SEARCH_LENGTH + " characters");
    }
    List<String> words =
        Stream.of(request.getSearch().toLowerCase(Locale.ROOT).split("\\s+"))
            .filter(w -> !w.isEmpty())
            .toList();
    Set<InstrumentKind> kinds = new HashSet<>(request.getKindsList());
    if (kinds.contains(InstrumentKind.UNRECOGNIZED)
        || kinds.contains(InstrumentKind.INSTRUMENT_KIND_UNSPECIFIED)) {
      throw Requests.invalid("kinds holds a value that this server does not know: leave it out");
    }
    return (id, definition) -> isWanted(id, definition, kinds, words);
  }

  /** It makes no garbage for a defined instrument, because a search looks at all of them. */
  private static boolean isWanted(
      InstrumentId id,
      @Nullable Instrument definition,
      Set<InstrumentKind> kinds,
      List<String> words) {
    if (!kinds.isEmpty()
        && !kinds.contains(
            ApiInstruments.KINDS.toApi(
                (definition != null ? definition : Instrument.builder(id).build()).kind()))) {
      return false;
    }
    for (int i = 0; i < words.size(); i++) {
      String word = words.get(i);
      if (!contains(id.toString(), word) && (definition == null || !describes(word, definition))) {
        return false;
      }
    }
    return true;
  }

  private static boolean describes(String word, Instrument instrument) {
    return contains(instrument.description(), word)
        || contains(instrument.root(), word)
        || contains(instrument.underlying(), word)
        || contains(instrument.isin(), word);
  }

  private static boolean contains(@Nullable String text, String word) {
    for (int at = 0; text != null && at <= text.length() - word.length(); at++) {
      if (text.regionMatches(true, at, word, 0, word.length())) {
        return true;
      }
    }
    return false;
  }

  private static Refusal notFound(Unmatched unmatched) {
    String advice =
        unmatched.suggestion() != null
            ? "did you mean " + unmatched.suggestion() + "?"
            : "list the instruments to see what there is";
    return new Refusal(
        Refusal.Kind.NOT_FOUND, "no instrument matches " + unmatched.pattern() + ": " + advice);
  }
}
