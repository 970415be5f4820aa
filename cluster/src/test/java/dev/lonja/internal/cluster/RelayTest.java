package dev.lonja.internal.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import dev.lonja.internal.cluster.wire.Wire;
import dev.lonja.internal.connector.EarlierRun;
import dev.lonja.internal.feed.Batch;
import dev.lonja.internal.feed.FeedBooks;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Levels;
import dev.lonja.internal.model.News;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.model.TradeRecap;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

/** What each node's engine is given. The rack fails if a live book is old, or goes back in time. */
class RelayTest {
  private final Rack rack = Rack.running();
  private final Rack.Machine a = rack.get("a");
  private final Rack.Machine b = rack.get("b");
  private final Rack.Machine c = rack.get("c");

  @Test
  void aTakeOverRepeatsAndLosesNothingWhicheverNodeWasAhead() {
    b.cut = true;
    rack.run(200);
    a.dead = true;
    b.cut = false;
    rack.view("b", "c");
    b.post(b.node::onElected);
    rack.run(5_000);
    rack.settle();
    assertWhole(b.fix, c.fix, b.cast, c.cast);
  }

  @Test
  void aTakeOverAnswersForTheTimeInWhichADeadConnectionSeemedLive() {
    long diedNs = rack.now;
    a.runs.get("fix").live = false;
    rack.settle();
    rack.run(20_000);
    Rack.Machine late = rack.boot("c");
    rack.view("a", "b", "c");
    rack.run(4_000);
    a.post(() -> a.node.onDismissed(() -> late.post(late.node::onElected)));
    rack.run(1_000);

    assertThat(late.followedOn.untilNs()).isBetween(diedNs - 4_000 * Rack.MS, diedNs);
  }

  @Test
  void fullDetailsUnderTheIdOfAWithheldTradeReachEveryNode() {
    InstrumentId id = InstrumentId.parse("XEMD:IPC");
    FactLog log = new FactLog();
    Trade withheld = Trade.builder(id, LocalDate.EPOCH, "7").venueId("7").price(1).build();
    Trade full = Trade.builder(id, LocalDate.EPOCH, "7").venueId("7").price(1).size(4).build();
    assertThat(List.of(withheld, full)).allMatch(trade -> log.admit(itemOf(trade), 1));
    Batch kept = new Batch("f");
    log.addSince(0, kept);
    assertThat(new FeedBooks().eventsOf(kept)).containsExactly(withheld, full);
  }

  @Test
  void aRecapThatTheRelayRepeatsPassesOnceAndAnEqualOneFromAnotherMessagePassesToo() {
    FactLog log = new FactLog();
    assertThat(List.of(5, 5, 6))
        .map(
            number ->
                new TradeRecap(
                    InstrumentId.parse("X:A"),
                    LocalDate.EPOCH,
                    List.of(),
                    3,
                    TradeRecap.Basis.UPDATE,
                    number,
                    9))
        .map(recap -> log.admit(itemOf(recap), 1))
        .containsExactly(true, false, true);
  }

  @Test
  void newsThatAnotherNodeHasPublishedIsDroppedButATradeIsLeftToTheEngine() {
    FactLog log = new FactLog();
    News news = new News("X", "headline", "", News.Urgency.NORMAL, 1);
    Trade trade = a.runs.get("fix").trade(7);
    log.learn(List.of(EarlierRun.keyOf(news), EarlierRun.keyOf(trade)), 1);
    assertThat(log.admit(itemOf(news), 2)).isFalse();
    assertThat(log.admit(itemOf(trade), 2)).isTrue();
    assertThat(log.admit(itemOf(trade), 3)).isFalse();
  }

  @Test
  void anUpdateOfOneSideReachesEveryNodeAsAWholeBookAndOneOfAHalfKnownBookIsNeverLive() {
    rack.settle();
    InstrumentId id = InstrumentId.parse("XMRV:G");
    Levels side = Levels.wrap(new long[] {rack.made(), 1, 1});
    Batch bids = new Batch("fix", rack.now, List.of());
    bids.addBook(id, side, null, null, 0);
    a.runs.get("fix").consumer.deliver(bids);
    Rack.Machine late = rack.boot("c");
    rack.view("a", "b", "c");
    rack.run(4_000);
    a.runs.get("fix").consumer.deliver(bids);
    rack.run(10);
    assertThat(List.of(a, b, late))
        .allMatch(node -> bookOf(node, id).state() == Book.State.RECOVERING);

    Batch asks = new Batch("fix", rack.now, List.of());
    asks.addBook(id, null, side, null, 0);
    a.runs.get("fix").consumer.deliver(asks);
    rack.run(10);
    assertThat(List.of(a, b, late))
        .map(node -> bookOf(node, id))
        .containsOnly(Book.whole(id, side, side, 0));
  }

  @Test
  void theVenuesPositionsReachEveryNodeAlsoForFactsThatANodeHadMissed() {
    rack.settle();
    Rack.Run run = a.runs.get("fix");
    Batch batch = new Batch("fix", rack.now, List.of());
    batch.setPosition(3, 41);
    batch.add(run.trade(rack.made() + 1));
    batch.setPosition(3, 42);
    batch.addBook(InstrumentId.parse("XMRV:F"), null, Levels.EMPTY, null, 0);
    c.stuck = true;
    run.consumer.deliver(batch);
    rack.run(10);
    c.stuck = false;
    rack.run(1_000);
    assertThat(List.of(a, b)).map(node -> node.fix.positions).containsOnly(List.of("3/41", "3/42"));
    assertThat(c.fix.positions).containsExactly("3/41");
  }

  @Test
  void aFrameThatCannotBeReadEndsLiveAndIsMadeUpFor() {
    c.garble =
        message -> {
          Wire.Envelope.Builder envelope = message.envelope().toBuilder();
          if (envelope.hasFrame()) {
            envelope
                .getFrameBuilder()
                .setRecords(envelope.getFrame().getRecords().concat(ByteString.copyFromUtf8("?")));
          }
          return new Message(envelope.build());
        };
    rack.run(2);
    int trades = c.fix.trades.size();
    rack.run(150);
    assertThat(c.fix.isLive()).isFalse();
    assertThat(c.fix.trades).hasSize(trades);
    c.garble = message -> message;
    rack.run(3_000);
    rack.settle();
    assertWhole(c.fix);
  }

  @Test
  void aLostFrameIsMadeUpFor() {
    AtomicInteger frames = new AtomicInteger();
    rack.lose = envelope -> envelope.hasFrame() && frames.incrementAndGet() == 5;
    rack.run(1_000);
    rack.settle();
    assertThat(b.fix.interruptions + c.fix.interruptions).isEqualTo(1);
    assertWhole(b.fix, c.fix);
  }

  @Test
  void aNodeThatJoinsGetsTheStateButNoOldTradeAndCanTakeOver() {
    Rack.Machine late = rack.boot("c");
    int before = rack.made();
    rack.view("a", "b", "c");
    rack.run(4_000);
    a.post(() -> a.node.onDismissed(() -> late.post(late.node::onElected)));
    rack.run(1_000);
    rack.settle();
    assertThat(late.mayUseLogin()).isTrue();
    assertThat(late.fix.trades).allMatch(number -> number > before);
    assertWhole(a.fix, b.fix, late.fix);
  }

  @Test
  void aNodeThatStopsHearingTheMulticastTakesItFromAnotherAndLaterGoesBack() {
    c.deaf = true;
    rack.run(2_000);
    assertThat(c.cast.isLive() && c.cast.book >= rack.made() - 1).isTrue();
    assertThat(runBy(c)).isEmpty();
    int interruptions = c.cast.interruptions;
    c.deaf = false;
    rack.run(6_000);
    rack.lose = Wire.Envelope::hasFrame;
    rack.run(500);
    assertThat(c.cast.book).isEqualTo(rack.made());
    assertThat(c.cast.interruptions).isEqualTo(interruptions);
    assertThat(runBy(c)).containsExactly("cast");
    assertWhole(c.cast);
  }

  @Test
  void aTradeThatMovedNoBookIsFetchedHoweverLateANodeFindsThatItIsDeaf() {
    rack.settle();
    int offBook = rack.made() + 1;
    for (Rack.Run hears : List.of(a.runs.get("cast"), b.runs.get("cast"))) {
      hears.deliver(List.of(hears.trade(offBook)));
    }
    rack.run(12_000);
    Rack.Run deaf = c.runs.get("cast");
    deaf.deliver(List.of(deaf.status(FeedStatus.State.DOWN)));
    rack.run(500);

    assertThat(c.cast.trades).endsWith(offBook);
    assertWhole(c.cast);
  }

  @Test
  void aNewcomersSnapshotOfAQuietMarketMakesNoOtherNodeThinkItselfDeaf() {
    rack.settle();
    rack.boot("c");
    rack.view("a", "b", "c");
    rack.run(3_000);
    assertThat(runBy(b)).containsExactly("cast");
  }

  @Test
  void aDeafNodeThatLosesItsLastProviderDoesNotCallItsOwnBooksLive() {
    b.deaf = true;
    c.deaf = true;
    rack.run(2_000);
    a.dead = true;
    rack.run(1_000);
    assertThat(List.of(b.cast, c.cast)).noneMatch(Rack.Seen::isLive);
  }

  @Test
  void aSlowNodeHoldsNobodyBackAndSendsItsSubscribersElsewhere() {
    AtomicInteger frames = new AtomicInteger();
    c.stuck = true;
    b.dead = true;
    rack.run(100);
    rack.lose = envelope -> envelope.hasFrame() && frames.incrementAndGet() < 0;
    rack.run(1_900);
    assertThat(c.unreadFrames).isGreaterThan(Outflow.WINDOW / 2);
    assertThat(frames.get()).isLessThanOrEqualTo(2 * Outflow.WINDOW);
    assertThat(c.fix.isLive()).isFalse();
    assertThat(a.fix.book).isEqualTo(rack.made());
    rack.lose = Wire.Envelope::hasFrame;
    rack.run(1_500);
    assertThat(c.node.refusal()).hasMessageContaining("catching up");
    c.stuck = false;
    rack.lose = envelope -> false;
    rack.run(3_000);
    rack.settle();
    assertThat(c.serving).isTrue();
    assertWhole(c.fix);
  }

  @Test
  void factsThatNoNodeStillHasAreAnnounced() {
    c.cut = true;
    rack.run(2_000);
    List<Event> flood = new ArrayList<>();
    for (int i = 0; i < FactLog.MAX_RECENT; i++) {
      flood.add(new News("XMRV", "headline " + i, "", News.Urgency.NORMAL, i));
    }
    a.runs.get("fix").deliver(flood);
    c.cut = false;
    rack.run(2_000);
    rack.settle();
    assertThat(c.fix.trades.size()).isLessThan(a.fix.trades.size());
    assertThat(c.fix.gaps).hasSize(1);
    assertThat(c.fix.lost()).isEmpty();
    assertWhole(b.fix);
  }

  @Test
  void randomFaultsLoseAndRepeatNothing() {
    for (int seed = 0; seed < Integer.getInteger("lonja.seeds", 5); seed++) {
      Random random = new Random(seed);
      Rack shaken = Rack.running();
      List<Rack.Machine> nodes = List.copyOf(shaken.machines.values());
      for (int blow = 0; blow < 10; blow++) {
        Rack.Machine victim = nodes.get(random.nextInt(3));
        int kind = random.nextInt(5);
        victim.cut = kind == 0;
        victim.freeze(kind == 1);
        victim.deaf = kind == 2;
        shaken.lose = envelope -> kind == 3 && random.nextInt(10) == 0;
        if (kind == 4) {
          victim.post(victim.node::onElected);
        }
        shaken.run(random.nextInt(5_000));
        victim.cut = false;
        victim.freeze(false);
        victim.deaf = false;
        shaken.lose = envelope -> false;
        shaken.run(random.nextInt(1_500));
      }
      nodes.forEach(node -> node.post(() -> node.node.onDismissed(() -> {})));
      shaken.run(100);
      nodes.get(0).post(nodes.get(0).node::onElected);
      shaken.run(7_000);
      shaken.settle();
      for (Rack.Machine node : nodes) {
        assertThat(node.serving).as("seed %d", seed).isTrue();
        for (Rack.Seen seen : List.of(node.fix, node.cast)) {
          assertThat(seen.lost()).as("seed %d", seed).isEmpty();
          assertThat(seen.trades).as("seed %d", seed).doesNotHaveDuplicates();
          assertThat(seen.book).as("seed %d", seed).isEqualTo(shaken.made());
        }
      }
    }
  }

  private void assertWhole(Rack.Seen... feeds) {
    for (Rack.Seen seen : feeds) {
      assertThat(seen.isLive()).isTrue();
      assertThat(seen.book).isEqualTo(rack.made());
      assertThat(seen.gaps).isEmpty();
      assertThat(seen.lost()).isEmpty();
      assertThat(seen.trades).doesNotHaveDuplicates();
    }
  }

  private List<String> runBy(Rack.Machine node) {
    return a.node.members().stream()
        .filter(member -> member.name().equals(node.name))
        .findFirst()
        .orElseThrow()
        .feeds();
  }

  private static Batch.Item itemOf(Event event) {
    return new Batch("f", 0, List.of(event)).get(0);
  }

  private static Book bookOf(Rack.Machine node, InstrumentId id) {
    return node.fix.books.all().stream()
        .filter(book -> book.instrument().equals(id))
        .findAny()
        .orElseThrow()
        .toBook();
  }
}
