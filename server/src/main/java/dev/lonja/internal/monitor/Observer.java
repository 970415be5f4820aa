package dev.lonja.internal.monitor;

import dev.lonja.internal.engine.Engine;
import dev.lonja.internal.fanout.BookWatcher;
import dev.lonja.internal.fanout.Subscriber;
import dev.lonja.internal.log.Entry;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.BookView;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.runtime.Aggregator;
import dev.lonja.internal.runtime.Core;
import dev.lonja.internal.runtime.Member;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.agrona.collections.LongArrayList;
import org.jspecify.annotations.Nullable;

/**
 * Listens to the hub, on the loop. A price costs it a count, and one in {@link #TIMED_EVERY} a look
 * at the clock; all else that it does follows rare events.
 */
final class Observer implements Consumer<Entry>, BookWatcher {
  /** A prime, so that it keeps no step with the events of a message. */
  private static final int TIMED_EVERY = 31;

  private static final int MAX_TIMINGS = 256;
  private static final int MAX_READERS = 100;

  private static final class Tally {
    final EnumMap<Book.State, Integer> books = new EnumMap<>(Book.State.class);
    final LongArrayList latenciesNs = new LongArrayList(MAX_TIMINGS, Long.MIN_VALUE);
    final LongArrayList venueLagsNs = new LongArrayList(MAX_TIMINGS, Long.MIN_VALUE);

    /** The longest wait in the socket since the last sample, if that was a stall; or else 0. */
    long longestWaitNs;

    long failovers;
    long gapEvents;
  }

  final AtomicLong listingVersion = new AtomicLong();

  private final LongSupplier clock;
  private final LongSupplier arrival;
  private final Timeline timeline = new Timeline();
  private final ClusterChanges cluster = new ClusterChanges(timeline);
  private final Map<String, Tally> tallies = new HashMap<>();
  private long events;
  private int untilTimed = 1;

  /** How many instruments had left each feed for a stall, when a book last left that feed. */
  private final Map<String, Long> stalls = new HashMap<>();

  /** Null until the first sample. */
  private @Nullable Engine engine;

  Observer(LongSupplier clock, LongSupplier arrival) {
    this.arrival = arrival;
    this.clock = clock;
  }

  @Override
  public void accept(Entry entry) {
    events++;
    Event event = entry.event();
    if (event instanceof Instrument) {
      listingVersion.incrementAndGet();
    } else if (event instanceof FeedStatus status) {
      tallyOf(status.feed()).failovers += timeline.onFeed(status, entry.receivedNs()) ? 1 : 0;
    } else if (event instanceof Gap gap) {
      tallyOf(entry.source()).gapEvents += gap.concernsTrades() ? 1 : 0;
      timeline.onGap(gap, entry.source(), entry.receivedNs());
    }
  }

  @Override
  public void onBook(BookView book, String source, long receivedNs) {
    events++;
    long waitedNs = receivedNs - Math.min(receivedNs, arrival.getAsLong());
    if (--untilTimed == 0) {
      time(book, source, receivedNs, waitedNs);
    } else if (waitedNs >= Times.MILLISECOND) {
      // A stall may hold up so few books that none of them is timed.
      Tally tally = tallyOf(source);
      tally.longestWaitNs = Math.max(tally.longestWaitNs, waitedNs);
    }
  }

  @Override
  public void onChange(
      InstrumentId id, @Nullable Standing before, @Nullable Standing after, long nowNs) {
    if (before != null) {
      tallyOf(before.source()).books.merge(before.state(), -1, Integer::sum);
    }
    if (after == null) {
      return;
    }
    tallyOf(after.source()).books.merge(after.state(), 1, Integer::sum);
    if (before == null) {
      listingVersion.incrementAndGet();
    } else if (!before.source().equals(after.source())
        && timeline.onMove(
            before.source(), after.source(), hasJustStalled(before.source()), nowNs)) {
      tallyOf(before.source()).failovers++;
    }
  }

  private boolean hasJustStalled(String feed) {
    long count = engine == null ? 0 : engine.stalls(feed);
    Long before = stalls.put(feed, count);
    return count > (before == null ? 0 : before);
  }

  Sample sample(Core core, List<Member> members, Aggregator aggregator) {
    engine = core.engine();
    cluster.onMembers(members, core.nowNs());
    Collection<String> pinned = core.engine().pins().values();
    List<Sample.Feed> feeds = new ArrayList<>();
    for (FeedStatus status : core.hub().feeds()) {
      Tally tally = tallyOf(status.feed());
      tally.failovers += cluster.onFeed(status, core.nowNs()) ? 1 : 0;
      if (tally.longestWaitNs > 0) {
        tally.latenciesNs.addLong(tally.longestWaitNs);
        tally.longestWaitNs = 0;
      }
      feeds.add(
          new Sample.Feed(
              status,
              pinned.contains(status.feed()),
              aggregator.counters(status.feed()).values(),
              aggregator.rules(status.feed(), core),
              tally.books.clone(),
              tally.failovers,
              tally.gapEvents,
              List.copyOf(tally.latenciesNs),
              List.copyOf(tally.venueLagsNs)));
      tally.latenciesNs.clear();
      tally.venueLagsNs.clear();
    }
    Collection<Subscriber> all = core.hub().subscribers();
    return new Sample(
        core.nowNs(), feeds, events, all.size(), readers(all, core.nowNs()), timeline.items());
  }

  /** Only live books are timed: the others were not just read from a socket. */
  private void time(BookView book, String source, long receivedNs, long waitedNs) {
    untilTimed = TIMED_EVERY;
    Tally tally = tallyOf(source);
    if (book.state() == Book.State.LIVE && tally.latenciesNs.size() < MAX_TIMINGS) {
      tally.latenciesNs.addLong(waitedNs + clock.getAsLong() - receivedNs);
      if (book.timeNs() != Times.NONE) {
        tally.venueLagsNs.addLong(receivedNs - book.timeNs());
      }
    }
  }

  private Tally tallyOf(String source) {
    return tallies.computeIfAbsent(source, unused -> new Tally());
  }

  private static List<Sample.Reader> readers(Collection<Subscriber> all, long nowNs) {
    PriorityQueue<Subscriber> worst =
        new PriorityQueue<>(Comparator.comparingInt(Subscriber::backlog));
    for (Subscriber subscriber : all) {
      if (worst.size() == MAX_READERS && subscriber.backlog() > worst.element().backlog()) {
        worst.remove();
      }
      if (worst.size() < MAX_READERS) {
        worst.add(subscriber);
      }
    }
    List<Sample.Reader> readers = new ArrayList<>();
    for (Subscriber subscriber : worst) {
      readers.add(
          new Sample.Reader(
              subscriber.id().startsWith(Monitor.CONSOLE_PREFIX),
              subscriber.subscription(),
              subscriber.backlog(),
              Math.max(0, nowNs - subscriber.blockedSinceNs())));
    }
    return readers;
  }
}
