package dev.lonja.internal.engine;

import static dev.lonja.internal.engine.EngineRig.ID;
import static dev.lonja.internal.model.FeedStatus.State.DOWN;
import static dev.lonja.internal.model.FeedStatus.State.LIVE;
import static dev.lonja.internal.model.FeedStatus.State.RECOVERING;
import static dev.lonja.internal.testkit.Events.book;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.model.Bar;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Figure;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Levels;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Statistics;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.model.TradeCancel;
import dev.lonja.internal.model.TradeRecap;
import dev.lonja.internal.testkit.Events;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** INTRA serves, and MexFix stands by. */
class TwoSourceTradesTest {
  private static final InstrumentId IPC = InstrumentId.parse(ID);

  private static final Duration WAIT = Duration.ofSeconds(3);

  private EngineRig rig;

  @BeforeEach
  void bothLive() {
    rig = new EngineRig();
    rig.set("intra", LIVE);
    rig.set("fix", LIVE);
    for (String feed : List.of("intra", "fix")) {
      rig.send(feed, book(ID, "5@100 |"));
    }
    rig.advance(Duration.ofSeconds(10));
    for (String feed : List.of("intra", "fix")) {
      rig.send(feed, book(ID, "5@100 |"));
    }
  }

  @Test
  void onlyTheChosenSourcePublishes() {
    fix("2@100", 2);
    assertThat(trades()).isEmpty();
    intra(1, "2@100", 2);
    assertThat(trades()).containsExactly("1");
  }

  @Test
  void whatTheStandbyHeldIsPublishedOnTheSwitch() {
    intra(1, "2@100", 2);
    fix("2@100", 2);
    fix("2@100", 4);
    fix("2@100", 6);
    rig.set("intra", DOWN);
    assertThat(trades()).containsExactly("1", "v4", "v6");
    assertThat(rig.all(Gap.class)).isEmpty();
  }

  @Test
  void aVolumeThatAStandbyResendsFromBeforeItsBreakIsNotShown() {
    fixVolume(0);
    rig.set("fix", DOWN);
    intra(1, "2@100", 2);
    intra(2, "3@100", 5);
    rig.advance(Duration.ofSeconds(60));
    rig.set("fix", LIVE);
    fix("2@100", 2);
    fixVolume(2);
    assertThat(rig.all(Statistics.class))
        .extracting(Statistics::volume)
        .filteredOn(volume -> volume >= 0)
        .isSorted()
        .contains(5L);
  }

  @Test
  void aStandbyThatLagsRepeatsNothing() {
    fixVolume(0);
    intra(1, "2@100", 2);
    intra(2, "2@100", 4);
    rig.set("intra", DOWN);
    fix("2@100", 2);
    fix("2@100", 4);
    fix("2@100", 6);
    assertThat(trades()).containsExactly("1", "2", "v6");
    assertThat(rig.all(Gap.class)).isEmpty();
  }

  @Test
  void volumeThatNeitherSourceExplainsIsAGapOfThatSize() {
    intra(1, "2@100", 2);
    fix("2@100", 2);
    fix("1@101", 10);
    rig.set("intra", DOWN);
    rig.advance(WAIT);
    assertThat(trades()).containsExactly("1", "v10");
    assertThat(rig.all(Gap.class)).extracting(Gap::missedVolume).containsExactly(7L);
  }

  @Test
  void aLegThatOnlyOneSourceCountsLeavesTheBaselineCommon() {
    rig.send("intra", Events.trade(ID, "1", "3@100").venueId("1").countsForVolume(false).build());
    fix("3@100", 3);
    intra(2, "2@100", 2);
    fix("2@100", 5);
    fix("2@100", 7);
    rig.set("intra", DOWN);
    assertThat(trades()).containsExactly("1", "2", "v7");
    assertThat(rig.all(Gap.class)).isEmpty();
  }

  @Test
  void volumesThatDifferBetweenTheSourcesRepeatNothing() {
    fixVolume(40);
    intra(1, "2@100", 2);
    rig.set("intra", DOWN);
    fix("2@100", 42);
    fix("1@101", 43);
    rig.advance(WAIT);
    assertThat(trades()).containsExactly("1", "v43");
    assertThat(rig.all(Gap.class)).isEmpty();
  }

  @Test
  void aSwitchAfterALateStartNeedsNoGapIfTheStandbyHadNoHole() {
    fixVolume(500);
    intra(90, "2@100", Sizes.NONE);
    fix("2@100", 502);
    fix("3@101", 505);
    rig.set("intra", DOWN);
    rig.advance(WAIT);
    assertThat(trades()).containsExactly("90", "v505");
    assertThat(rig.all(Gap.class)).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"-1, false", "3, true", "21600, true", "-21600, true"})
  void aFailoverAndItsReturnRepeatNothingWhateverTheClocks(long fixAheadS, boolean warned) {
    fixVolume(500);
    List<Trade> missed = new ArrayList<>();
    for (int i = 1; i <= 6; i++) {
      rig.advance(Duration.ofMillis(730));
      Trade trade = Events.trade(ID, "" + i, "1@100").venueId("" + i).timeNs(rig.nowNs).build();
      if (i <= 2) {
        rig.send("intra", trade);
      } else {
        missed.add(trade);
      }
      long wholeSecondNs = trade.timeNs() / Times.SECOND * Times.SECOND;
      recap("1@100", wholeSecondNs + fixAheadS * Times.SECOND, 500 + i);
      if (i == 3) {
        rig.set("intra", DOWN);
      }
    }
    rig.advance(Duration.ofSeconds(20));
    rig.set("intra", RECOVERING);
    missed.forEach(trade -> rig.send("intra", trade));
    rig.set("intra", LIVE);
    rig.send("intra", book(ID, "5@100 |"));
    rig.advance(Duration.ofSeconds(10));
    assertThat(rig.shown()).startsWith("LIVE intra");
    assertThat(trades()).hasSize(6);
    assertThat(rig.all(Gap.class)).isEmpty();
    assertThat(last(Statistics.class).volume()).isEqualTo(506);
    assertThat(rig.bars(Times.HOUR)).map(Bar::volume).containsExactly(6L);
    assertThat(
            rig.all(FeedStatus.class).stream()
                .flatMap(feed -> feed.warnings().stream())
                .anyMatch(text -> text.contains("its trade times are")))
        .isEqualTo(warned);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void afterALateStartIntraCancelsATradeThatMexFixPublished(boolean snapshotHasTheTrade) {
    fixVolume(0);
    rig.set("intra", DOWN);
    long madeNs = rig.nowNs;
    recap("7@100", madeNs - 6 * Times.HOUR, 7);
    recap("1@101", madeNs - 6 * Times.HOUR + Times.MILLISECOND, 8);
    rig.advance(Duration.ofMinutes(5));
    if (snapshotHasTheTrade) {
      Trade old = Events.trade(ID, "1", "7@100").venueId("1").timeNs(madeNs).build();
      rig.send(
          "intra",
          new TradeRecap(
              IPC, Events.DAY, List.of(old), Sizes.NONE, TradeRecap.Basis.SNAPSHOT, 0, rig.nowNs));
    }
    rig.set("intra", LIVE);
    rig.send("intra", Book.whole(IPC, Events.levels("5@100"), Levels.EMPTY, rig.nowNs));
    rig.send(
        "intra",
        new TradeCancel(
            IPC,
            Trade.id(IPC, Events.DAY, "1"),
            "1",
            Events.DAY,
            Prices.NONE,
            Sizes.NONE,
            rig.nowNs,
            Map.of()));
    fixVolume(1);
    rig.advance(Duration.ofSeconds(6));
    assertThat(rig.all(TradeCancel.class))
        .singleElement()
        .matches(
            cancel -> cancel.id().equals(rig.all(Trade.class).get(0).id()) && cancel.size() == 7);
    assertThat(rig.all(Gap.class)).isEmpty();
    assertThat(rig.bars(Times.HOUR)).map(Bar::volume).containsExactly(1L);
  }

  @Test
  void aTradeThatTheServingSourceNeverSendsComesFromTheStandby() {
    fixVolume(0);
    fix("2@100", 2);
    intra(2, "3@101", Sizes.NONE);
    fix("3@101", 5);
    rig.advance(WAIT);
    assertThat(trades()).containsExactly("2", "v2");
    assertThat(rig.engine.rules("fix").get("trade_from_standby")).isEqualTo(1);
    assertThat(rig.all(Gap.class)).isEmpty();
  }

  @Test
  void newsThatTheStandbyHasLostIsAGapAsOnlyTheStandbyCarriesNews() {
    intra(1, "2@100", Sizes.NONE);
    Reason reason = new Reason(Reason.Code.SEQUENCE_GAP, "not resent");
    Gap gap = Gap.ofNews(IPC.market(), reason, rig.nowNs, rig.nowNs, 1);
    rig.send("fix", gap);
    assertThat(rig.all(Gap.class)).containsExactly(gap);
  }

  @Test
  void aPinKeepsTheStandbysTradesOutAndTheirVolumeIsAGap() {
    rig.engine.pin("intra", rig.nowNs);
    fixVolume(0);
    fix("2@100", 9);
    rig.advance(Duration.ofMinutes(1));
    assertThat(trades()).isEmpty();
    assertThat(rig.all(Gap.class)).extracting(Gap::missedVolume).containsExactly(7L, 2L);
  }

  @Test
  void aStatedVolumeComesBeforeASumAndLegsCountTowardsIt() {
    rig.send(
        "intra",
        new TradeRecap(IPC, Events.DAY, List.of(), 0, TradeRecap.Basis.NEW_SESSION, 0, rig.nowNs));
    fixVolume(0);
    for (int i = 1; i <= 2; i++) {
      rig.send(
          "intra",
          Events.trade(ID, "" + i, "3@100")
              .venueId("" + i)
              .kind(Trade.Kind.LEG)
              .countsForVolume(false)
              .build());
      fix("3@100", 3L * i);
    }
    assertThat(rig.all(Trade.class)).extracting(Trade::countsForVolume).containsExactly(true, true);
    assertThat(last(Statistics.class).volume()).isEqualTo(6);
    rig.set("fix", DOWN);
    intra(3, "1@100", Sizes.NONE);
    assertThat(last(Statistics.class).volume()).isEqualTo(7);
  }

  @Test
  void volumeThatTheStandbyLeftUnexplainedIsNoGapIfTheServingSourceSentIt() {
    fixVolume(0);
    intra(1, "2@100", Sizes.NONE);
    intra(2, "3@101", Sizes.NONE);
    fix("3@101", 5);
    rig.advance(WAIT);
    assertThat(trades()).containsExactly("1", "2");
    assertThat(rig.all(Gap.class)).isEmpty();
  }

  @Test
  void fillsThatTheStandbyReportsAsOneTradeAreNotRepeated() {
    fixVolume(0);
    intra(1, "2@100", Sizes.NONE);
    intra(2, "3@100", Sizes.NONE);
    fix("5@100", 5);
    rig.advance(WAIT);
    assertThat(trades()).containsExactly("1", "2");
    assertThat(rig.all(Gap.class)).isEmpty();
  }

  @Test
  void ofTwoEqualTradesOneOfWhichWasMissedTheSecondIsAGapOfItsSize() {
    fixVolume(500);
    fix("2@100", 502);
    fix("2@100", 504);
    Reason lost = new Reason(Reason.Code.SEQUENCE_GAP, "lost");
    rig.send("intra", Gap.ofMarket("XEMD", lost, rig.nowNs, rig.nowNs, 1));
    intra(2, "2@100", Sizes.NONE);
    rig.advance(WAIT);
    assertThat(trades()).containsExactly("2");
    assertThat(rig.all(Gap.class)).extracting(Gap::missedVolume).containsExactly(Sizes.NONE, 2L);
  }

  @Test
  void eachFigureComesFromTheSourceThatKnowsIt() {
    long price = Prices.parse("7.2");
    rig.send("fix", Statistics.builder(IPC, Events.DAY).last(price).volume(5184).build());
    rig.send("intra", Statistics.builder(IPC, Events.DAY).set(Figure.OPEN_INTEREST, 9).build());
    assertThat(last(Statistics.class))
        .extracting(
            Statistics::last,
            Statistics::volume,
            day -> day.get(Figure.OPEN_INTEREST),
            day -> day.get(Figure.HIGH))
        .containsExactly(price, 5184L, 9L, Prices.NONE);

    rig.set("fix", DOWN);
    intra(1, "6@7.3", Sizes.NONE);
    assertThat(last(Statistics.class))
        .as("a stopped source's last price is out of date")
        .extracting(Statistics::last, Statistics::volume)
        .containsExactly(Prices.NONE, 5190L);

    Reason lost = new Reason(Reason.Code.SEQUENCE_GAP, "lost");
    rig.send("intra", Gap.ofMarket("XEMD", lost, rig.nowNs, rig.nowNs, 1));
    assertThat(last(Statistics.class).volume()).isEqualTo(Sizes.NONE);
  }

  @Test
  void yesterdaysFiguresNeverFillTodays() {
    rig.send(
        "fix",
        Statistics.builder(IPC, Events.DAY.minusDays(1)).set(Figure.HIGH, 5).volume(80).build());
    assertThat(last(Statistics.class).tradingDay()).isEqualTo(Events.DAY.minusDays(1));
    rig.send("intra", Statistics.builder(IPC, Events.DAY).set(Figure.OPEN_INTEREST, 9).build());
    assertThat(last(Statistics.class))
        .extracting(Statistics::tradingDay, day -> day.get(Figure.HIGH), Statistics::volume)
        .containsExactly(Events.DAY, Prices.NONE, Sizes.NONE);
  }

  @Test
  void anInstrumentThatHasNotTradedSwitchesWithoutAGap() {
    rig.send("intra", book(ID, "6@100 |"));
    rig.send("fix", book(ID, "6@100 |"));
    rig.set("intra", DOWN);
    assertThat(rig.shown()).startsWith("LIVE fix");
    assertThat(rig.all(Gap.class)).isEmpty();
  }

  @Test
  void aReplayOnReturnRepeatsNothingAndItsCancellationNamesThePublishedTrade() {
    fixVolume(0);
    rig.set("intra", DOWN);
    fix("2@100", 2);
    rig.set("intra", LIVE);
    intra(1, "2@100", 2);
    cancel(1);
    rig.advance(Duration.ofSeconds(6));
    assertThat(rig.shown()).startsWith("LIVE intra");
    assertThat(trades()).containsExactly("v2");
    assertThat(rig.all(TradeCancel.class))
        .extracting(TradeCancel::id)
        .containsExactly(rig.all(Trade.class).get(0).id());
    assertThat(rig.all(Gap.class)).isEmpty();
  }

  @Test
  void aCancellationThatOvertakesItsTradeWaitsForIt() {
    rig.engine.pin("fix", rig.nowNs);
    intra(1, "2@100", 2);
    cancel(1);
    assertThat(rig.all(TradeCancel.class)).isEmpty();
    fix("2@100", 2);
    assertThat(rig.all(TradeCancel.class))
        .extracting(TradeCancel::id)
        .containsExactly(rig.all(Trade.class).get(0).id());
  }

  @Test
  void aLegMissedInAnOutageDoesNotMakeALaterTradeComeTwice() {
    rig.engine.pin("fix", rig.nowNs);
    rig.engine.settle(rig.nowNs);
    fixVolume(3);
    fix("2@100", 5);
    intra(1, "2@100", 2);
    rig.set("fix", DOWN);
    rig.engine.release("fix", rig.nowNs);
    rig.engine.settle(rig.nowNs);
    intra(2, "1@101", 3);
    assertThat(trades()).containsExactly("v5", "2");
  }

  @Test
  void aLaggingStandbyWithATradeThatWasLostRepeatsNoneOfThoseAfterIt() {
    fixVolume(0);
    intra(2, "3@100", Sizes.NONE);
    rig.set("intra", DOWN);
    fix("4@101", 4);
    fix("3@100", 7);
    assertThat(trades()).containsExactly("2", "v4");
  }

  @Test
  void aCancellationOfATradeThatItsSourceNeverSawIsAGap() {
    fixVolume(0);
    rig.set("intra", DOWN);
    fix("2@100", 2);
    rig.set("intra", LIVE);
    rig.published.clear();
    cancel(1);
    rig.advance(WAIT);
    assertThat(rig.all(Gap.class)).hasSize(1);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void aCancellationOrAnAmendmentByNumberAloneFindsTheLatestTradeWithIt(int sources) {
    rig = new EngineRig(EngineConfig.of(EngineRig.SOURCES.subList(2 - sources, 2)));
    rig.set("intra", LIVE);
    for (int i = 0; i < 600; i++) {
      String number = "" + i % 300;
      rig.send("intra", Events.trade(ID, number + "t" + i, "2@100").venueId(number).build());
    }
    cancel(1);
    rig.send(
        "intra", Events.trade(ID, "a", "1@1").corrects(Trade.id(IPC, Events.DAY, "2")).build());

    assertThat(rig.all(TradeCancel.class))
        .singleElement()
        .extracting(TradeCancel::id)
        .asString()
        .endsWith("/1t301");
    assertThat(rig.all(Trade.class).get(600).corrects()).endsWith("/2t302");
    assertThat(rig.all(Gap.class)).isEmpty();

    cancel(300);
    assertThat(rig.all(TradeCancel.class)).hasSize(2);
    assertThat(rig.all(Gap.class)).hasSize(1);
  }

  @Test
  void aLegThatTheOtherSourceHasPassedOverIsNoTwinOfALaterEqualTrade() {
    rig.engine.pin("fix", rig.nowNs);
    rig.engine.settle(rig.nowNs);
    rig.send("intra", Events.trade(ID, "1", "2@100").venueId("1").kind(Trade.Kind.LEG).build());
    intra(2, "5@101", Sizes.NONE);
    fix("5@101", 5);
    intra(3, "2@100", Sizes.NONE);
    fix("2@100", 7);
    rig.engine.pin("intra", rig.nowNs);
    rig.advance(WAIT);
    assertThat(trades()).containsExactly("v5", "v7", "1");
  }

  @Test
  void aCancellationThatOneVolumeLeavesOutDoesNotUnmatchTheReplayAfterIt() {
    intra(1, "2@100", 2);
    fix("2@100", 2);
    rig.set("intra", DOWN);
    fix("2@101", 4);
    fix("3@102", 7);
    intra(2, "2@101", 4);
    cancel(2);
    intra(3, "3@102", 5);
    rig.set("intra", LIVE);
    rig.engine.pin("intra", rig.nowNs);
    rig.advance(WAIT);
    assertThat(trades()).containsExactly("1", "v4", "v7");
  }

  @Test
  void aTradeThatWasCancelledDuringABreakExplainsNoVolumeAlthoughTheVolumeFallsLater() {
    recap("1@99", 0, 1);
    rig.advance(WAIT);
    rig.set("fix", DOWN);
    intra(1, "2@100", Sizes.NONE);
    cancel(1);
    rig.advance(Duration.ofSeconds(10));
    rig.set("fix", LIVE);
    rig.send(
        "fix",
        new TradeRecap(IPC, Events.DAY, List.of(), 8, TradeRecap.Basis.SNAPSHOT, 0, rig.nowNs));
    rig.advance(Duration.ofSeconds(1));
    intra(2, "2@101", Sizes.NONE);
    recap("2@101", 0, 10);
    cancel(2);
    recap("2@101", 0, 8);
    rig.advance(WAIT);
    assertThat(rig.all(Gap.class)).extracting(Gap::missedVolume).containsExactly(7L);
  }

  @Test
  void whateverTheLagsAndSwitchesEachTradeIsPublishedOnce() {
    for (int seed = 0; seed < 300; seed++) {
      bothLive();
      Random random = new Random(seed);
      boolean baseline = seed % 2 == 0;
      List<Integer> sizes = IntStream.range(0, 60).mapToObj(i -> 1 + random.nextInt(2)).toList();
      playWithSwitches(sizes, baseline, random);
      assertThat(rig.all(Trade.class))
          .as("seed %d", seed)
          .extracting(trade -> (int) trade.size())
          .isEqualTo(sizes);
      if (baseline) {
        assertThat(rig.all(Gap.class)).as("seed %d", seed).isEmpty();
      }
    }
  }

  private void playWithSwitches(List<Integer> sizes, boolean baseline, Random random) {
    List<Long> volumes = new ArrayList<>();
    sizes.forEach(
        size -> volumes.add(size + (volumes.isEmpty() ? 0 : volumes.get(volumes.size() - 1))));
    fixVolume(0);
    int intra = 0;
    int fix = 0;
    while (intra < sizes.size() || fix < sizes.size()) {
      int dice = random.nextInt(20);
      if (dice == 0) {
        rig.engine.pin(random.nextBoolean() ? "fix" : "intra", rig.nowNs);
        rig.engine.settle(rig.nowNs);
      } else if (dice % 2 == 0 && intra < sizes.size()) {
        intra(intra, sizes.get(intra) + "@100", baseline ? volumes.get(intra) : Sizes.NONE);
        intra++;
      } else if (fix < sizes.size()) {
        fix(sizes.get(fix) + "@100", volumes.get(fix));
        fix++;
      }
    }
  }

  private void intra(int number, String trade, long volume) {
    rig.send(
        "intra",
        Events.trade(ID, "" + number, trade).venueId("" + number).sessionVolume(volume).build());
  }

  private void cancel(int number) {
    rig.send(
        "intra",
        new TradeCancel(
            IPC,
            Trade.id(IPC, Events.DAY, "" + number),
            "" + number,
            Events.DAY,
            0,
            2,
            0,
            Map.of()));
  }

  private void fix(String trade, long volume) {
    rig.send(
        "fix", Events.trade(ID, "v" + volume, trade).sessionVolume(volume).derived(true).build());
    fixVolume(volume);
  }

  private void recap(String lastTrade, long timeNs, long volume) {
    Trade trade =
        Events.trade(ID, Trade.timed(lastTrade, timeNs), lastTrade).timeNs(timeNs).build();
    rig.send(
        "fix",
        new TradeRecap(
            IPC, Events.DAY, List.of(trade), volume, TradeRecap.Basis.UPDATE, 0, rig.nowNs));
  }

  private <E extends Event> E last(Class<E> type) {
    return rig.all(type).get(rig.all(type).size() - 1);
  }

  private void fixVolume(long volume) {
    rig.send("fix", Statistics.builder(IPC, Events.DAY).volume(volume).build());
  }

  private List<String> trades() {
    return rig.all(Trade.class).stream().map(trade -> trade.id().replaceAll(".*/", "")).toList();
  }
}
