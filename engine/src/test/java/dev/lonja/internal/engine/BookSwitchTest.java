package dev.lonja.internal.engine;

import static dev.lonja.internal.engine.EngineRig.ID;
import static dev.lonja.internal.model.FeedStatus.State.DOWN;
import static dev.lonja.internal.model.FeedStatus.State.LIVE;
import static dev.lonja.internal.testkit.Events.book;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.BooksVoided;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Phase;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Status;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** INTRA serves and carries three levels. MexFix stands by and carries two. */
class BookSwitchTest {
  private static final String OTHER = "XEMD:OTHER";

  private final EngineRig rig = new EngineRig();

  @BeforeEach
  void bothAreLiveAndAgree() {
    rig.set("intra", LIVE);
    rig.set("fix", LIVE);
    rig.send("intra", book(OTHER, "1@3 1@2 1@1 |"));
    rig.send("fix", book(OTHER, "1@3 1@2 |"));
    bid("intra", 100);
    bid("fix", 100);
    rig.advance(Duration.ofSeconds(10));
    rig.published.clear();
  }

  @Test
  void aSilentStandbyNeverTakesTheBookBackInTime() {
    bid("intra", 120);
    rig.set("intra", DOWN);
    for (int i = 0; i < 50; i++) {
      rig.advance(Duration.ofSeconds(1));
      rig.send("fix", book(OTHER, "1@3 1@2 |"));
      bid("fix", 100);
    }
    rig.set("fix", DOWN);
    assertThat(history()).containsExactly("LIVE 1@120", "STALE 1@120", "STALE 1@120");
    assertThat(rig.engine.rules("fix").get("older_book_withheld")).isEqualTo(1);
  }

  @Test
  void thePhaseOfAStandbyThatIsBehindWaitsWithItsBook() {
    rig.send("fix", status(Phase.TRADING));
    rig.send("intra", status(Phase.HALTED));
    bid("intra", 120);
    rig.set("intra", DOWN);
    assertThat(rig.all(Book.class))
        .filteredOn(book -> book.bids().depth() == 1)
        .last()
        .extracting(Book::phase)
        .isEqualTo(Phase.HALTED);
    bid("fix", 120);
    assertThat(rig.all(Book.class)).last().extracting(Book::phase).isEqualTo(Phase.TRADING);
  }

  @Test
  void aLaggingStandbyIsShownOnceItHasCaughtUp() {
    bid("intra", 110, 120);
    rig.set("intra", DOWN);
    bid("fix", 110, 120, 130);
    assertThat(history())
        .containsExactly("LIVE 1@110", "LIVE 1@120", "STALE 1@120", "LIVE 1@120", "LIVE 1@130");
  }

  @Test
  void aStandbyThatIsAheadIsShownAtOnce() {
    bid("fix", 110, 120);
    bid("intra", 110);
    rig.set("intra", DOWN);
    assertThat(history()).containsExactly("LIVE 1@110", "LIVE 1@120");
  }

  @Test
  void aStandbyThatWasFarAheadAndHasBeenOvertakenIsNotShown() {
    bid("fix", IntStream.rangeClosed(101, 140).toArray());
    bid("intra", IntStream.rangeClosed(101, 139).toArray());
    bid("intra", 141, 142);
    rig.published.clear();

    rig.set("intra", DOWN);
    bid("fix", 141, 142, 143);

    assertThat(history()).containsExactly("STALE 1@142", "LIVE 1@142", "LIVE 1@143");
  }

  @Test
  void aChangeAndItsUndoingAreNotShownAgain() {
    bid("intra", 110, 100);
    rig.set("intra", DOWN);
    rig.published.clear();
    bid("fix", 110, 100);
    assertThat(history()).containsExactly("STALE 1@100", "LIVE 1@100");
  }

  @Test
  void aFreshSnapshotIsNotOlderEvenIfItEqualsAnOldBook() {
    bid("intra", 120);
    rig.set("intra", DOWN);
    rig.advance(Duration.ofSeconds(3));
    rig.send("fix", new BooksVoided(new Reason(Reason.Code.DISCONNECTED, "again")));
    bid("fix", 100);
    assertThat(rig.shown()).isEqualTo("LIVE fix 1@100 |");
  }

  @Test
  void aStateThatTheServingSourceMayHaveLeftOutWaitsForEvidence() {
    bid("intra", 120);
    rig.set("intra", DOWN);
    bid("fix", 110);
    rig.advance(Duration.ofSeconds(5));
    assertThat(rig.shown()).isEqualTo("STALE fix 1@120 |");
    rig.send("fix", book(OTHER, "1@3 1@2 |"));
    rig.advance(Duration.ofSeconds(1));
    assertThat(rig.shown()).isEqualTo("LIVE fix 1@110 |");
  }

  @Test
  void aPinShowsNoOlderBookEither() {
    bid("intra", 120);
    rig.engine.pin("fix", rig.nowNs);
    rig.engine.settle(rig.nowNs);
    assertThat(rig.shown()).isEqualTo("STALE fix 1@120 |");
  }

  @Test
  void aSourceThatSendsNothingForASecondLosesOnlyThatInstrumentUntilItIsSteady() {
    bid("fix", 110);
    rig.advance(Duration.ofMillis(999));
    assertThat(rig.shown()).isEqualTo("LIVE intra 1@100 |");
    rig.advance(Duration.ofMillis(1));
    assertThat(rig.shown()).isEqualTo("LIVE fix 1@110 |");
    assertThat(rig.all(Book.class)).hasSize(1);
    assertThat(stalls()).isEqualTo(1);

    rig.advance(Duration.ofMinutes(1));
    bid("intra", 110);
    rig.advance(Duration.ofMillis(4999));
    assertThat(rig.shown()).startsWith("LIVE fix");
    rig.advance(Duration.ofMillis(1));
    assertThat(rig.shown()).isEqualTo("LIVE intra 1@110 |");
  }

  @Test
  void aSourceThatJoinedAChangeAndItsUndoingReturnsOnceAndStays() {
    rig.set("intra", DOWN);
    rig.set("intra", LIVE);
    rig.advance(Duration.ofMillis(4900));
    bid("fix", 110, 100);
    rig.published.clear();
    for (int price = 101; price <= 110; price++) {
      rig.advance(Duration.ofMillis(200));
      bid("intra", price);
      bid("fix", price);
    }
    assertThat(
            rig.published.stream()
                .filter(entry -> InstrumentId.parse(ID).equals(entry.event().instrument())))
        .map(entry -> entry.source())
        .endsWith("intra")
        .isSorted();
  }

  @Test
  void furtherChangesDoNotPutOffTheSwitch() {
    for (int price = 101; price <= 110; price++) {
      bid("fix", price);
      rig.advance(Duration.ofMillis(100));
    }
    assertThat(rig.shown()).isEqualTo("LIVE fix 1@110 |");
  }

  @Test
  void aDefinitionFromTheCatalogDoesNotPutOffTheSwitch() {
    bid("fix", 110);
    rig.advance(Duration.ofMillis(500));
    rig.send("intra", Instrument.builder(InstrumentId.parse(ID)).build());
    rig.advance(Duration.ofMillis(510));
    assertThat(rig.shown()).isEqualTo("LIVE fix 1@110 |");
  }

  @Test
  void aSourceThatStopsHalfWayHasStalledToo() {
    bid("fix", 110, 120);
    bid("intra", 110);
    rig.advance(Duration.ofMillis(1010));
    assertThat(rig.shown()).isEqualTo("LIVE fix 1@120 |");
  }

  @Test
  void aHealthyMarketNeverTripsTheSwitch() {
    // The standby lags.
    bid("intra", 110, 120);
    rig.advance(Duration.ofMillis(1500));
    bid("fix", 110);
    rig.advance(Duration.ofMillis(1200));
    bid("fix", 120);
    rig.advance(Duration.ofSeconds(5));
    // The standby sends its book again.
    bid("fix", 120);
    rig.advance(Duration.ofSeconds(5));
    // The serving source conflates a change and its undoing.
    bid("fix", 130, 120);
    rig.advance(Duration.ofSeconds(5));
    assertThat(stalls()).isZero();
    assertThat(rig.shown()).isEqualTo("LIVE intra 1@120 |");
  }

  @Test
  void aChangeBelowTheDepthOfTheServingSourceIsNoStall() {
    rig.set("intra", DOWN);
    rig.set("intra", LIVE);
    rig.send("intra", book(OTHER, "1@3 1@2 9@1 |"));
    rig.advance(Duration.ofSeconds(2));
    assertThat(rig.engine.rules("fix").get("source_stalled")).isZero();
    rig.send("intra", book(OTHER, "1@3 9@2 9@1 |"));
    rig.advance(Duration.ofSeconds(1));
    assertThat(rig.engine.rules("fix").get("source_stalled")).isEqualTo(1);
  }

  @Test
  void aStandbyThatIsNotLiveAndAPinnedSourceCauseNoSwitch() {
    bid("fix", 110);
    rig.set("fix", DOWN);
    rig.advance(Duration.ofSeconds(2));
    rig.engine.pin("intra", rig.nowNs);
    rig.set("fix", LIVE);
    rig.advance(Duration.ofSeconds(2));
    assertThat(stalls()).isZero();
  }

  private void bid(String feed, int... prices) {
    for (int price : prices) {
      rig.send(feed, book(ID, "1@" + price + " |"));
    }
  }

  private static Status status(Phase phase) {
    return new Status(InstrumentId.parse(ID), phase, Prices.NONE, Prices.NONE, 0, Map.of());
  }

  private long stalls() {
    return rig.engine.rules("intra").get("source_stalled");
  }

  private List<String> history() {
    return rig.all(Book.class).stream()
        .filter(book -> book.instrument().toString().equals(ID))
        .map(book -> book.state() + " " + book.bids())
        .toList();
  }
}
