package dev.lonja.internal.grpc;

import dev.lonja.internal.fanout.Hub;
import dev.lonja.internal.fanout.MemoryBudget;
import dev.lonja.internal.fanout.Refusal;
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
import dev.lonja.v1.InstrumentState;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Some instruments as they stood at one sequence number. Any thread may decode them. */
record Snapshot(List<Topic> topics, long seq, List<FeedStatus> feeds) {
  static final int MAX_INSTRUMENTS = 2000;

  /** Under the 4 MiB that gRPC clients accept by default. */
  static final int MAX_RESPONSE_BYTES = 4_000_000;

  /** A reply's objects take about this many times its encoded size. */
  private static final int BUILT_TIMES = 6;

  /** Copies those of the topics that have not ended since they were found. On the hub's thread. */
  static Snapshot take(Hub hub, List<Topic> found, MemoryBudget.Account account, String advice) {
    if (found.size() > MAX_INSTRUMENTS) {
      throw tooLarge(found, advice);
    }
    account.take(found.stream().mapToLong(Topic::sizeBytes).sum(), "this reply");
    List<Topic> copies = new ArrayList<>(found.size());
    for (Topic topic : found) {
      Entry last = topic.definition();
      if (last == null || ((Instrument) last.event()).listing() == Instrument.Listing.LISTED) {
        copies.add(topic.copy());
      }
    }
    return new Snapshot(copies, hub.seq(), hub.feeds());
  }

  /** The state of each topic, or a refusal with the advice if one response cannot hold them. */
  List<InstrumentState> states(int depth, Query query, String advice) {
    List<InstrumentState> states = new ArrayList<>();
    int bytes = 0;
    for (Topic topic : topics) {
      if (topics.size() > MAX_INSTRUMENTS || bytes > MAX_RESPONSE_BYTES) {
        throw tooLarge(topics, advice);
      }
      query.step();
      InstrumentState state = stateOf(topic, Requests.depth(depth));
      query.account().take((long) BUILT_TIMES * state.getSerializedSize(), "this reply");
      bytes += state.getSerializedSize();
      states.add(state);
    }
    return states;
  }

  private static Refusal tooLarge(List<Topic> topics, String advice) {
    return new Refusal(
        Refusal.Kind.LIMIT,
        "%d instruments match, and a response holds %d or 4 MB: %s"
            .formatted(topics.size(), MAX_INSTRUMENTS, advice));
  }

  private InstrumentState stateOf(Topic topic, int depth) {
    Entry definition = topic.definition();
    Entry book = topic.book();
    Entry statistics = topic.statistics();
    Entry status = topic.status();
    InstrumentState.Builder state =
        InstrumentState.newBuilder()
            .setInstrument(topic.id().toString())
            .setBook(ApiEvents.of(book != null ? book : missingBook(topic, status), depth));
    if (definition != null) {
      state.setDefinition(ApiEvents.of(definition, depth));
    }
    if (statistics != null) {
      state.setStatistics(ApiEvents.of(statistics, depth));
    }
    if (status != null) {
      state.setStatus(ApiEvents.of(status, depth));
    }
    return state.build();
  }

  private Entry missingBook(Topic topic, @Nullable Entry status) {
    boolean venueIsThere =
        feeds.stream()
            .filter(feed -> feed.market().equals(topic.market()))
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
            status != null ? ((Status) status.event()).phase() : Phase.UNKNOWN,
            Times.NONE);
    Entry definition = topic.definition();
    return new Entry(book, definition != null ? definition.source() : "", seq, Times.NONE, 0);
  }
}
