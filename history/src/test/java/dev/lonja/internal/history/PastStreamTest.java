package dev.lonja.internal.history;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.fanout.Cursor;
import dev.lonja.internal.fanout.MemoryBudget;
import dev.lonja.internal.fanout.Selection;
import dev.lonja.internal.fanout.Subscription;
import dev.lonja.internal.journal.Journal;
import dev.lonja.internal.journal.Run;
import dev.lonja.internal.model.Bar;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.EventType;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.records.EventRecord;
import dev.lonja.internal.streams.StreamChange;
import dev.lonja.internal.streams.StreamTerms;
import dev.lonja.internal.testkit.Events;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Two runs with a hole between them. The state, and each second's bars, fill several frames. */
class PastStreamTest {
  private static final int INSTRUMENTS = 700;
  private static final long SECOND_RUN_NS = Run.START_NS + 10 * Times.SECOND;
  private static final long BEYOND_END_NS = SECOND_RUN_NS + 5 * Times.SECOND;

  @TempDir static Path folder;

  private final MemoryBudget budget = new MemoryBudget(1L << 30);

  @BeforeAll
  static void record() {
    for (long startNs : List.of(Run.START_NS, SECOND_RUN_NS)) {
      try (Run run = new Run(folder, startNs)) {
        for (int i = 0; i < 2 * INSTRUMENTS; i++) {
          String id = "X:" + i % INSTRUMENTS;
          run.hub.publish(Events.book(id, (i + 1) + "@1 |"), "f", run.nowNs);
          run.publish(Events.trade(id, startNs + "-" + i, "1@1").timeNs(run.nowNs).build());
        }
      }
    }
  }

  @ParameterizedTest
  @CsvSource({
    "-1000, 15000, 0, 0",
    "500, 15000, 1000, 0",
    "500, 10900, 1000, 1000",
    "5000, 15000, 0, 3600000"
  })
  void aClientThatResumesAfterAnyResponseGetsEachFactOnce(
      long fromMs, long toMs, long barMs, long intervalMs) {
    StreamTerms terms = terms("*", barMs, intervalMs);
    long fromNs = Run.START_NS + fromMs * Times.MILLISECOND;
    long toNs = Run.START_NS + toMs * Times.MILLISECOND;
    Client steady = new Client();
    steady.read(terms, fromNs, toNs, false);

    Client resuming = new Client();
    int streams = 1;
    while (!resuming.read(terms, fromNs, toNs, true)) {
      assertThat(++streams).isLessThan(200);
    }

    assertThat(streams).isGreaterThan(3);
    assertThat(steady.facts).hasSizeGreaterThan(1000).anyMatch(Gap.class::isInstance);
    assertThat(resuming.facts).isEqualTo(steady.facts);
    assertThat(budget.usedBytes()).isZero();
  }

  @Test
  void aStreamHoldsOnlyItsInstrumentsAndReadsAnotherWhenAChangeAddsIt() {
    long changeNs = Run.START_NS + 900 * Times.MILLISECOND;
    Client client = new Client();
    try (PastStream stream =
        stream(terms("X:1", 1000, 0), Run.START_NS + 10 * Times.MILLISECOND, BEYOND_END_NS, null)) {
      client.readUntil(stream, changeNs);
      assertThat(stream.playback().hub().topics().size()).isEqualTo(1);

      StreamChange change = new StreamChange(List.of("X:2"), List.of(), Map.of(), null);
      StreamTerms changed = null;
      while (changed == null) {
        changed = stream.change(change);
      }
      client.books.clear();
      client.readUntil(stream, changeNs);

      assertThat(changed.instruments()).containsExactly("X:1", "X:2");
      assertThat(stream.playback().hub().topics().size()).isEqualTo(2);
      assertThat(client.books).containsExactly("X:2 703@1 LIVE");
      client.readUntil(stream, Run.START_NS + 2 * Times.SECOND);
    }
    assertThat(client.facts.stream().map(fact -> fact.type() + " " + fact.instrument()))
        .containsExactly("TRADE X:1", "BAR X:1", "BAR X:2", "GAP null");
    assertThat(((Bar) client.facts.get(2)).volume()).isEqualTo(2);
  }

  @Test
  void booksThatGoPastTheHubAreThoseThatGoThroughItEvenInAHole() {
    StreamTerms direct = terms("*", 0, 0);
    Subscription deep = direct.subscription().with(Selection.everything(), 1000);
    Client past = new Client();
    Client through = new Client();

    past.read(direct, Run.START_NS, BEYOND_END_NS, false);
    through.read(new StreamTerms(deep, Map.of(), Times.SECOND), Run.START_NS, BEYOND_END_NS, false);

    assertThat(past.books)
        .hasSize(6 * INSTRUMENTS)
        .isEqualTo(through.books)
        .endsWith("X:99 800@1 STALE");
  }

  private static StreamTerms terms(String pattern, long barMs, long intervalMs) {
    return new StreamTerms(
        new Subscription(
            Selection.of(List.of(pattern), List.of()),
            Set.of(EventType.BOOK, EventType.TRADE),
            Subscription.FULL_DEPTH,
            intervalMs == 0 ? Subscription.Conflation.WHEN_SLOW : Subscription.Conflation.INTERVAL,
            intervalMs * Times.MILLISECOND,
            barMs * Times.MILLISECOND),
        Map.of(),
        Times.SECOND);
  }

  private PastStream stream(StreamTerms terms, long fromNs, long toNs, @Nullable Cursor cursor) {
    Journal journal = new Journal(List.of(folder));
    return new PastStream(
        new PastStream.Plan(journal, PastStream.Kind.ONWARD, fromNs, toNs, budget.open("me")),
        new PastRequest("id", terms, cursor, fromNs, toNs),
        EventPage::new);
  }

  private static final class EventPage extends Page {
    final List<Event> events = new ArrayList<>();

    @Override
    protected void add(EventRecord record, int depth, long seq) {
      events.add(record.event());
    }

    @Override
    protected int length() {
      return 120 * events.size();
    }

    @Override
    protected void removeEvents() {
      events.clear();
    }
  }

  private final class Client {
    final List<Event> facts = new ArrayList<>();
    final List<String> books = new ArrayList<>();
    @Nullable Cursor cursor;

    /** Says whether the range has finished. An impatient client stops after the first fact. */
    boolean read(StreamTerms terms, long fromNs, long toNs, boolean impatient) {
      try (PastStream stream = stream(terms, fromNs, toNs, cursor)) {
        while (true) {
          List<Page> pages = new ArrayList<>(stream.read(toNs - 1));
          boolean finished = stream.isIdle();
          pages.addAll(finished ? stream.finish() : List.of());
          for (Page page : pages) {
            if (take(page) && impatient) {
              return false;
            }
          }
          if (finished) {
            return true;
          }
        }
      }
    }

    void readUntil(PastStream stream, long limitNs) {
      do {
        stream.read(limitNs).forEach(this::take);
      } while (!stream.isIdle());
    }

    /** Says whether the page has a fact. */
    private boolean take(Page page) {
      int before = facts.size();
      for (Event event : ((EventPage) page).events) {
        if (event instanceof Book book) {
          books.add(book.instrument() + " " + book.bids() + " " + book.state());
        } else {
          facts.add(event);
        }
      }
      cursor = page.cursor != null ? page.cursor : cursor;
      return facts.size() > before;
    }
  }
}
