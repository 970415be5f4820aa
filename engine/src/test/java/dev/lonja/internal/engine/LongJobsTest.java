package dev.lonja.internal.engine;

import static dev.lonja.internal.testkit.Events.book;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.fanout.Frame;
import dev.lonja.internal.fanout.Outlet;
import dev.lonja.internal.fanout.Refusal;
import dev.lonja.internal.fanout.Selection;
import dev.lonja.internal.fanout.Subscription;
import dev.lonja.internal.feed.Batch;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.InstrumentId;
import java.time.Duration;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Work that concerns every instrument comes in slices, with the feeds' batches between them. */
class LongJobsTest {
  private static final int OPTIONS = 10_000;
  private static final LocalDate TODAY = LocalDate.of(2027, 1, 12);

  private final EngineRig rig = new EngineRig();

  @BeforeEach
  void optionsThatExpireTodayAreLive() {
    rig.set("intra", FeedStatus.State.LIVE);
    List<Event> events = new ArrayList<>();
    for (int i = 0; i < OPTIONS; i++) {
      events.add(Instrument.builder(InstrumentId.parse("XEMD:O" + i)).expiry(TODAY).build());
      events.add(book("XEMD:O" + i, "1@1 |"));
    }
    rig.send("intra", events.toArray(Event[]::new));
    rig.published.clear();
  }

  @Test
  void tenThousandOptionsExpireInSlicesUnderSubscribersOfTheirMarket() {
    List<Endings> streams = List.of(new Endings(), new Endings(), new Endings());
    for (Endings stream : streams) {
      rig.hub.subscribe(
          "stream " + streams.indexOf(stream),
          Subscription.of(Selection.of(List.of("XEMD:*"), List.of())),
          new byte[0],
          stream,
          rig.nowNs);
    }
    workOff();
    rig.nowNs += Duration.ofDays(1).toNanos();

    rig.engine.onTime(rig.nowNs);
    assertThat(rig.all(Instrument.class)).isEmpty();
    assertThat(workOff()).isLessThanOrEqualTo(2 * Sweep.SLICE);

    assertThat(rig.hub.topics().size()).isZero();
    for (Endings stream : streams) {
      assertThat(stream.expired).isEqualTo(OPTIONS);
      // A definition and a book at the start, the same at the end, and a few of the market.
      assertThat(stream.events).isBetween(3 * OPTIONS, 4 * OPTIONS + 10);
    }
  }

  @Test
  void anOptionExpiresBeforeItsNextEventThoughItsSliceHasNotCome() {
    rig.nowNs += Duration.ofDays(1).toNanos();

    rig.engine.accept(new Batch("intra", rig.nowNs, List.of(book("XEMD:O9999", "2@2 |"))));
    workOff();

    assertThat(rig.all(Book.class))
        .filteredOn(book -> book.instrument().symbol().equals("O9999"))
        .map(book -> book.state() + " " + book.bids())
        .containsExactly("STALE 1@1", "LIVE 2@2");
    assertThat(rig.hub.topics().size()).isEqualTo(1);
  }

  @Test
  void aFeedIsRemovedInSlicesAndItsLastWordComesLast() {
    rig.engine.regroup(EngineRig.SOURCES.subList(0, 1), rig.nowNs);
    assertThat(rig.published).isEmpty();
    rig.engine.work(rig.nowNs);
    rig.engine.accept(new Batch("fix", rig.nowNs, List.of(book("XEMD:O9999", "2@2 |"))));

    assertThat(workOff()).isLessThanOrEqualTo(2 * Sweep.SLICE);

    assertThat(rig.hub.topics().size()).isEqualTo(1);
    assertThat(rig.published)
        .filteredOn(entry -> entry.source().equals("intra"))
        .last()
        .matches(entry -> entry.event() instanceof FeedStatus last && last.isRemoved());
  }

  @Test
  void aNewFeedThatSpeaksEarlyCompletesTheRemovalOfTheOldOne() {
    SourceConfig other = new SourceConfig("new", "intra", "XEMD", 1, ZoneId.of("UTC"));
    rig.engine.regroup(List.of(other), rig.nowNs);

    rig.engine.accept(new Batch("new", rig.nowNs, List.of(book("XEMD:O1", "2@2 |"))));

    assertThat(rig.hub.feeds()).extracting(FeedStatus::feed).containsExactly("new");
    assertThat(rig.hub.topics().size()).isEqualTo(1);
  }

  /** Does all the work, and returns the most events that one slice has published. */
  private long workOff() {
    long most = 0;
    while (rig.engine.hasWork() || rig.hub.hasWork()) {
      long before = rig.hub.seq();
      rig.engine.work(rig.nowNs);
      rig.hub.flush(rig.nowNs);
      most = Math.max(most, rig.hub.seq() - before);
    }
    return most;
  }

  private static final class Endings implements Outlet {
    int events;
    int expired;

    @Override
    public boolean isReady() {
      return true;
    }

    @Override
    public void send(Frame frame) {
      events += frame.size();
      for (int i = 0; i < frame.size(); i++) {
        if (frame.entry(i).event() instanceof Instrument last
            && last.listing() == Instrument.Listing.EXPIRED) {
          expired++;
        }
      }
    }

    @Override
    public void fail(Refusal why) {
      throw why;
    }
  }
}
