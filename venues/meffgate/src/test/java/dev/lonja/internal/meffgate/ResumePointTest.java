package dev.lonja.internal.meffgate;

import static dev.lonja.internal.meffgate.Gateway.FUTURE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.News;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Statistics;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.testkit.Recording;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Which pair a Logon offers, under each way of numbering that the specification allows. */
class ResumePointTest {
  private static final String ASK = "55=FIBXH7|268=1|269=1|270=8990|271=3";

  private final Gateway gateway = Gateway.live();
  private final Recording seen = gateway.rig.seen;

  @Test
  void newsThatOvertakesTheReplayDoesNotMoveThePair() {
    gateway.withhold("W", "55=FIBXH7|268=1|269=2|270=9015|271=4|880=T1");
    gateway.withhold("W", "55=FIBXH7|268=1|269=0|270=9001|271=1");
    gateway.drop();
    for (int attempt = 0; attempt < 2; attempt++) {
      assertThat(gateway.logOn()).isEqualTo("S1/102");
      gateway.peer.send("35=B|1180=S1|1181=900|148=Aviso|33=1|58=x");
      gateway.drop();
    }
    gateway.resume();
    gateway.settle();
    assertThat(seen.all(Trade.class)).hasSize(1);
    assertThat(seen.all(News.class)).hasSize(1);
    assertThat(seen.everLive).endsWith(FUTURE + " 1@9001 | 10@9015");
  }

  @Test
  void newsWithANumberBelowThePairIsStillNews() {
    gateway.drop();
    gateway.logOn();
    gateway.peer.send("35=B|1180=S1|1181=7|148=Aviso|33=1|58=x");
    assertThat(seen.all(News.class)).hasSize(1);
  }

  @Test
  void aBreakBetweenTwoMessagesOfOneNumberLosesNeitherAndRepeatsNeither() {
    gateway.trade("T1", 4, "9015");
    gateway.applSeqNum--;
    gateway.withhold("W", "55=FIBXH7|268=1|269=1|270=9015|271=6");
    gateway.drop();
    assertThat(gateway.resume()).isEqualTo("S1/103");
    gateway.settle();
    assertThat(seen.all(Trade.class)).hasSize(1);
    assertThat(seen.everLive).endsWith(FUTURE + " 2@9014 | 6@9015");
  }

  @Test
  void applIdsThatTheSnapshotHasShownAreOneSessionWithNumbersOfTheirOwn() {
    Gateway split = Gateway.started("");
    split.logOn();
    split.applId = "S2";
    split.applSeqNum = 5000;
    split.book("B", "1@1", "");
    split.applId = "S1";
    split.applSeqNum = 100;
    split.snapshot();
    split.trade("T1", 1, "9015");
    split.applId = "S2";
    split.applSeqNum = 5001;
    split.book("B", "2@2", null);
    split.applId = "S1";
    split.applSeqNum = 104;
    split.withhold("W", "55=FIBXH7|268=1|269=2|270=9015|271=4|880=T2");
    split.drop();
    assertThat(split.resume()).isEqualTo("S1/104");
    split.settle();
    assertThat(split.rig.seen.all(Trade.class)).hasSize(2);
    assertThat(split.rig.seen.isLive("XMRV:B")).isTrue();
    assertThat(split.rig.seen.all(Gap.class)).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void anotherApplIdIsANewSessionWhichVoidsTheBooksAndTheVolume(boolean afterResume) {
    gateway.send("W", "55=FIBXH7|268=1|269=B|271=40");
    if (afterResume) {
      gateway.drop();
      gateway.logOn();
    }
    seen.everLive.clear();
    gateway.applId = "S2";
    gateway.applSeqNum = 0;
    gateway.send("y", "146=1|55=FIBXH7");
    gateway.send("W", ASK);
    gateway.send("W", "55=FIBXH7|268=1|269=C|271=600");
    gateway.settle();
    gateway.answerFor(4000);
    assertThat(seen.everLive).containsExactly(FUTURE + " | 3@8990");
    assertThat(seen.last(Statistics.class).volume()).isZero();
    assertThat(seen.all(Gap.class)).anyMatch(gap -> gap.reason().code() == Reason.Code.NEW_SESSION);
    gateway.drop();
    assertThat(gateway.logOn()).isEqualTo("S2/2");
  }

  @ParameterizedTest
  @ValueSource(strings = {"S2", "S1"})
  void aNewSessionThatLacksItsBeginningLeadsToASnapshot(String applId) {
    gateway.drop();
    gateway.logOn();
    gateway.pass(1500);
    seen.everLive.clear();
    gateway.applId = applId;
    gateway.applSeqNum = 0;
    gateway.bid("8000", 0);
    gateway.idleUntilLeft();
    assertThat(seen.everLive).isEmpty();
    assertThat(gateway.logOn()).isEqualTo("none");
  }

  @Test
  void aPairThatIsAcceptedAndThenBlamedInALogoutIsGivenUp() {
    gateway.drop();
    for (int attempt = 0; attempt < 2; attempt++) {
      assertThat(gateway.logOn()).isEqualTo("S1/102");
      gateway.peer.send("35=5|58=ApplSeqNum is no longer held");
    }
    assertThat(gateway.logOn()).isEqualTo("0/0");
  }

  @Test
  void thePairLastsUntilTheGatewaysMidnightWhateverOurClockSays() {
    Gateway late = Gateway.started("time-zone = \"Asia/Shanghai\", heartbeat = 1h");
    late.peer.clockOffset = Duration.ofHours(-6);
    late.logOn();
    late.snapshot();
    late.answerFor(3_700_000);
    late.drop();
    assertThat(late.logOn()).isEqualTo("S1/102");
  }

  @Test
  void aPairIsDroppedIfTheLogonShowsThatTheDayHasChanged() {
    gateway.drop();
    gateway.peer.clockOffset = Duration.ofHours(16);
    assertThat(List.of(gateway.logOn(), gateway.logOn())).containsExactly("S1/102", "none");
  }

  @Test
  void oneSideOfAContractThatExpiredAtMidnightIsNoWholeBook() {
    gateway.send("y", "146=1|55=FIBXH7|541=20270112");
    gateway.peer.clockOffset = Duration.ofHours(8);
    gateway.send("W", ASK);
    assertThat(seen.everLive).noneMatch(book -> book.contains("8990"));
  }
}
