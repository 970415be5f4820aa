package dev.lonja.internal.fanout;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.EventType;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Levels;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.testkit.Events;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.UUID;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class HubTest {
  private static final int FACTS = 1000;

  private final Hub hub = new Hub(7, new HubLimits(3, FACTS));
  private long nowNs = Times.SECOND;
  private int trades;

  @Test
  void currentStateComesFirstThenUpdatesAndNewInstrumentsThatMatch() {
    book("X:A1", "1@1");
    book("X:A1", "2@1");
    book("X:B1", "1@1");
    trade("X:A1");
    Reader reader = join(of("X:A*"));
    book("X:A2", "3@1");
    book("X:B1", "4@1");
    trade("X:A1");
    assertThat(reader.take()).containsExactly("X:A1 2@1", "X:A2 3@1", "trade 2");
  }

  @Test
  void aChangeBelowTheDepthSendsNothing() {
    book("X:A", "1@3 1@2 1@1");
    Reader reader = join(of("X:A").with(Selection.everything(), 2));
    reader.take();
    book("X:A", "1@3 1@2 9@1");
    assertThat(reader.take()).isEmpty();
    book("X:A", "1@2 9@1");
    assertThat(reader.take()).containsExactly("X:A 1@2 9@1");
  }

  @Test
  void aDeepChangeDoesNotOutdateAShallowBookThatWaits() {
    Reader reader = join(of("X:A").with(Selection.everything(), 1));
    reader.ready = false;
    book("X:A", "1@3 1@2");
    book("X:A", "2@3 1@2");
    book("X:A", "2@3 9@2");
    catchUp(reader);
    assertThat(reader.take()).containsExactly("X:A 2@3");
  }

  @Test
  void anUnknownSymbolIsReportedAndTheRestGoesOn() {
    book("X:ALPHA", "1@1");
    Reader reader = join(of("X:ALPHA", "X:ALPAH", "ALPHA", "Y:*"));
    assertThat(reader.unmatched)
        .containsExactly(
            new Unmatched("X:ALPAH", "X:ALPHA"),
            new Unmatched("ALPHA", "X:ALPHA"),
            new Unmatched("Y:*", null));
    book("X:ALPAH", "2@1");
    assertThat(reader.take()).containsExactly("X:ALPHA 1@1", "X:ALPAH 2@1");
  }

  @Test
  void marketsAndTypesNarrowAStreamAndFeedsFollowItsMarkets() {
    Reader onlyX = join(Subscription.of(Selection.of(List.of(), List.of("x"))));
    Reader onlyTrades =
        join(
            new Subscription(
                Selection.everything(),
                Set.of(EventType.TRADE),
                1,
                Subscription.Conflation.WHEN_SLOW,
                0));
    Reader byId = join(of("Y:A"));
    publish(new FeedStatus("f", "t", "X", FeedStatus.State.LIVE, null, null, 0, List.of()));
    book("Y:A", "1@1");
    trade("Y:A");
    publish(Gap.ofMarket("X", new Reason(Reason.Code.SEQUENCE_GAP, ""), 0, 0, 1));
    assertThat(onlyX.take()).containsExactly("FEED", "gap SEQUENCE_GAP");
    assertThat(onlyTrades.take()).containsExactly("trade 1", "gap SEQUENCE_GAP");
    assertThat(byId.take()).containsExactly("Y:A 1@1", "trade 1");
  }

  @Test
  void aFrozenReaderStaysSmallDisturbsNobodyAndIsToldWhatItMissed() {
    Reader steady = join(of("*"));
    Reader frozen = join(of("*"));
    frozen.ready = false;
    for (int i = 1; i <= 50_000; i++) {
      book("X:A", i + "@1");
      trade("X:A");
      assertThat(frozen.subscriber.backlog()).isLessThan(20_000);
    }
    catchUp(frozen);
    assertThat(steady.events).hasSize(100_000);
    assertThat(steady.conflated).isFalse();
    assertThat(frozen.conflated).isTrue();
    Gap gap = (Gap) frozen.events.get(0);
    List<String> rest = frozen.lines.subList(1, frozen.lines.size());
    assertThat(rest).filteredOn(line -> line.startsWith("X:A")).containsExactly("X:A 50000@1");
    assertThat(rest)
        .filteredOn(line -> line.startsWith("trade"))
        .isEqualTo(tradeLines((int) gap.missedEvents() + 1, 50_000));
  }

  @Test
  void aBlockedReaderLosesNoFactThatTheRingOfEventsStillHolds() {
    Reader reader = join(of("X:A"));
    reader.ready = false;
    IntStream.range(0, 2 * FACTS).forEach(i -> trade("X:A"));
    advance(Times.SECOND);
    catchUp(reader);
    assertThat(reader.take()).hasSize(2 * FACTS).allMatch(line -> line.startsWith("trade"));
  }

  @Test
  void aReaderThatWantsEveryUpdateGetsAnErrorInstead() {
    Reader reader =
        join(
            new Subscription(
                Selection.everything(), Set.of(), 1, Subscription.Conflation.NEVER, 0));
    reader.ready = false;
    IntStream.range(1, 20_000).forEach(i -> book("X:A", i + "@1"));
    assertThat(reader.failure.kind()).isEqualTo(Refusal.Kind.LIMIT);
    assertThat(hub.subscribers()).isEmpty();
  }

  @Test
  void anIntervalConflatesStateButABookThatStopsBeingLiveDoesNotWait() {
    Reader reader =
        join(
            new Subscription(
                Selection.everything(),
                Set.of(),
                1,
                Subscription.Conflation.INTERVAL,
                10 * Times.SECOND));
    book("X:A", "1@1");
    trade("X:A");
    book("X:A", "2@1");
    advance(9 * Times.SECOND);
    assertThat(reader.take()).isEmpty();
    advance(Times.SECOND);
    assertThat(reader.take()).containsExactly("trade 1", "X:A 2@1");
    book("X:A", "3@1");
    publish(
        Book.doubtful(
            InstrumentId.parse("X:A"),
            Events.levels("3@1"),
            Levels.EMPTY,
            new Reason(Reason.Code.SILENCE, ""),
            0));
    assertThat(reader.take()).containsExactly("X:A 3@1");
  }

  @Test
  void aCursorBringsTheMissedFactsOnceAndThenTheState() {
    Reader first = join(of("X:A"));
    book("X:A", "1@1");
    trade("X:A");
    hub.unsubscribe(first.subscriber);
    book("X:A", "2@1");
    trade("X:A");
    trade("X:B");
    assertThat(join(of("X:A"), first.cursor).take()).containsExactly("trade 2", "X:A 2@1");
  }

  @Test
  void aCursorThatCannotBeHonouredBringsAGapAndThenTheState() {
    Reader first = join(of("X:A"));
    hub.unsubscribe(first.subscriber);
    book("X:A", "1@1");
    IntStream.rangeClosed(0, FACTS).forEach(i -> trade("X:A"));
    for (byte[] cursor : List.of(first.cursor, new Cursor(8, 1, 1).encode(), new byte[] {9})) {
      assertThat(join(of("X:A"), cursor).take()).containsExactly("gap CURSOR_EXPIRED", "X:A 1@1");
    }
  }

  @Test
  void anotherServersCursorBringsTheFactsFromALittleBeforeItsTimeIfThisOneWasListening() {
    long liveNs = nowNs;
    publish(new FeedStatus("f", "t", "X", FeedStatus.State.LIVE, null, null, nowNs, List.of()));
    trade("X:A");
    nowNs += Cursor.OVERLAP_NS + 1;
    trade("X:A");
    Cursor reached = Cursor.decode(join(of("X:A")).cursor).orElseThrow();
    assertThat(reached.receivedNs()).isEqualTo(nowNs);
    nowNs += Times.SECOND;
    trade("X:A");

    assertThat(join(of("X:A"), new Cursor(8, 999, reached.receivedNs()).encode()).take())
        .containsExactly("trade 2", "trade 3", "FEED");
    assertThat(join(of("X:A"), new Cursor(8, 999, liveNs).encode()).take())
        .containsExactly("gap CURSOR_EXPIRED", "FEED");
  }

  @Test
  void tradesThatOneServerMissedWhileItsFeedSeemedLiveComeFromTheNextOrElseAGapDoes() {
    Hub other = new Hub(8, new HubLimits(3, FACTS));
    for (Hub each : List.of(hub, other)) {
      each.publish(feed("X", FeedStatus.State.LIVE), "f", nowNs);
      each.publish(feed("Y", FeedStatus.State.LIVE), "f", nowNs);
      each.heard("X", nowNs, nowNs, nowNs);
    }
    Reader first = join(of("*"));
    Reader ofY = join(of("Y:*"));
    nowNs += Times.SECOND;
    other.publish(Events.trade("X:A", "unseen", "1@1").build(), "f", nowNs);
    other.publish(Events.trade("Y:A", "seen", "1@1").build(), "f", nowNs);
    nowNs += 42 * Times.SECOND;
    book("Y:A", "1@1");
    assertThat(Cursor.decode(ofY.cursor).orElseThrow().outages()).isEmpty();

    assertThat(resumeOn(other, first.cursor)).containsExactly("trade unseen", "FEED", "FEED");

    Hub younger = new Hub(9, new HubLimits(3, FACTS));
    younger.publish(feed("X", FeedStatus.State.LIVE), "f", nowNs - 10 * Times.SECOND);
    assertThat(resumeOn(younger, first.cursor)).containsExactly("gap CURSOR_EXPIRED", "FEED");

    hub.heard("X", nowNs, nowNs, nowNs);
    book("X:A", "1@1");
    assertThat(resumeOn(other, first.cursor)).containsExactly("FEED", "FEED");
  }

  @Test
  void whatOneFeedSentWhileAnotherWasDeadIsNotSentAgainButAGapCoversThatTime() {
    Hub other = new Hub(8, new HubLimits(3, FACTS));
    long diedNs = nowNs;
    List.of(hub, other).forEach(each -> each.publish(feed("X", FeedStatus.State.LIVE), "f", nowNs));
    Reader first = join(of("*"));
    nowNs += 20 * Times.SECOND;
    other.publish(Events.trade("X:A", "twin", "1@1").build(), "g", nowNs);
    nowNs += 20 * Times.SECOND;
    hub.heard("X", diedNs, nowNs, nowNs);
    nowNs += Times.SECOND;
    other.publish(Events.trade("X:A", "unseen", "1@1").build(), "g", nowNs);
    nowNs += 20 * Times.SECOND;
    book("X:A", "1@1");

    assertThat(resumeOn(other, first.cursor))
        .containsExactly("trade unseen", "gap CURSOR_EXPIRED", "FEED");
  }

  @Test
  void anOutageThatHasEndedHoldsForAReaderWhoIsStillWithinIt() {
    Outages outages = new Outages();
    for (long second = 10; second <= 1000; second += 10) {
      outages.note("X", second * Times.SECOND, second * Times.SECOND, second * Times.SECOND);
    }
    Selection all = Selection.everything();
    assertThat(outages.of(all, 1000 * Times.SECOND, false, Map.of())).isEmpty();
    assertThat(outages.of(all, 997 * Times.SECOND, true, Map.of("Y", since(1))))
        .isEqualTo(Map.of("X", since(990), "Y", since(1)));
    assertThat(outages.of(all, 27 * Times.SECOND, true, Map.of()))
        .isEqualTo(Map.of("X", since(10)));
  }

  @Test
  void aCursorThatIsCutShortIsNoCursor() {
    Cursor cursor = new Cursor(1, 2, 3, Map.of("XEMD", new Cursor.Outage(4, 5)));
    byte[] bytes = cursor.encode();
    assertThat(Cursor.decode(bytes)).contains(cursor);
    assertThat(Cursor.decode(Arrays.copyOf(bytes, bytes.length - 1))).isEmpty();
  }

  @Test
  void aSlowReadersGapBeginsNoLaterThanAGapThatItSwallows() {
    Reader frozen = join(of("*"));
    frozen.ready = false;
    publish(Gap.ofMarket("X", new Reason(Reason.Code.SEQUENCE_GAP, ""), 5, 6, 1));
    IntStream.range(0, 20_000).forEach(i -> trade("X:A"));
    catchUp(frozen);
    assertThat(frozen.lines.get(0)).isEqualTo("gap SLOW_READER");
    assertThat(((Gap) frozen.events.get(0)).fromNs()).isEqualTo(5);
  }

  @Test
  void globsThatOverlapGiveEachInstrumentOnceAndInOrder() {
    List.of("W:B", "X:A", "X:AB", "X:B", "X:C", "Y:B").forEach(id -> book(id, "1@1"));
    Reader reader = join(of("?:B", "X:A*", "X:AB", "X:D*"));
    assertThat(reader.take())
        .containsExactly("W:B 1@1", "X:A 1@1", "X:AB 1@1", "X:B 1@1", "Y:B 1@1");
    assertThat(reader.unmatched).containsExactly(new Unmatched("X:D*", null));
  }

  @Test
  void aReaderCutOffAtAnyFrameEndsWithEveryTradeOnce() {
    Random random = new Random(1);
    IntStream.range(0, 700).forEach(i -> book("X:" + i, "1@1"));
    List<String> seen = new ArrayList<>();
    byte[] cursor = {};
    for (int cut = 0; cut <= 100; cut++) {
      Reader reader = new Reader();
      reader.frames = cut == 100 ? Integer.MAX_VALUE : 1 + random.nextInt(4);
      join(reader, of("*"), cursor);
      IntStream.range(0, random.nextInt(50)).forEach(i -> trade("X:1"));
      hub.unsubscribe(reader.subscriber);
      cursor = reader.cursor;
      reader.events.stream()
          .filter(Trade.class::isInstance)
          .forEach(t -> seen.add("trade " + ((Trade) t).id().replaceAll(".*/", "")));
    }
    assertThat(seen).isEqualTo(tradeLines(1, trades));
  }

  @Test
  void aChangeSendsTheStateOfWhatIsNewAndStopsWhatIsTakenAway() {
    book("X:A", "1@1");
    book("X:B", "2@1");
    book("X:C", "3@1");
    Reader reader = join(of("X:A", "X:B"));
    reader.take();
    Subscription before = reader.subscriber.subscription();
    hub.update(
        reader.subscriber,
        before.with(before.selection().with(List.of("X:C"), List.of("X:A")), before.depth()));
    book("X:A", "4@1");
    book("X:B", "5@1");
    assertThat(reader.take()).containsExactly("X:C 3@1", "X:B 5@1");
  }

  @Test
  void anIdleStreamGetsAHeartbeatEachSecond() {
    Reader reader = join(of("X:A"));
    advance(10 * Times.SECOND);
    assertThat(reader.heartbeats).isEqualTo(10);
  }

  @Test
  void aStreamMayAskForQuickerHeartbeats() {
    Reader reader = join(of("X:A"));
    reader.subscriber.beatEvery(250 * Times.MILLISECOND);
    advance(10 * Times.SECOND);
    assertThat(reader.heartbeats).isEqualTo(40);
  }

  @Test
  void limitsAreRefusedWithWhatToDo() {
    IntStream.range(0, 3).forEach(i -> join(of("*")));
    assertThatThrownBy(() -> join(of("*"))).hasMessageContaining("limits.subscribers");
    List<String> globs = IntStream.range(0, 101).mapToObj(i -> i + "*").toList();
    assertThatThrownBy(() -> Selection.of(globs, List.of())).hasMessageContaining("100 globs");
    assertThatThrownBy(() -> of(" ")).hasMessageContaining("from 1 to 200 characters");
  }

  @Test
  void aGlobOfManyStarsDoesNotBlowUp() {
    String glob = String.join("", Collections.nCopies(90, "*a")) + "b";
    assertThat(Glob.matches(glob, "a".repeat(200))).isFalse();
    assertThat(Glob.matches("X:?B*", "X:AB")).isTrue();
  }

  private static List<String> tradeLines(int from, int to) {
    return IntStream.rangeClosed(from, to).mapToObj(i -> "trade " + i).toList();
  }

  private static Subscription of(String... patterns) {
    return Subscription.of(Selection.of(List.of(patterns), List.of()));
  }

  private Reader join(Subscription subscription) {
    return join(subscription, new byte[0]);
  }

  private Reader join(Subscription subscription, byte[] cursor) {
    return join(new Reader(), subscription, cursor);
  }

  private Reader join(Reader reader, Subscription subscription, byte[] cursor) {
    reader.subscriber =
        hub.subscribe(UUID.randomUUID().toString(), subscription, cursor, reader, nowNs);
    flush();
    return reader;
  }

  private static FeedStatus feed(String market, FeedStatus.State state) {
    return new FeedStatus(market, "t", market, state, null, null, 0, List.of());
  }

  private List<String> resumeOn(Hub other, byte[] cursor) {
    Reader reader = new Reader();
    other.subscribe(UUID.randomUUID().toString(), of("*"), cursor, reader, nowNs);
    other.flush(nowNs);
    return reader.take();
  }

  private void catchUp(Reader reader) {
    nowNs += Times.SECOND;
    reader.ready = true;
    hub.onReady(reader.subscriber);
    flush();
  }

  private void book(String id, String bids) {
    publish(Events.book(id, bids + " |"));
  }

  private void trade(String id) {
    publish(Events.trade(id, "" + ++trades, "1@1").build());
  }

  private void publish(Event event) {
    hub.publish(event, "f", nowNs);
    flush();
  }

  private void advance(long ns) {
    long endNs = nowNs + ns;
    while (hub.nextWakeNs() <= endNs) {
      nowNs = Math.max(nowNs, hub.nextWakeNs());
      flush();
    }
    nowNs = endNs;
  }

  private void flush() {
    do {
      hub.flush(nowNs);
    } while (hub.hasWork());
  }

  private static Cursor.Outage since(long second) {
    return new Cursor.Outage(second * Times.SECOND, second * Times.SECOND);
  }
}
