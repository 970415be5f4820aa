package dev.lonja.internal.engine;

import static dev.lonja.internal.engine.EngineRig.ID;
import static dev.lonja.internal.model.FeedStatus.State.DOWN;
import static dev.lonja.internal.model.FeedStatus.State.LIVE;
import static dev.lonja.internal.model.FeedStatus.State.RECOVERING;
import static dev.lonja.internal.model.Trade.Kind.BOOK;
import static dev.lonja.internal.model.Trade.Kind.LEG;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.model.TradeCancel;
import dev.lonja.internal.model.TradeRecap;
import dev.lonja.internal.model.TradeRecap.Basis;
import dev.lonja.internal.testkit.Events;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Legs, equal trades and cancellations that INTRA has and MexFix may lack, or the reverse. */
class DoubtfulTradesTest {
  private static final InstrumentId IPC = InstrumentId.parse(ID);

  private final EngineRig rig = new EngineRig();

  @BeforeEach
  void bothLiveAndNothingTraded() {
    for (int round = 0; round < 2; round++) {
      for (String feed : List.of("intra", "fix")) {
        rig.set(feed, LIVE);
        rig.send(feed, Events.book(ID, "5@100 |"));
      }
      pass(round == 0 ? 10_000 : 0);
    }
    recap(Basis.NEW_SESSION, 0, List.of());
  }

  @Test
  void aLegCountsBesideAVolumeThatHasOnlyBeenZero() {
    rig.set("fix", DOWN);
    intra(1, "3@100", LEG);
    assertThat(rig.all(Trade.class)).extracting(Trade::countsForVolume).containsExactly(true);
  }

  @Test
  void aLegThatMayBeLeftOutIsNoPartOfASplitTrade() {
    intra(1, "9@100", LEG);
    fix("1@100", 1);
    rig.set("intra", DOWN);
    assertThat(trades()).containsExactly("1: 9", "fix: 1");
  }

  @Test
  void aTradeWhoseTwinALegMayHaveTakenIsAGapAndNoRepeat() {
    rig.set("intra", DOWN);
    fix("8@100", 8);
    rig.set("intra", LIVE);
    intra(1, "8@100", LEG);
    intra(2, "8@100", BOOK);
    rig.set("fix", DOWN);
    pass(3000);
    assertThat(trades()).containsExactly("fix: 8");
    assertThat(missedVolumes()).containsExactly(8L);
  }

  @Test
  void aLegIsNotPassedOverByTheStandInForALostTrade() {
    long lostNs = rig.nowNs;
    rig.set("fix", RECOVERING);
    rig.send("intra", Gap.of(IPC, new Reason(Reason.Code.SEQUENCE_GAP, ""), 0, lostNs, Sizes.NONE));
    intra(2, "81@101", LEG);
    intra(3, "1@100", BOOK);
    fix("1@100", lostNs, 1);
    fix("81@101", 82);
    rig.set("fix", LIVE);
    rig.set("intra", DOWN);
    assertThat(rig.all(Trade.class)).extracting(Trade::size).containsOnlyOnce(81L);
  }

  @Test
  void legsThatTheVolumeLeavesOutHideNoLoss() {
    intra(1, "7@100", LEG);
    intra(2, "9@100", LEG);
    intra(3, "1@101", BOOK);
    fix("1@101", 1);
    intra(4, "20@100", LEG);
    intra(5, "30@100", LEG);
    rig.set("intra", DOWN);
    recap(Basis.UPDATE, 51, List.of());
    pass(3000);
    assertThat(missedVolumes()).containsExactly(50L);
  }

  @Test
  void aGapReachesBackToTheLossThatALaterTradeSeemedToExplain() {
    long lostNs = rig.nowNs;
    fix("12@100", 24);
    intra(2, "12@100", BOOK);
    pass(1100);
    fix("1@99", 25);
    intra(3, "1@99", BOOK);
    pass(200);
    intra(4, "27@101", BOOK);
    intra(5, "27@101", BOOK);
    pass(900);
    fix("27@101", 79);
    pass(5000);
    assertThat(missedVolumes()).containsExactly(12L);
    assertThat(rig.all(Gap.class).get(0).fromNs()).isLessThan(lostNs - Times.SECOND);
  }

  @Test
  void aCancellationJustAfterTheLastVolumeHidesNoLossInABreak() {
    long madeNs = rig.nowNs;
    rig.set("fix", RECOVERING);
    intra(1, "2@100", madeNs);
    intra(2, "13@100", BOOK);
    cancel(2, rig.nowNs);
    fix("2@100", madeNs, 2);
    recap(Basis.UPDATE, 2, List.of());
    rig.set("fix", DOWN);
    comeBackWith(22);
    pass(3000);
    assertThat(missedVolumes()).containsExactly(20L);
  }

  @Test
  void aCancellationThatIsReplayedAfterABreakHidesNoLossInIt() {
    fix("2@100", 2);
    intra(1, "2@100", rig.nowNs);
    // The engine learns INTRA's clock from a message with a time.
    rig.send(
        "intra",
        new TradeRecap(IPC, Events.DAY, List.of(), Sizes.NONE, Basis.UPDATE, 0, rig.nowNs));
    rig.set("fix", DOWN);
    rig.set("intra", DOWN);
    long madeNs = rig.nowNs + Times.SECOND;
    comeBackWith(52);
    pass(600);
    rig.set("intra", RECOVERING);
    intra(2, "38@100", madeNs);
    cancel(2, rig.nowNs);
    rig.set("intra", LIVE);
    pass(3000);
    assertThat(missedVolumes()).containsExactly(50L);
  }

  @Test
  void aFallIsTheCancellationOfJustItsSize() {
    rig.set("fix", DOWN);
    pass(3000);
    intra(1, "23@100", BOOK);
    cancel(1, rig.nowNs);
    rig.set("fix", LIVE);
    recap(Basis.SNAPSHOT, 200, List.of());
    intra(2, "58@101", BOOK);
    fix("58@101", 258);
    cancel(2, rig.nowNs);
    recap(Basis.UPDATE, 200, List.of());
    pass(3000);
    assertThat(rig.all(Gap.class)).extracting(Gap::missedVolume).containsExactly(200L);
  }

  @Test
  void tradesOfAnAnnouncedBreakDoNotCountAgainAlthoughOneWasCancelled() {
    fix("2@100", 2);
    intra(1, "2@100", rig.nowNs);
    rig.set("fix", DOWN);
    rig.set("intra", DOWN);
    long madeNs = rig.nowNs + Times.SECOND;
    comeBackWith(26);
    pass(3000);
    rig.set("intra", LIVE);
    intra(2, "39@100", madeNs);
    intra(3, "24@100", madeNs);
    cancel(2, rig.nowNs);
    pass(3000);
    assertThat(missedVolumes()).containsExactly(24L);
    assertThat(rig.all(Trade.class))
        .extracting(Trade::countsForVolume)
        .containsExactly(true, false, false);
  }

  @Test
  void aBacklogUnderFreshSendingTimesIsMatchedByOrder() {
    long madeNs = rig.nowNs;
    intra(1, "19@100", madeNs);
    intra(2, "3@100", madeNs);
    pass(6000);
    long hourLaterNs = madeNs + Times.HOUR;
    fix("19@100", hourLaterNs, 19);
    fix("3@100", hourLaterNs, 22);
    rig.set("intra", DOWN);
    assertThat(trades()).containsExactly("1: 19", "2: 3");
  }

  @Test
  void whatABacklogConflatesIsExplainedByTradesAsOldAsTheBacklog() {
    fix("2@100", rig.nowNs, 2);
    intra(1, "2@100", rig.nowNs);
    rig.set("fix", DOWN);
    pass(1000);
    long madeNs = rig.nowNs;
    intra(2, "12@100", madeNs);
    intra(3, "12@100", madeNs);
    pass(2000);
    comeBackWith(2);
    fix("12@100", madeNs, 26);
    pass(3000);
    assertThat(trades()).hasSize(3);
    assertThat(missedVolumes()).isEmpty();
  }

  @Test
  void aCancellationThatCameWithALaterTradeMakesNoEarlierLossSmaller() {
    recap(Basis.UPDATE, 250, List.of());
    fix("14@100", 264);
    intra(2, "14@100", BOOK);
    pass(1000);
    cancel(2, rig.nowNs);
    fix("47@100", 297);
    intra(3, "47@100", BOOK);
    pass(3000);
    assertThat(rig.all(Gap.class)).extracting(Gap::missedVolume).containsExactly(250L);
  }

  @Test
  void aRiseByTheSizeOfATradeOfTheSecondBeforeIsAGapAndNoEqualFill() {
    long madeNs = rig.nowNs;
    rig.set("intra", DOWN);
    fix("100@1", madeNs, 100);
    pass(1250);
    fix("100@1", madeNs, 200);
    pass(3000);
    assertThat(trades()).containsExactly("fix: 100");
    assertThat(missedVolumes()).containsExactly(100L);
  }

  @Test
  void ofEqualTradesTheTwinIsTheOneWhoseTimeFits() {
    for (int i = 1; i <= 3; i++) {
      long madeNs = rig.nowNs;
      intra(i, "1@10" + i, madeNs);
      fix("1@10" + i, madeNs, i);
    }
    rig.set("intra", RECOVERING);
    pass(1000);
    intra(4, "2@100", rig.nowNs);
    pass(1400);
    long laterNs = rig.nowNs;
    intra(5, "2@100", laterNs);
    fix("2@100", laterNs, 5);
    pass(3000);
    assertThat(trades()).endsWith("fix: 2", "4: 2").hasSize(5);
  }

  @Test
  void aMissedTradeThatShiftsARunOfEqualTradesIsAGapAndNoRepeat() {
    rig.set("intra", DOWN);
    rig.set("fix", DOWN);
    long firstNs = rig.nowNs + 2500 * Times.MILLISECOND;
    comeBackWith(4);
    fix("4@100", firstNs, 8);
    pass(500);
    fix("4@100", firstNs + Times.SECOND, 12);
    rig.set("intra", LIVE);
    rig.set("fix", DOWN);
    intra(1, "4@100", firstNs);
    intra(2, "4@100", firstNs);
    intra(3, "4@100", firstNs + Times.SECOND);
    pass(3000);
    assertThat(trades()).containsExactly("fix: 4", "fix: 4");
    assertThat(missedVolumes()).containsExactly(4L);
  }

  private void comeBackWith(long volume) {
    pass(3000);
    rig.set("fix", LIVE);
    recap(Basis.SNAPSHOT, volume, List.of());
  }

  private void pass(long milliseconds) {
    rig.advance(Duration.ofMillis(milliseconds));
  }

  private void intra(int number, String terms, Trade.Kind kind) {
    var trade = Events.trade(ID, "" + number, terms).venueId("" + number);
    rig.send("intra", trade.kind(kind).countsForVolume(kind != LEG).build());
  }

  private void intra(int number, String terms, long timeNs) {
    rig.send(
        "intra", Events.trade(ID, "" + number, terms).venueId("" + number).timeNs(timeNs).build());
  }

  private void cancel(int number, long timeNs) {
    String id = Trade.id(IPC, Events.DAY, "" + number);
    rig.send(
        "intra",
        new TradeCancel(
            IPC, id, "" + number, Events.DAY, Prices.NONE, Sizes.NONE, timeNs, Map.of()));
  }

  private void fix(String terms, long volume) {
    recap(Basis.UPDATE, volume, List.of(Events.trade(ID, terms, terms).build()));
  }

  private void fix(String terms, long timeNs, long volume) {
    recap(Basis.UPDATE, volume, List.of(Events.trade(ID, terms, terms).timeNs(timeNs).build()));
  }

  private void recap(Basis basis, long volume, List<Trade> trades) {
    rig.send("fix", new TradeRecap(IPC, Events.DAY, trades, volume, basis, 0, rig.nowNs));
  }

  private List<String> trades() {
    return rig.all(Trade.class).stream()
        .map(trade -> (trade.venueId() == null ? "fix" : trade.venueId()) + ": " + trade.size())
        .toList();
  }

  private List<Long> missedVolumes() {
    return rig.all(Gap.class).stream().map(Gap::missedVolume).filter(size -> size > 0).toList();
  }
}
