package dev.lonja.internal.engine;

import static dev.lonja.internal.engine.EngineRig.ID;
import static dev.lonja.internal.model.FeedStatus.State.DOWN;
import static dev.lonja.internal.model.FeedStatus.State.LIVE;
import static dev.lonja.internal.model.FeedStatus.State.RECOVERING;
import static dev.lonja.internal.testkit.Events.book;
import static org.assertj.core.api.Assertions.assertThat;

import com.typesafe.config.ConfigFactory;
import dev.lonja.internal.feed.Batch;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.BooksVoided;
import dev.lonja.internal.model.EventType;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Phase;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Session;
import dev.lonja.internal.model.Statistics;
import dev.lonja.internal.model.Status;
import dev.lonja.internal.settings.Settings;
import dev.lonja.internal.testkit.Events;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class EngineTest {
  private static final InstrumentId IPC = InstrumentId.parse(ID);
  private static final BooksVoided VOIDED =
      new BooksVoided(new Reason(Reason.Code.SEQUENCE_GAP, "lost"));

  private EngineRig rig = new EngineRig();

  @Test
  void theLiveSourceOfBestPriorityServesAndSizesAreNeverAdded() {
    live("fix", "5@100 |");
    assertThat(rig.shown()).isEqualTo("LIVE fix 5@100 |");
    live("intra", "5@100 |");
    rig.send("intra", book(ID, "6@100 |"));
    rig.send("fix", book(ID, "7@100 |"));
    assertThat(rig.shown()).isEqualTo("LIVE intra 6@100 |");
  }

  @Test
  void aFirstBookThatMatchesNoPublishedOneMayBeOlderAndWaits() {
    live("fix", "5@100 |");
    live("intra", "|");
    assertThat(rig.shown()).isEqualTo("LIVE fix 5@100 |");
    rig.send("intra", book(ID, "5@100 |"));
    assertThat(rig.shown()).isEqualTo("LIVE intra 5@100 |");
  }

  @Test
  void aFailureGoesOutAsAFeedEventAndThenAsEachBook() {
    live("intra", "5@100 |");
    rig.published.clear();
    rig.set("intra", DOWN);
    assertThat(rig.published)
        .extracting(entry -> entry.event().type())
        .containsExactly(EventType.FEED, EventType.BOOK);
    assertThat(rig.shown()).isEqualTo("STALE intra 5@100 |");
    assertThat(rig.all(Book.class).get(0).reason().code()).isEqualTo(Reason.Code.SILENCE);
  }

  @Test
  void aHeldBookIsLiveAgainWithItsFeedUnlessItWasVoided() {
    live("intra", "5@100 |");
    rig.set("intra", RECOVERING);
    assertThat(rig.shown()).isEqualTo("RECOVERING intra 5@100 |");
    rig.set("intra", LIVE);
    assertThat(rig.shown()).isEqualTo("LIVE intra 5@100 |");
    rig.send("intra", VOIDED);
    assertThat(rig.shown()).isEqualTo("RECOVERING intra 5@100 |");
    rig.send("intra", book(ID, "5@98 |"));
    assertThat(rig.shown()).isEqualTo("LIVE intra 5@98 |");
  }

  @Test
  void aBookThatIsNotLiveIsToldAgainOnlyForAnotherKindOfReason() {
    live("intra", "5@100 |");
    rig.published.clear();
    rig.send("intra", VOIDED);
    rig.send("intra", new BooksVoided(new Reason(Reason.Code.SEQUENCE_GAP, "lost more")));
    rig.set("intra", DOWN);
    assertThat(rig.all(Book.class))
        .extracting(book -> book.state() + " " + book.reason().text())
        .containsExactly("RECOVERING lost", "STALE why");
  }

  @Test
  void aRecoveringSourceKeepsItsInstrumentsOnlyForTheGrace() {
    bothLive();
    rig.set("intra", RECOVERING);
    rig.advance(Duration.ofMillis(249));
    assertThat(rig.shown()).startsWith("RECOVERING intra");
    rig.advance(Duration.ofMillis(1));
    assertThat(rig.shown()).startsWith("LIVE fix");
  }

  @Test
  void aSourceThatFlapsGetsNothingBackUntilItIsSteady() {
    bothLive();
    for (int i = 0; i < 5; i++) {
      rig.set("intra", DOWN);
      assertThat(rig.shown()).startsWith("LIVE fix");
      rig.set("intra", LIVE);
      rig.advance(Duration.ofSeconds(4));
      assertThat(rig.shown()).startsWith("LIVE fix");
    }
    rig.advance(Duration.ofSeconds(1));
    assertThat(rig.shown()).startsWith("LIVE intra");
  }

  @Test
  void anUnsteadySourceStillServesWhenTheOtherFails() {
    bothLive();
    rig.set("intra", DOWN);
    rig.set("intra", LIVE);
    rig.set("fix", DOWN);
    assertThat(rig.shown()).startsWith("LIVE intra");
  }

  @Test
  void aPinHoldsWhateverTheHealth() {
    bothLive();
    rig.engine.pin("fix", rig.nowNs);
    rig.set("fix", DOWN);
    assertThat(rig.shown()).startsWith("STALE fix");
    assertThat(rig.engine.pins()).isEqualTo(Map.of("XEMD", "fix"));
    rig.engine.release("fix", rig.nowNs);
    rig.engine.settle(rig.nowNs);
    assertThat(rig.shown()).startsWith("LIVE intra");
  }

  @Test
  void manyBooksGoStaleInSlices() {
    rig.set("intra", LIVE);
    for (int i = 0; i < 5000; i++) {
      rig.send("intra", book(ID + i, "1@1 |"));
    }
    rig.published.clear();
    rig.engine.accept(new Batch("intra", rig.nowNs, List.of(rig.status("intra", DOWN))));
    rig.engine.work(rig.nowNs);
    assertThat(rig.all(Book.class)).hasSizeBetween(1, 1000);
    rig.engine.settle(rig.nowNs);
    assertThat(rig.all(Book.class))
        .hasSize(5000)
        .allMatch(book -> book.state() == Book.State.STALE);
  }

  @Test
  void aBookCarriesItsInstrumentsPhase() {
    live("intra", "5@100 |");
    rig.send("intra", new Status(IPC, Phase.AUCTION, Prices.NONE, Prices.NONE, 0, Map.of()));
    assertThat(rig.all(Book.class))
        .extracting(Book::phase)
        .containsExactly(Phase.UNKNOWN, Phase.AUCTION);
  }

  @Test
  void whatAVenueOmitsComesFromAnotherSourceAndThenFromTheRules() {
    var rules =
        ConfigFactory.parseString("XEMD.IPC { currency = USD, quoted-as = rate, multiplier = 10 }");
    RootRules roots = RootRules.read(Settings.of(rules.root(), Path.of(".")));
    rig =
        new EngineRig(
            new EngineConfig(
                EngineRig.SOURCES, roots, Duration.ZERO, Duration.ZERO, Duration.ZERO));
    rig.send("intra", Instrument.builder(IPC).root("IPC").tick(5).build());
    rig.send("fix", Instrument.builder(IPC).currency("MXN").tick(1).build());
    Instrument merged = rig.all(Instrument.class).get(1);
    assertThat(
            List.of(
                merged.tick(),
                merged.currency(),
                merged.quotation(),
                merged.multiplier().toString()))
        .containsExactly(5L, "MXN", Instrument.Quotation.RATE, "10");
  }

  @Test
  void anInstrumentIsAnnouncedAndEvictedTheDayAfterItExpires() {
    rig.send("intra", Instrument.builder(IPC).expiry(Events.DAY.plusDays(1)).build());
    live("intra", "5@100 |");
    rig.advance(Duration.ofDays(1));
    assertThat(rig.hub.topics().size()).isEqualTo(1);
    rig.advance(Duration.ofDays(1));
    assertThat(rig.all(Session.class))
        .extracting(Session::tradingDay)
        .containsExactly(Events.DAY.plusDays(1), Events.DAY.plusDays(2));
    assertThat(rig.all(Book.class)).last().extracting(Book::state).isEqualTo(Book.State.STALE);
    assertThat(rig.all(Instrument.class))
        .last()
        .extracting(Instrument::listing)
        .isEqualTo(Instrument.Listing.EXPIRED);
    assertThat(rig.hub.topics().size()).isZero();
  }

  @Test
  void anInstrumentIsDeletedOnlyWhenNoSourceHasIt() {
    bothLive();
    Instrument deleted = Instrument.builder(IPC).listing(Instrument.Listing.DELETED).build();
    rig.send("intra", deleted);
    assertThat(rig.shown()).startsWith("LIVE fix");
    rig.send("fix", deleted);
    assertThat(rig.hub.topics().size()).isZero();
  }

  @Test
  void onlyALastingDisagreementIsReported() {
    bothLive();
    rig.send("fix", book(ID, "9@100 |"));
    rig.advance(Duration.ofSeconds(4));
    assertThat(warnings()).isEmpty();
    rig.advance(Duration.ofSeconds(2));
    assertThat(warnings())
        .isNotEmpty()
        .allMatch(text -> text.contains("disagree") && text.contains(ID));
    rig.send("intra", book(ID, "9@100 |"));
    rig.advance(Duration.ofSeconds(1));
    assertThat(warnings()).isEmpty();
    assertThat(rig.engine.rules("fix").get("sources_disagree")).isEqualTo(1);
  }

  @Test
  void feedsOfOneMarketThatShareNoInstrumentAreReported() {
    live("intra", "5@100 |");
    rig.set("fix", LIVE);
    rig.send("fix", book("XEMD:OTHER", "5@100 |"));
    rig.advance(Duration.ofSeconds(7));
    assertThat(warnings()).isNotEmpty().allMatch(text -> text.contains("shares no instrument"));
  }

  private List<String> warnings() {
    return rig.hub.feeds().stream().map(FeedStatus::warnings).flatMap(List::stream).toList();
  }

  private void bothLive() {
    live("intra", "5@100 |");
    live("fix", "5@100 |");
  }

  private void live(String feed, String levels) {
    rig.set(feed, LIVE);
    rig.send(feed, book(ID, levels));
  }

  @Test
  void aSwitchSendsEveryBookFirstAndThenOnlyTheFiguresThatDiffer() {
    EngineRig two = new EngineRig();
    for (String feed : List.of("intra", "fix")) {
      two.set(feed, FeedStatus.State.LIVE);
      for (String name : List.of("XEMD:A", "XEMD:B")) {
        InstrumentId id = InstrumentId.parse(name);
        long limit = feed.equals("fix") && name.endsWith("B") ? 2 : 1;
        two.send(
            feed,
            Events.book(name, "5@100 |"),
            new Status(id, Phase.TRADING, 0, limit, two.nowNs, Map.of()),
            Statistics.builder(id, Events.DAY).volume(0).timeNs(two.nowNs).build());
      }
    }
    two.published.clear();
    two.set("intra", FeedStatus.State.DOWN);
    assertThat(two.published)
        .map(entry -> entry.event().type() + " " + entry.event().instrument())
        .containsExactly(
            "FEED null",
            "BOOK XEMD:A",
            "BOOK XEMD:B",
            "STATUS XEMD:B",
            "STATISTICS XEMD:A",
            "STATISTICS XEMD:B");
  }
}
