package dev.lonja.internal.grpc;

import dev.lonja.internal.cross.Cross;
import dev.lonja.internal.cross.Scope;
import dev.lonja.internal.fanout.Hub;
import dev.lonja.internal.fanout.Refusal;
import dev.lonja.internal.fanout.Rights;
import dev.lonja.internal.fanout.Selection;
import dev.lonja.internal.fanout.Unmatched;
import dev.lonja.internal.log.Entry;
import dev.lonja.internal.log.Topic;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.Levels;
import dev.lonja.internal.model.Phase;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Status;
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
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Answers to the unary questions about instruments, from the hub's state. */
final class Queries {
  private static final int MAX_INSTRUMENTS = 2000;
  private static final int MAX_SEARCH_LENGTH = 200;

  /** Under the 4 MiB that gRPC clients accept by default. */
  private static final int MAX_RESPONSE_BYTES = 4_000_000;

  private Queries() {}

  static ListInstrumentsResponse listInstruments(
      Hub hub, ListInstrumentsRequest request, Rights rights) {
    if (request.getSearch().length() > MAX_SEARCH_LENGTH) {
      throw Requests.invalid("search has at most " + MAX_SEARCH_LENGTH + " characters");
    }
    Selection selection =
        Selection.of(request.getInstrumentsList(), request.getMarketsList()).seenBy(rights);
    List<String> words =
        Stream.of(request.getSearch().toLowerCase(Locale.ROOT).split("\\s+"))
            .filter(w -> !w.isEmpty())
            .toList();
    Set<InstrumentKind> kinds = new HashSet<>(request.getKindsList());
    if (kinds.contains(InstrumentKind.UNRECOGNIZED)
        || kinds.contains(InstrumentKind.INSTRUMENT_KIND_UNSPECIFIED)) {
      throw Requests.invalid("kinds holds a value that this server does not know: leave it out");
    }
    int limit =
        Math.min(
            request.getPageSize() <= 0 ? MAX_INSTRUMENTS : request.getPageSize(), MAX_INSTRUMENTS);
    List<Topic> found =
        hub.topics()
            .page(
                selection,
                topic -> isWanted(topic.instrument(), kinds, words),
                request.getPageToken(),
                limit + 1);
    ListInstrumentsResponse.Builder response = ListInstrumentsResponse.newBuilder();
    int bytes = 0;
    for (Topic topic : found) {
      if (response.getInstrumentsCount() == limit || bytes > MAX_RESPONSE_BYTES) {
        response.setNextPageToken(
            response.getInstruments(response.getInstrumentsCount() - 1).getId());
        break;
      }
      dev.lonja.v1.Instrument instrument = ApiInstruments.of(topic.instrument());
      bytes += instrument.getSerializedSize();
      response.addInstruments(instrument);
    }
    return response.build();
  }

  static GetSnapshotResponse snapshot(
      Hub hub, GetSnapshotRequest request, Rights rights, long nowNs) {
    Selection selection =
        Requests.selection(
                request.getInstrumentsList(), request.getMarketsList(), request.getDefineList())
            .seenBy(rights);
    List<Topic> topics = new ArrayList<>(hub.topics().matching(selection));
    List<Unmatched> unmatched = hub.topics().unmatchedWithMarkets(selection);
    if (request.getDefineCount() > 0) {
      try (Scope scope = Cross.on(hub).newScope()) {
        scope.define(Formulas.of(request.getDefineList()), rights, nowNs);
        topics.addAll(scope.topics());
        topics.sort(Comparator.comparing(Topic::id));
      }
    }
    if (topics.isEmpty() && !unmatched.isEmpty()) {
      throw notFound(unmatched.get(0));
    }
    GetSnapshotResponse.Builder response =
        GetSnapshotResponse.newBuilder()
            .setSeq(hub.seq())
            .addAllInstruments(
                statesOf(topics, request.getDepth(), hub, "ask for fewer, or use Subscribe"));
    unmatched.forEach(pattern -> response.addUnmatched(FrameMarshaller.toApi(pattern)));
    return response.build();
  }

  /** Their states, or a refusal with the advice if one response cannot hold them. */
  static List<InstrumentState> statesOf(List<Topic> topics, int depth, Hub hub, String advice) {
    List<InstrumentState> states = new ArrayList<>();
    int bytes = 0;
    for (Topic topic : topics) {
      if (topics.size() > MAX_INSTRUMENTS || bytes > MAX_RESPONSE_BYTES) {
        throw new Refusal(
            Refusal.Kind.LIMIT,
            "%d instruments match, and a response holds %d or 4 MB: %s"
                .formatted(topics.size(), MAX_INSTRUMENTS, advice));
      }
      InstrumentState state = stateOf(topic, Requests.depth(depth), hub);
      bytes += state.getSerializedSize();
      states.add(state);
    }
    return states;
  }

  private static boolean isWanted(
      Instrument instrument, Set<InstrumentKind> kinds, List<String> words) {
    if (!kinds.isEmpty() && !kinds.contains(ApiInstruments.KINDS.toApi(instrument.kind()))) {
      return false;
    }
    if (words.isEmpty()) {
      return true;
    }
    String text =
        Stream.of(
                instrument.instrument(),
                instrument.description(),
                instrument.root(),
                instrument.underlying(),
                instrument.isin())
            .map(ApiValues::text)
            .collect(Collectors.joining(" "))
            .toLowerCase(Locale.ROOT);
    return words.stream().allMatch(text::contains);
  }

  private static InstrumentState stateOf(Topic topic, int depth, Hub hub) {
    InstrumentState.Builder state =
        InstrumentState.newBuilder().setInstrument(topic.id().toString());
    state.setBook(
        ApiEvents.of(topic.book() != null ? topic.book() : missingBook(topic, hub), depth));
    if (topic.definition() != null) {
      state.setDefinition(ApiEvents.of(topic.definition(), depth));
    }
    if (topic.statistics() != null) {
      state.setStatistics(ApiEvents.of(topic.statistics(), depth));
    }
    if (topic.status() != null) {
      state.setStatus(ApiEvents.of(topic.status(), depth));
    }
    return state.build();
  }

  private static Entry missingBook(Topic topic, Hub hub) {
    boolean venueIsThere =
        hub.feeds().stream()
            .filter(feed -> feed.market().equals(topic.id().market()))
            .anyMatch(
                feed ->
                    feed.state() == FeedStatus.State.LIVE
                        || feed.state() == FeedStatus.State.RECOVERING);
    Book book =
        new Book(
            topic.id(),
            Levels.EMPTY,
            Levels.EMPTY,
            venueIsThere ? Book.State.RECOVERING : Book.State.STALE,
            new Reason(Reason.Code.AWAITING_REFRESH, "the venue has not sent this book yet"),
            topic.status() != null ? ((Status) topic.status().event()).phase() : Phase.UNKNOWN,
            Times.NONE);
    return new Entry(
        book,
        topic.definition() != null ? topic.definition().source() : "",
        hub.seq(),
        Times.NONE,
        0);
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
