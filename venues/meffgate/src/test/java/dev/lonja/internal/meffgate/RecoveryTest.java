package dev.lonja.internal.meffgate;

import static dev.lonja.internal.meffgate.Gateway.FUTURE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.connector.EarlierRun;
import dev.lonja.internal.connector.FeedCommand;
import dev.lonja.internal.fix.testkit.Fix;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.News;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Rfq;
import dev.lonja.internal.model.Session;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.testkit.FeedRig;
import dev.lonja.internal.testkit.Recording;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Resuming with 1180 and 1181 (sections 3.6, 3.7 and 4.3), and when books are live again. */
class RecoveryTest {
  private final Gateway gateway = Gateway.live();
  private final FeedRig rig = gateway.rig;
  private final Recording seen = rig.seen;

  @Test
  void theOtherGatewayResumesWithNoTradeLostOrRepeated() {
    gateway.trade("T1", 1, "9015");
    gateway.drop();
    assertThat(seen.isLive(FUTURE)).isFalse();

    assertThat(gateway.logOn()).isEqualTo("S1/103");
    assertThat(gateway.peer.link().endpoint).hasToString("b:2");
    gateway.applSeqNum = 102;
    gateway.book("FIBXH7", null, "1@1");
    gateway.trade("T1", 1, "9015");
    gateway.trade("T2", 1, "9015");
    gateway.book("FIBXH7", "3@9013", null);
    gateway.book("FIBXH7", "4@9012", null);
    assertThat(seen.status().state()).isEqualTo(FeedStatus.State.RECOVERING);
    gateway.settle();

    assertThat(seen.everLive)
        .containsExactly(FUTURE + " 2@9014 | 10@9015", FUTURE + " 4@9012 | 10@9015");
    assertTrades("T1", "T2");
  }

  @Test
  void theTwentiethRecoveryIsAsQuickAsTheFirstAndNeedsNoSnapshot() {
    for (int round = 0; round < 20; round++) {
      long droppedNs = rig.nowNs();
      gateway.drop();
      assertThat(gateway.resume()).isEqualTo("S1/102");
      gateway.settle();

      assertThat(seen.isLive(FUTURE)).isTrue();
      assertThat(seen.status().sinceNs() - droppedNs).isEqualTo(250 * Times.MILLISECOND);
      gateway.peer.idle(Duration.ofSeconds(5));
    }
  }

  @Test
  void aJumpOrAFallIn1181IsNoLoss() {
    gateway.applSeqNum = 5_000_000_000L;
    gateway.trade("T1", 1, "9015");
    gateway.applSeqNum = 4_000_000_000L;
    gateway.trade("T2", 1, "9015");
    assertThat(seen.isLive(FUTURE)).isTrue();
    assertTrades("T1", "T2");

    gateway.drop();
    assertThat(gateway.logOn()).isEqualTo("S1/4000000001");
  }

  @Test
  void msgSeqNumMayPassTwoToThe31() {
    gateway.drop();
    gateway.peer.accept();
    gateway.peer.nextSequence = Integer.MAX_VALUE - 2;
    gateway.peer.send("35=A|98=0|108=5|1137=9|1408=M5.4");
    gateway.bid("9013", 0);
    gateway.peer.idle(Duration.ofSeconds(30));
    gateway.peer.take();
    gateway.peer.send("35=1|112=ping");
    gateway.trade("T1", 1, "9015");

    assertThat(gateway.peer.take()).containsExactly("35=0|112=ping");
    assertThat(seen.isLive(FUTURE)).isTrue();
    assertTrades("T1");
  }

  @Test
  void aGapIn34LeadsToANewSessionAndNeverToAResendRequest() {
    gateway.peer.nextSequence++;
    gateway.applSeqNum++;
    gateway.trade("T2", 1, "9015");
    assertThat(gateway.peer.take()).containsExactly("35=5");

    assertThat(gateway.logOn()).isEqualTo("S1/102");
    gateway.applSeqNum = 103;
    gateway.trade("T1", 1, "9015");
    gateway.trade("T2", 1, "9015");
    assertTrades("T1", "T2");
  }

  @Test
  void aPairFromHalfASnapshotIsNoCheckpoint() {
    Gateway fresh = Gateway.started("");
    fresh.logOn();
    fresh.send("y", "146=1|55=A");
    fresh.send("y", "146=1|55=B");
    fresh.book("A", "1@1", "");
    fresh.pass(3000);
    fresh.drop();

    assertThat(fresh.logOn()).isEqualTo("none");
  }

  @Test
  void anUpdateInTheMiddleOfASnapshotDoesNotMakeItWhole() {
    Gateway fresh = Gateway.started("");
    fresh.logOn();
    fresh.send("y", "146=1|55=A");
    fresh.send("y", "146=1|55=B");
    fresh.book("A", "1@1", "");
    fresh.book("A", "2@1", null);
    fresh.drop();

    assertThat(fresh.logOn()).isEqualTo("none");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aRefusalThatEndsJustAsThePairIsGivenUpDoesNotCostIt(boolean pairIsGood) {
    gateway.withhold("W", "55=FIBXH7|268=1|269=2|270=1|271=1|880=T1");
    gateway.drop();
    for (int refusal = 0; refusal < 4; refusal++) {
      gateway.refuseLogon("Usuario ya conectado");
    }
    assertThat(gateway.logOn()).isEqualTo("none");
    assertThat(gateway.peer.link().isOpen()).isFalse();

    if (pairIsGood) {
      assertThat(gateway.resume()).isEqualTo("S1/102");
      gateway.settle();
      assertTrades("T1");
    } else {
      assertThat(gateway.refuseLogon("Usuario ya conectado")).isEqualTo("S1/102");
      assertThat(gateway.logOn()).isEqualTo("none");
      gateway.snapshot();
    }
    assertThat(seen.isLive(FUTURE)).isTrue();
    assertThat(seen.all(Gap.class)).hasSize(pairIsGood ? 0 : 1);
  }

  @Test
  void aRefusedPairIsOfferedToEachGatewayAndThenTheWholeDayIsAskedFor() {
    gateway.send("B", "148=Aviso|33=1|58=once");
    gateway.send("W", "1500=AA|55=FIBXH7|268=1|269=0|270=1|271=1");
    gateway.send("W", "1500=AA|55=FIBXH7|268=1|269=1|270=2|271=1");
    gateway.trade("T1", 1, "9015");
    gateway.drop();
    assertThat(List.of(refuse(), refuse(), gateway.logOn()))
        .containsExactly("S1/106", "S1/106", "0/0");

    seen.everLive.clear();
    gateway.applSeqNum = 102;
    gateway.book("FIBXH7", "1@8000", "1@8001");
    gateway.send("B", "148=Aviso|33=1|58=once");
    gateway.send("W", "1500=AA|55=FIBXH7|268=1|269=0|270=1|271=1");
    gateway.send("W", "1500=AA|55=FIBXH7|268=1|269=1|270=2|271=1");
    gateway.trade("T1", 1, "9015");
    gateway.trade("T2", 1, "9015");
    gateway.book("FIBXH7", "1@9000", "");
    gateway.settle();

    assertThat(seen.everLive).containsExactly(FUTURE + " 1@9000 |");
    assertThat(seen.all(News.class)).hasSize(1);
    assertThat(seen.all(Rfq.class)).hasSize(2);
    assertTrades("T1", "T2");
  }

  @Test
  void aWholeDayOfAnotherBusinessSessionComesWithAGapForTheEndOfTheLast() {
    gateway.drop();
    assertThat(List.of(refuse(), refuse(), gateway.logOn())).endsWith("0/0");
    gateway.peer.send("35=W|1180=S2|1181=1|55=FIBXH7|268=1|269=0|270=9000|271=1");
    gateway.peer.send("35=W|1180=S2|1181=2|55=FIBXH7|268=1|269=1|270=9001|271=1");
    assertThat(seen.all(Gap.class))
        .extracting(gap -> gap.reason().code())
        .containsExactly(Reason.Code.NEW_SESSION);
  }

  @Test
  void ifTheWholeDayIsRefusedTooASnapshotComesWithAGap() {
    gateway.drop();
    assertThat(List.of(refuse(), refuse(), refuse(), refuse(), gateway.logOn()))
        .containsExactly("S1/102", "S1/102", "0/0", "0/0", "none");
    gateway.send("y", "146=1|55=FIBXH7");
    gateway.settle();

    assertThat(seen.isLive(FUTURE)).isFalse();
    assertThat(seen.last(Gap.class).reason().code()).isEqualTo(Reason.Code.LOGON_REFUSED);
  }

  @Test
  void aRefusalThatIsNotAboutThePairDoesNotCostIt() {
    gateway.drop();
    for (int refusal = 0; refusal < 8; refusal++) {
      gateway.refuseLogon("Contract group not available");
    }

    assertThat(gateway.logOn()).isEqualTo("S1/102");
  }

  @Test
  void aNewDayBeginsWithoutThePairAndIdsMayRecur() {
    gateway.send("y", "146=1|55=LAST|541=20270112");
    gateway.trade("T1", 1, "9015");
    gateway.send("h", "336=100|340=3");
    rig.command(FeedCommand.of(FeedCommand.Action.STOP));
    rig.advance(Duration.ofHours(16));
    rig.command(FeedCommand.of(FeedCommand.Action.START));

    assertThat(gateway.logOn()).isEqualTo("none");
    assertThat(seen.last(Session.class).tradingDay()).hasToString("2027-01-13");
    assertThat(seen.last(Instrument.class).listing()).isEqualTo(Instrument.Listing.EXPIRED);
    gateway.snapshot();
    gateway.trade("T1", 1, "9015");
    assertTrades("T1", "T1");
    assertThat(seen.last(Trade.class).id()).endsWith("/2027-01-13/T1");
  }

  @ParameterizedTest
  @CsvSource({"S1, none", "S2, S2/7"})
  void afterMidnightOnlyANewApplIdGivesAPair(String applId, String pair) {
    Gateway late = Gateway.started("time-zone = \"Asia/Shanghai\", heartbeat = 1h");
    late.logOn();
    late.snapshot();
    late.answerFor(Duration.ofMinutes(61).toMillis());
    late.peer.send("35=y|1180=" + applId + "|1181=7|146=1|55=FIBXH7");
    late.answerFor(4000);
    late.drop();

    assertThat(late.logOn()).isEqualTo(pair);
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 3, 4})
  void aGatewayCutOffFromTheExchangeIsDownDespiteHeartbeatsAndIsLeft(int status) {
    link(status + "|929=Central system");
    assertThat(seen.isLive(FUTURE)).isFalse();
    assertThat(seen.status().reason().code()).isEqualTo(Reason.Code.VENUE_LINK_DOWN);
    assertThat(seen.status().reason().text()).endsWith(": Central system");

    assertThat(gateway.idleUntilLeft()).isLessThan(3);
    assertThat(gateway.logOn()).isEqualTo("S1/102");
  }

  @Test
  void anOnlyGatewayIsKeptUntilItsLinkReturnsAndIsThenAskedForAReplay() {
    Gateway only = Gateway.started("endpoints = [\"a:1\"]");
    only.logOn();
    only.snapshot();
    only.peer.send("35=BD|928=2");
    only.peer.idle(Duration.ofMinutes(2));
    assertThat(only.rig.seen.status().state()).isEqualTo(FeedStatus.State.DOWN);
    assertThat(only.rig.links()).hasSize(1);

    only.peer.send("35=BD|928=1");
    assertThat(only.resume()).isEqualTo("S1/102");
    assertThat(only.rig.seen.status().state()).isEqualTo(FeedStatus.State.RECOVERING);
    only.settle();
    assertThat(only.rig.seen.isLive(FUTURE)).isTrue();
  }

  @Test
  void aRefusedMessageIsReplayedAndIfBadAgainItsBookWaitsForBothSides() {
    gateway.book("FIBXH7", "1@bad", null);
    assertThat(gateway.logOn()).isEqualTo("S1/102");
    gateway.book("FIBXH7", "1@bad", null);
    gateway.book("FIBXH7", "1@9000", null);
    gateway.settle();
    assertThat(seen.status().state()).isEqualTo(FeedStatus.State.LIVE);
    assertThat(seen.isLive(FUTURE)).isFalse();

    gateway.idleUntilLeft();
    assertThat(gateway.logOn()).isEqualTo("none");
    gateway.snapshot();
    assertThat(seen.isLive(FUTURE)).isTrue();
  }

  @Test
  void aTradeThatCannotBeReadIsAGap() {
    gateway.trade("T1", 1, "bad");
    gateway.resume();
    gateway.settle();

    assertThat(seen.last(Gap.class).instrument()).hasToString(FUTURE);
    assertThat(seen.isLive(FUTURE)).isTrue();
  }

  @Test
  void aRestartAsksForTheWholeDayOnlyIfTheJournalKnowsWhatWasPublished() {
    rig.start();
    assertThat(gateway.logOn()).isEqualTo("none");
    gateway.snapshot();
    assertThat(seen.all(Gap.class)).hasSize(1);
    seen.events.clear();

    Set<String> published = Set.of(FUTURE + "/2027-01-12/T1");
    rig.restart(new EarlierRun(rig.nowNs(), 0, published));
    assertThat(gateway.logOn()).isEqualTo("0/0");
    gateway.trade("T1", 1, "9015");
    gateway.trade("T2", 1, "9015");
    gateway.settle();
    assertTrades("T2");
  }

  @Test
  void aTradeThatIsReplayedBeforeTheFeedIsFirstLiveHasTheOffsetOfAWrongClock() {
    Gateway behind = Gateway.started("");
    behind.peer.clockOffset = Duration.ofHours(-3);
    behind.logOn();
    behind.snapshot();
    long startNs = behind.rig.nowNs();
    behind.rig.restart(new EarlierRun(startNs - 10 * Times.MINUTE, 0, Set.of()));
    assertThat(behind.logOn()).isEqualTo("0/0");
    String made = behind.ago(Duration.ofHours(3).plusMinutes(5).toMillis());
    behind.send("W", "55=FIBXH7|268=1|269=2|270=9015|271=4|880=T1|768=1|769=" + made + "|770=1");

    assertThat(behind.rig.seen.last(Trade.class).correctedTimeNs())
        .isEqualTo(behind.rig.nowNs() - 5 * Times.MINUTE);
  }

  @Test
  void anOperatorCanDropThePairOrResynchronise() {
    rig.command(FeedCommand.of(FeedCommand.Action.DROP_RESUME_POINT));
    assertThat(seen.isLive(FUTURE)).isTrue();
    gateway.drop();
    assertThat(gateway.logOn()).isEqualTo("none");
    gateway.snapshot();

    rig.command(FeedCommand.of(FeedCommand.Action.RESYNC));
    assertThat(gateway.logOn()).isEqualTo("none");
    gateway.snapshot();
    assertThat(seen.all(Gap.class))
        .extracting(gap -> gap.reason().code())
        .containsExactly(Reason.Code.OPERATOR, Reason.Code.OPERATOR);
  }

  @Test
  void whatTradedBetweenTheLogonAndItsSnapshotIsAGapToo() {
    String trade = "|268=2|269=2|270=1|271=1|880=T9|768=1|769=%s|770=1|269=C|271=50";
    rig.command(FeedCommand.of(FeedCommand.Action.RESYNC));
    gateway.logOn();
    gateway.pass(600);
    gateway.send("y", "146=1|55=FIBXH7");
    assertThat(seen.last(Gap.class).toNs()).isEqualTo(rig.nowNs());
    long logonNs = seen.last(Gap.class).toNs();
    gateway.pass(50);
    gateway.send("W", "55=QUIET" + trade.formatted(gateway.ago(60_000)));
    gateway.send("W", "55=FIBXH7" + trade.formatted(gateway.ago(10)));

    assertThat(seen.all(Gap.class)).hasSize(2);
    assertThat(seen.last(Gap.class).instrument()).hasToString(FUTURE);
    assertThat(seen.last(Gap.class).fromNs()).isEqualTo(logonNs);
    assertThat(seen.last(Gap.class).toNs()).isEqualTo(rig.nowNs());
  }

  @Test
  void theGapAfterAReplayThatBrokeOffBeginsWhereTheStreamWasLastCurrent() {
    gateway.bid("9000", 0);
    long currentNs = rig.nowNs();
    gateway.drop();
    gateway.pass(3000);
    gateway.resume();
    gateway.bid("9001", 2900);
    rig.command(FeedCommand.of(FeedCommand.Action.RESYNC));
    gateway.logOn();
    gateway.snapshot();
    assertThat(seen.last(Gap.class).fromNs()).isEqualTo(currentNs);
  }

  @Test
  void localTimestampsBecomeUtc() {
    Gateway local = Gateway.started("local-timestamps = true");
    local.peer.accept();
    String header = "|49=BMEX|50=M3|56=A001|57=001|52=20270112-16:00:00.000000|34=";
    local.peer.link().deliver(Fix.frame("FIXT.1.1", "35=A" + header + "1|98=0|108=5|1137=9"));
    String book = "2|55=A|268=1|269=0|270=1|271=1|273=15:59:59.5";
    local.peer.link().deliver(Fix.frame("FIXT.1.1", "35=W" + header + book));
    local.pass(2000);

    assertThat(local.rig.seen.isLive("XMRV:A")).isTrue();
    assertThat(Times.toInstant(local.rig.seen.last(Book.class).timeNs()))
        .hasToString("2027-01-12T14:59:59.500Z");
  }

  private void link(String status) {
    gateway.peer.send("35=BD|937=1|933=link|932=1|936=1|930=BMEX|931=M3|928=" + status);
  }

  private String refuse() {
    return gateway.refuseLogon("Invalid ApplSeqNum");
  }

  private void assertTrades(String... venueIds) {
    assertThat(seen.all(Trade.class)).extracting(Trade::venueId).containsExactly(venueIds);
    assertThat(seen.all(Gap.class)).isEmpty();
  }
}
