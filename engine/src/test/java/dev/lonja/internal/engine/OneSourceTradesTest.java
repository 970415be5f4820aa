package dev.lonja.internal.engine;

import static dev.lonja.internal.model.TradeRecap.Basis.BASELINE;
import static dev.lonja.internal.model.TradeRecap.Basis.NEW_SESSION;
import static dev.lonja.internal.model.TradeRecap.Basis.REPORT;
import static dev.lonja.internal.model.TradeRecap.Basis.SNAPSHOT;
import static dev.lonja.internal.model.TradeRecap.Basis.UPDATE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.PublishedEarlier;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Statistics;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.model.TradeBuilder;
import dev.lonja.internal.model.TradeCancel;
import dev.lonja.internal.model.TradeRecap;
import dev.lonja.internal.testkit.Events;
import java.time.Duration;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The trades of one source add up to the volume that it states. */
class OneSourceTradesTest {
  private static final InstrumentId IPC = InstrumentId.parse(EngineRig.ID);
  private static final long NONE = Sizes.NONE;

  private final EngineRig rig = new EngineRig(EngineConfig.of(EngineRig.SOURCES.subList(0, 1)));
  private LocalDate day = Events.DAY;

  @BeforeEach
  void goLive() {
    rig.set("fix", FeedStatus.State.LIVE);
  }

  @Test
  void statisticsMayComeBeforeOrAfterTheirTrade() {
    volume(10);
    volume(14);
    send(numbered("1", "4@100").build());
    send(numbered("2", "5@100").build());
    volume(19);
    assertThat(facts()).containsExactly("4@100", "5@100");
    assertThat(rig.all(Trade.class)).extracting(Trade::sessionVolume).containsExactly(14L, 19L);
  }

  @Test
  void aShortfallThatLastsIsAGapWithItsVolume() {
    volume(10);
    long beforeNs = rig.nowNs;
    send(numbered("1", "4@100").sessionVolume(54).build());
    assertThat(rig.all(Gap.class)).isEmpty();
    assertThat(facts()).containsExactly("4@100", "gap 40");
    assertThat(rig.all(Gap.class).get(0).fromNs()).isLessThanOrEqualTo(beforeNs);
    assertThat(fired("volume_shortfall")).isEqualTo(1);
  }

  @Test
  void aShortfallIsFoundInAMarketThatIsNeverQuiet() {
    volume(0);
    for (int i = 1; i <= 200; i++) {
      volume(i + (i > 20 ? 7 : 0));
      rig.advance(Duration.ofMillis(10));
      send(numbered("" + i, "1@100").build());
    }
    assertThat(rig.all(Gap.class)).extracting(Gap::missedVolume).containsExactly(7L);
  }

  @Test
  void aTradeThatComesAfterItsGapIsPublishedButNotCountedAgain() {
    volume(0);
    volume(4);
    rig.advance(Duration.ofSeconds(2));
    send(numbered("1", "4@100").sessionVolume(4).build());
    assertThat(facts()).containsExactly("gap 4", "4@100 uncounted");
  }

  @Test
  void aTradeThatTheVolumeLeavesOutIsPublishedWithAWarning() {
    volume(10);
    send(numbered("1", "4@100").sessionVolume(10).build());
    assertThat(facts()).containsExactly("4@100");
    assertThat(rig.all(FeedStatus.class))
        .last()
        .matches(feed -> feed.warnings().toString().contains("does not count"));
    assertThat(fired("volume_excess")).isEqualTo(1);
  }

  @Test
  void aFallIsAGapUnlessACancellationExplainsIt() {
    volume(10);
    send(numbered("1", "4@100").sessionVolume(14).build());
    volume(10);
    send(cancel("1"));
    assertThat(facts()).containsExactly("4@100", "cancel 4");
    volume(7);
    assertThat(facts()).endsWith("gap");
  }

  @Test
  void aWithdrawalOfAnotherSizeAmendsTheTrade() {
    send(numbered("1", "8@100").sessionVolume(8).build());
    send(cancel("1").of(cancel("1").id(), Prices.parse("100"), 4));
    volume(4);
    assertThat(facts()).containsExactly("8@100", "4@100");
    assertThat(rig.all(Trade.class).get(1).corrects()).isEqualTo(rig.all(Trade.class).get(0).id());
  }

  @Test
  void aReplayOfTheDayRepeatsNothingAndFillsWhatWasMissed() {
    volume(0);
    Trade first = numbered("1", "4@100").sessionVolume(4).build();
    send(first);
    send(cancel("1"));
    rig.set("fix", FeedStatus.State.RECOVERING);
    volume(0);
    send(first);
    volume(4);
    send(cancel("1"));
    volume(0);
    rig.advance(Duration.ofSeconds(30));
    send(numbered("2", "5@100").sessionVolume(5).build());
    rig.set("fix", FeedStatus.State.LIVE);
    assertThat(facts()).containsExactly("4@100", "cancel 4", "5@100");
  }

  @Test
  void aReplayOfTheDayShowsNoEarlierVolume() {
    volume(50);
    rig.set("fix", FeedStatus.State.RECOVERING);
    send(numbered("1", "4@100").sessionVolume(4).build());
    volume(50);
    rig.set("fix", FeedStatus.State.LIVE);
    assertThat(rig.all(Statistics.class))
        .extracting(Statistics::volume)
        .doesNotContain(4L)
        .endsWith(50L);
  }

  @Test
  void whatAnEarlierRunPublishedIsNotRepeatedAndCanBeCancelled() {
    Trade old = numbered("1t5", "4@100").venueId("1").build();
    send(new PublishedEarlier(Set.of(old.id())));
    send(old);
    send(cancel("1"));
    assertThat(facts()).containsExactly("cancel 4");
    assertThat(rig.all(TradeCancel.class).get(0).id()).isEqualTo(old.id());
  }

  @Test
  void aNumberThatRecursWithOtherTermsIsAnotherTradeWithAnotherId() {
    for (int round = 0; round < 2; round++) {
      send(numbered("1", "4@100").build());
      send(numbered("1", "5@100").build());
    }
    assertThat(facts()).containsExactly("4@100", "5@100");
    assertThat(rig.all(Trade.class)).extracting(Trade::id).doesNotHaveDuplicates();
  }

  @ParameterizedTest
  @CsvSource({"1, 0", "1, 40", "2, 0", "2, 40"})
  void fullDetailsCorrectATradeWhoseSizeWasWithheld(String number, long countedAtOnce) {
    volume(10);
    long madeNs = rig.nowNs;
    send(
        numbered("1", "1@100").size(NONE).timeNs(madeNs).sessionVolume(10 + countedAtOnce).build());
    rig.advance(Duration.ofMinutes(15));
    send(numbered(number, "40@100").timeNs(madeNs).sessionVolume(50).build());
    assertThat(facts()).containsExactly("-1@100", "40@100");
    assertThat(rig.all(Trade.class).get(1).corrects()).isEqualTo(rig.all(Trade.class).get(0).id());
  }

  @Test
  void aVolumeThatIsNotStatedIsCarriedForwardUntilALoss() {
    recap(NEW_SESSION, 0);
    send(numbered("1", "4@100").build());
    send(numbered("2", "5@100").build());
    send(cancel("1"));
    send(Gap.ofMarket("XEMD", new Reason(Reason.Code.SEQUENCE_GAP, "lost"), 1, 2, 1));
    send(numbered("3", "1@100").build());
    assertThat(rig.all(Statistics.class))
        .extracting(Statistics::volume)
        .containsExactly(4L, 9L, 5L, NONE);
  }

  @Test
  void theLastTradeOfASnapshotIsHistoryAndARiseSinceTheSnapshotBeforeIsAGap() {
    recap(SNAPSHOT, 50, recalled("5@100", 0));
    recap(UPDATE, 50, recalled("5@100", 0));
    recap(SNAPSHOT, 58, recalled("3@101", 0));
    assertThat(facts()).containsExactly("gap 8");
  }

  @Test
  void aVolumeThatRunsOnThroughMidnightIsNoLoss() {
    recap(SNAPSHOT, 50, recalled("5@100", 0));
    day = day.plusDays(1);
    recap(UPDATE, 53, recalled("3@101", 0));
    assertThat(facts()).containsExactly("3@101");
  }

  @Test
  void anOldLastTradeDoesNotExplainARiseOfItsSize() {
    Trade old = recalled("100@61200", rig.nowNs - 3 * Times.HOUR);
    recap(SNAPSHOT, 500, old);
    recap(UPDATE, 600, old);
    assertThat(facts()).containsExactly("gap 100");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void equalFillsAreAllPublishedUnderIdsOfTheirOwn(boolean timed) {
    recap(SNAPSHOT, 0);
    Trade fill = recalled("5@100", timed ? rig.nowNs : Times.NONE);
    for (int i = 1; i <= 3; i++) {
      recap(UPDATE, 5L * i, fill);
    }
    recap(UPDATE, 17, recalled("2@101", fill.timeNs()));
    assertThat(facts()).containsExactly("5@100", "5@100", "5@100", "2@101");
    assertThat(rig.all(Trade.class)).extracting(Trade::id).doesNotHaveDuplicates();
    assertThat(rig.all(Trade.class))
        .extracting(Trade::sessionVolume)
        .containsExactly(5L, 10L, 15L, 17L);
  }

  @Test
  void aVolumeThatRunsAheadOfTheLastTradeRepeatsNothing() {
    recap(SNAPSHOT, 0);
    Trade first = recalled("5@100", rig.nowNs);
    recap(UPDATE, 5, first);
    recap(UPDATE, 10, first);
    recap(UPDATE, 10, recalled("5@101", rig.nowNs));
    assertThat(facts()).containsExactly("5@100", "5@101");
  }

  @Test
  void aVolumeThatRunsBehindTheLastTradeRepeatsNothing() {
    recap(SNAPSHOT, 0);
    Trade first = recalled("5@100", rig.nowNs);
    recap(UPDATE, 0, first);
    recap(UPDATE, 5, first);
    assertThat(facts()).containsExactly("5@100");
    assertThat(rig.all(Trade.class).get(0).sessionVolume()).isEqualTo(5);
  }

  @Test
  void theTradeThatACancellationBringsBackAsTheLastIsNotNew() {
    recap(SNAPSHOT, 0);
    Trade first = recalled("5@100", 0);
    recap(UPDATE, 5, first);
    recap(UPDATE, 7, recalled("2@101", 0));
    recap(UPDATE, 5, first);
    assertThat(facts()).containsExactly("5@100", "2@101", "gap");
  }

  @Test
  void withoutAVolumeTheNewTradesOfAListFollowItsOverlapWithTheListBefore() {
    Trade a = recalled("1@100", 0);
    Trade b = recalled("2@100", 0);
    recap(SNAPSHOT, NONE, a);
    recap(UPDATE, NONE, a, a);
    recap(UPDATE, NONE, a, a, b);
    recap(UPDATE, NONE, a, b, a);
    recap(UPDATE, NONE, a, b, a);
    recap(REPORT, NONE, a);
    send(a);
    assertThat(facts()).containsExactly("1@100", "2@100", "1@100", "1@100");
    assertThat(rig.all(Trade.class)).extracting(Trade::id).doesNotHaveDuplicates();
  }

  @Test
  void aNewSessionOrDayCountsFromZeroAndABaselineFromItself() {
    recap(SNAPSHOT, 500, recalled("5@100", 0));
    recap(NEW_SESSION, 3, recalled("3@101", 0));
    day = day.plusDays(1);
    recap(SNAPSHOT, 9, recalled("4@102", 0));
    assertThat(facts()).containsExactly("3@101", "gap 9");
    day = day.plusDays(1);
    recap(BASELINE, 9);
    assertThat(facts()).hasSize(2);
  }

  @Test
  void aFallWhileTheFeedIsLateIsAGapAndTheNextTradeHasTheStatedVolume() {
    recap(SNAPSHOT, 10, recalled("5@100", 0));
    rig.set("fix", FeedStatus.State.RECOVERING);
    recap(UPDATE, 13, recalled("3@101", 0));
    recap(UPDATE, 10, recalled("3@101", 0));
    recap(UPDATE, 12, recalled("2@102", 0));
    rig.set("fix", FeedStatus.State.LIVE);
    assertThat(facts()).containsExactly("3@101", "2@102", "gap");
    assertThat(rig.all(Trade.class)).extracting(Trade::sessionVolume).containsExactly(13L, 12L);
  }

  @Test
  void theGapOfAContractThatIsFirstSeenAfterABreakReachesBackBeforeTheBreak() {
    long createdNs = rig.nowNs;
    rig.advance(Duration.ofMinutes(1));
    recap(NEW_SESSION, 0);
    recap(SNAPSHOT, 9, recalled("4@102", 0));
    assertThat(facts()).containsExactly("gap 9");
    assertThat(rig.all(Gap.class).get(0).fromNs()).isLessThanOrEqualTo(createdNs);
  }

  @Test
  void aVolumeThatFollowsItsTradeIsNoEqualFillWhileOtherVolumeIsUnexplained() {
    recap(SNAPSHOT, 10, recalled("5@100", 0));
    recap(UPDATE, 10, recalled("3@101", 0));
    recap(UPDATE, 13, recalled("3@101", 0));
    recap(UPDATE, 113, recalled("3@101", 0));
    recap(UPDATE, 113, recalled("2@102", 0));
    recap(UPDATE, 115, recalled("2@102", 0));
    assertThat(facts()).containsExactly("3@101", "2@102", "gap 100");
    assertThat(rig.all(Trade.class)).extracting(Trade::sessionVolume).containsExactly(13L, 115L);
  }

  @Test
  void norIsItWhenItsTradeBringsTheVolumeOfLostTrades() {
    recap(SNAPSHOT, 10, recalled("5@100", 0));
    recap(UPDATE, 10, recalled("3@101", 0));
    recap(UPDATE, 13, recalled("3@101", 0));
    recap(UPDATE, 20, recalled("2@102", 0));
    recap(UPDATE, 22, recalled("2@102", 0));
    assertThat(facts()).containsExactly("3@101", "2@102", "gap 5", "gap 2");
  }

  @Test
  void aVolumeThatPrecedesItsTradeIsAnEqualFillOnlyIfTheNextMessageSaysSo() {
    recap(SNAPSHOT, 10, recalled("5@100", 0));
    recap(UPDATE, 13, recalled("5@100", 0));
    recap(UPDATE, 13, recalled("3@101", 0));
    recap(UPDATE, 16, recalled("3@101", 0));
    recap(UPDATE, 16, recalled("3@101", 0));
    assertThat(facts()).containsExactly("3@101", "3@101");
    recap(UPDATE, 19, recalled("3@101", 0));
    assertThat(facts()).containsExactly("3@101", "3@101", "gap 3");
  }

  @Test
  void aRepeatOfTheStatisticsMakesNoEqualFillOfAnEarlierShortfall() {
    recap(SNAPSHOT, 10, recalled("5@100", 0));
    recap(UPDATE, 16, recalled("3@101", 0));
    recap(UPDATE, 16, recalled("3@101", 0));
    assertThat(facts()).containsExactly("3@101", "gap 3");
  }

  @Test
  void whateverIsLostOrRepeatedTheTradesAndGapsAddUp() {
    Random random = new Random(1);
    volume(100);
    long volume = 100;
    for (int i = 0; i < 5_000; i++) {
      int size = 1 + random.nextInt(3);
      volume += size;
      Trade trade = numbered("" + i, size + "@100").build();
      int dice = random.nextInt(20);
      if (dice < 8) {
        volume(volume);
      }
      for (int copies = dice == 9 ? 0 : dice == 10 ? 2 : 1; copies > 0; copies--) {
        send(trade);
      }
      volume(volume);
      rig.advance(Duration.ofMillis(random.nextInt(300)));
    }
    rig.advance(Duration.ofSeconds(2));
    long traded = rig.all(Trade.class).stream().mapToLong(KnownTrade::volumeOf).sum();
    long missed = rig.all(Gap.class).stream().mapToLong(Gap::missedVolume).sum();
    assertThat(missed).isPositive();
    assertThat(100 + traded + missed).isEqualTo(volume);
    assertThat(rig.all(Trade.class)).allMatch(Trade::countsForVolume);
  }

  private void send(Event event) {
    rig.send("fix", event);
  }

  private void volume(long volume) {
    send(Statistics.builder(IPC, day).volume(volume).build());
  }

  private void recap(TradeRecap.Basis basis, long volume, Trade... trades) {
    send(new TradeRecap(IPC, day, List.of(trades), volume, basis, 0, rig.nowNs));
  }

  private static TradeBuilder numbered(String number, String terms) {
    return Events.trade(EngineRig.ID, number, terms).venueId(number);
  }

  private static Trade recalled(String terms, long timeNs) {
    return Events.trade(EngineRig.ID, Trade.timed(terms, timeNs), terms).timeNs(timeNs).build();
  }

  private TradeCancel cancel(String number) {
    return new TradeCancel(
        IPC, Trade.id(IPC, day, number), number, day, Prices.NONE, NONE, 0, Map.of());
  }

  private long fired(String rule) {
    return rig.engine.rules("fix").get(rule);
  }

  /** The facts so far, once all that waits has had time to settle. */
  private List<String> facts() {
    rig.advance(Duration.ofSeconds(2));
    List<String> facts = new ArrayList<>();
    for (Event event : rig.all(Event.class)) {
      if (event instanceof Trade trade) {
        facts.add(
            trade.size()
                + "@"
                + Prices.format(trade.price())
                + (trade.countsForVolume() ? "" : " uncounted"));
      } else if (event instanceof TradeCancel cancel) {
        facts.add("cancel " + cancel.size());
      } else if (event instanceof Gap gap) {
        facts.add(gap.missedVolume() == NONE ? "gap" : "gap " + gap.missedVolume());
      }
    }
    return facts;
  }
}
