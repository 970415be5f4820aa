package dev.lonja.internal.log;

import static java.util.Objects.requireNonNull;

import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Session;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.records.EventRecord;
import java.time.LocalDate;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.agrona.collections.IntArrayList;
import org.jspecify.annotations.Nullable;

/**
 * The one store of the latest state: a {@link Topic} for each instrument, feed and session. The
 * log's thread changes the store, and any thread may read it.
 */
public final class LastValues {
  private static final int MAX_SESSIONS = 1000;

  /** How long a topic that has ended keeps its number, for the readers that are behind. */
  private static final long ENDED_KEPT_NS = Times.MINUTE;

  private static final int MAX_ENDED_KEPT = 200_000;

  private final Map<InstrumentId, Topic> byId = new ConcurrentHashMap<>();
  private final NavigableMap<String, Topic> inOrder = new ConcurrentSkipListMap<>();
  private volatile AtomicReferenceArray<@Nullable Topic> byNumber = new AtomicReferenceArray<>(64);
  private volatile List<Topic> ofMarkets = List.of();

  // The log's thread owns these.
  private final Map<String, Topic> feeds = new LinkedHashMap<>();
  private final Map<String, Topic> sessions = new LinkedHashMap<>();
  private final Queue<Topic> ended = new ArrayDeque<>();
  private final IntArrayList freeNumbers = new IntArrayList();
  private final LongSupplier lastSeq;
  private int numbers;
  long bytes;

  LastValues(LongSupplier lastSeq) {
    this.lastSeq = lastSeq;
  }

  public @Nullable Topic find(InstrumentId id) {
    return byId.get(id);
  }

  /** The topic that has a number now. It may have ended. */
  public @Nullable Topic find(int number) {
    AtomicReferenceArray<@Nullable Topic> all = byNumber;
    return number < all.length() ? all.get(number) : null;
  }

  /** The topic of a record, unless the record has none or is older than its number's topic. */
  public @Nullable Topic topicOf(EventRecord record) {
    Topic topic = record.topic() == EventRecord.NO_TOPIC ? null : find(record.topic());
    return topic != null && topic.firstSeq <= record.seq() ? topic : null;
  }

  /** How many instruments there are. */
  public int size() {
    return byId.size();
  }

  /** The memory of all the records. For the log's thread only. */
  public long bytes() {
    return bytes;
  }

  /** No topic has this number or a higher one, as far as any thread can tell. */
  public int capacity() {
    return byNumber.length();
  }

  /** The topics of instruments, by the text of their ids. */
  public NavigableMap<String, Topic> instruments() {
    return Collections.unmodifiableNavigableMap(inOrder);
  }

  /** The topics of feeds, then those of sessions. */
  public List<Topic> ofMarkets() {
    return ofMarkets;
  }

  /** Every topic, in the order that a newcomer wants them. */
  public void forEach(Consumer<Topic> action) {
    ofMarkets.forEach(action);
    inOrder.values().forEach(action);
  }

  public List<FeedStatus> feeds() {
    List<FeedStatus> all = new ArrayList<>();
    for (Topic topic : ofMarkets) {
      Entry entry = topic.definition();
      if (entry != null && entry.event() instanceof FeedStatus feed) {
        all.add(feed);
      }
    }
    return all;
  }

  /** No topic has this number or a higher one. For the log's thread only. */
  public int numbers() {
    return numbers;
  }

  Topic topicFor(InstrumentId id, long nextSeq, long nowNs) {
    Topic topic = byId.get(id);
    if (topic == null) {
      topic = number(new Topic(id, id.market()), nextSeq, nowNs);
      byId.put(id, topic);
      inOrder.put(id.toString(), topic);
    }
    return topic;
  }

  /** The topic of an event of a whole market or feed; null if the event is not state. */
  @Nullable Topic topicForMarket(Event event, long nextSeq, long nowNs) {
    Map<String, Topic> topics = event instanceof FeedStatus ? feeds : sessions;
    String key =
        event instanceof FeedStatus feed
            ? feed.feed()
            : event instanceof Session session ? session.market() + ":" + session.segment() : null;
    Topic topic = key == null ? null : topics.get(key);
    if (key != null && (topic == null || !topic.market().equals(event.market()))) {
      if (topic != null) {
        end(topic, nowNs);
      }
      topic = number(new Topic(null, event.market()), nextSeq, nowNs);
      topics.put(key, topic);
      listMarkets();
    }
    return topic;
  }

  /** Ends the topics that an event, which has just been stored, puts an end to. */
  void endWhatIsOver(Topic topic, Event event, long nowNs) {
    if (event instanceof Instrument last && last.listing() != Instrument.Listing.LISTED) {
      byId.remove(topic.id());
      inOrder.remove(topic.id().toString());
      end(topic, nowNs);
    } else if (event instanceof FeedStatus feed && feed.isRemoved()) {
      endIf(feeds, topic::equals, nowNs);
      if (feeds.values().stream().noneMatch(other -> other.market().equals(feed.market()))) {
        endIf(sessions, other -> other.market().equals(feed.market()), nowNs);
      }
    } else if (event instanceof Session session) {
      endIf(
          sessions,
          other ->
              other.market().equals(session.market())
                  && dayOf(other).isBefore(session.tradingDay()),
          nowNs);
      if (sessions.size() > MAX_SESSIONS) {
        endIf(sessions, sessions.values().iterator().next()::equals, nowNs);
      }
    }
  }

  Topic number(Topic topic, long nextSeq, long nowNs) {
    Topic oldest = ended.peek();
    if (oldest != null
        && (nowNs - oldest.endedNs > ENDED_KEPT_NS || ended.size() > MAX_ENDED_KEPT)) {
      release(ended.remove());
    }
    topic.number = freeNumbers.isEmpty() ? numbers++ : freeNumbers.removeAt(freeNumbers.size() - 1);
    topic.firstSeq = nextSeq;
    if (topic.number == byNumber.length()) {
      AtomicReferenceArray<@Nullable Topic> larger = new AtomicReferenceArray<>(2 * topic.number);
      for (int i = 0; i < topic.number; i++) {
        larger.setPlain(i, byNumber.getPlain(i));
      }
      byNumber = larger;
    }
    byNumber.set(topic.number, topic);
    return topic;
  }

  void release(Topic topic) {
    if (topic.number != EventRecord.NO_TOPIC && topic.equals(byNumber.get(topic.number))) {
      byNumber.set(topic.number, null);
      freeNumbers.addInt(topic.number);
      bytes -= topic.size;
    }
  }

  private void endIf(Map<String, Topic> topics, Predicate<Topic> isOver, long nowNs) {
    List<Topic> over = topics.values().stream().filter(isOver).toList();
    if (!over.isEmpty()) {
      topics.values().removeAll(over);
      over.forEach(topic -> end(topic, nowNs));
      listMarkets();
    }
  }

  private void end(Topic topic, long nowNs) {
    topic.endedNs = nowNs;
    topic.endedSeq = lastSeq.getAsLong();
    ended.add(topic);
  }

  private void listMarkets() {
    ofMarkets = Stream.concat(feeds.values().stream(), sessions.values().stream()).toList();
  }

  private static LocalDate dayOf(Topic session) {
    return ((Session) requireNonNull(session.definition()).event()).tradingDay();
  }
}
