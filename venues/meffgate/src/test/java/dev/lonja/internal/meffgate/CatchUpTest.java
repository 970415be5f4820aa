package dev.lonja.internal.meffgate;

import static dev.lonja.internal.meffgate.Gateway.FUTURE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.testkit.Recording;
import java.time.Duration;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** When the books are current again: after a replay, a snapshot or a backlog. */
class CatchUpTest {
  private final Gateway gateway = Gateway.live();
  private final Recording seen = gateway.rig.seen;

  @Test
  void aBookThatTheReplayLeavesAloneIsStillRight() {
    logOnAfter(2);
    gateway.replay();
    gateway.settle();
    assertThat(seen.everLive).containsExactly(FUTURE + " 2@9014 | 10@9015");
  }

  @Test
  void aMessageOfThePresentEndsTheReplayAtOnce() {
    logOnAfter(2);
    gateway.bid("9012", 1500);
    gateway.bid("9013", 0);
    assertThat(seen.everLive).containsExactly(FUTURE + " 1@9013 | 10@9015");
  }

  @Test
  void aGatewayThatFreezesInItsReplayNeverMakesOldBooksLive() {
    logOnAfter(2);
    gateway.replay();
    gateway.pass(60_000);
    assertThat(seen.everLive).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(ints = {300, 2500, 7000})
  void anAnswerAheadOfTheReplayProvesOnlyTheLink(int delayMs) {
    gateway.withhold("W", "55=FIBXH7|268=1|269=0|270=9001|271=1");
    logOnAfter(2);
    gateway.fence();
    gateway.peer.send("35=B|1180=S1|1181=900|42=" + gateway.ago(0) + "|148=Aviso|33=1|58=x");
    gateway.answerFor(delayMs);
    gateway.replay();
    gateway.answerFor(2500);
    gateway.bid("9002", delayMs + 3000);
    assertThat(seen.everLive).isEmpty();
    gateway.answerFor(3200);
    assertThat(seen.everLive).containsExactly(FUTURE + " 1@9002 | 10@9015");
  }

  @Test
  void aGatewayThatNeverAnswersATestRequestIsLiveOnceItIsHeardToBeQuiet() {
    logOnAfter(2);
    gateway.replay();
    gateway.peer.idle(Duration.ofSeconds(3));
    assertThat(seen.isLive(FUTURE)).isTrue();
  }

  @Test
  void aReplayThatStallsBeforeTheMessageThatShowedTheLossIsNotOver() {
    gateway.peer.nextSequence++;
    gateway.bid("9001", 0);
    gateway.pass(2000);
    gateway.logOn();
    seen.everLive.clear();
    gateway.fence();
    gateway.peer.send("35=W|1180=S1|1181=103|55=FIBXH7|268=2|269=B|271=0|269=C|271=500");
    gateway.answerFor(10_000);
    assertThat(seen.everLive).isEmpty();
    gateway.replay();
    gateway.answerFor(3200);
    assertThat(seen.everLive).containsExactly(FUTURE + " 1@9001 | 10@9015");
  }

  @Test
  void aRejectOfTheTestRequestAnswersItAndIsNoRefusal() {
    logOnAfter(2);
    gateway.replay();
    gateway.peer.send("35=3|45=6|373=99");
    gateway.pass(300);
    assertThat(seen.isLive(FUTURE)).isTrue();
    assertThat(seen.status().reason()).isNull();
  }

  @Test
  void gatewaysThatReplayNothingAreAskedForTheWholeDay() {
    gateway.drop();
    seen.everLive.clear();
    for (int attempt = 0; attempt < 2; attempt++) {
      assertThat(gateway.logOn()).isEqualTo("S1/102");
      gateway.fence();
      gateway.answerFor(9000);
    }
    assertThat(gateway.logOn()).isEqualTo("0/0");
    assertThat(seen.everLive).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"true, 2", "false, 30"})
  void messagesWithoutATimeThatNeverPauseAreTakenAsCurrentAfterAWhile(boolean fenced, int seconds) {
    logOnAfter(2);
    gateway.replay();
    if (fenced) {
      gateway.fence();
    }
    for (int tenth = 0; tenth < seconds * 10; tenth++) {
      assertThat(seen.isLive(FUTURE)).isFalse();
      gateway.pass(100);
      gateway.book("FIBXH7", "1@" + (9000 + tenth % 10), null);
    }
    assertThat(seen.isLive(FUTURE)).isTrue();
  }

  @Test
  void aReplayOnASlowLinkIsRecoveringUntilItReachesThePresent() {
    logOnAfter(70);
    gateway.replay();
    gateway.fence();
    for (int ageMs = 69_000; ageMs >= 1000; ageMs -= 200) {
      gateway.pass(100);
      gateway.bid("9001", ageMs);
    }
    assertThat(seen.everLive).isEmpty();
    gateway.bid("9002", 500);
    assertThat(seen.everLive).containsExactly(FUTURE + " 1@9002 | 10@9015");
  }

  @Test
  void oldBooksUnderAFreshSendingTimeAreNotLiveUntilFiveSecondsAreCurrent() {
    gateway.bid("9000", 0);
    for (int ageMs = 750; ageMs <= 15_000; ageMs += 750) {
      gateway.pass(1000);
      gateway.bid(ageMs > 2000 ? "8000" : "9001", ageMs);
    }
    assertThat(seen.everLive).noneMatch(book -> book.contains("8000"));
    assertThat(seen.status().state()).isEqualTo(FeedStatus.State.RECOVERING);
    assertThat(seen.status().reason().text()).contains("15 s late");
    for (int second = 0; second < 5; second++) {
      assertThat(seen.isLive(FUTURE)).isFalse();
      gateway.pass(1000);
      gateway.bid("9002", 0);
    }
    assertThat(seen.isLive(FUTURE)).isTrue();
  }

  @Test
  void aBacklogThatEndsInAQuietMarketEndsWithATestRequest() {
    gateway.bid("9000", 0);
    gateway.answerFor(4000);
    gateway.bid("9001", 3000);
    assertThat(seen.isLive(FUTURE)).isFalse();
    gateway.answerFor(5200);
    assertThat(seen.isLive(FUTURE)).isTrue();
  }

  @Test
  void anOldTimeOnOneBookIsNoBacklog() {
    gateway.bid("9000", 0);
    gateway.bid("9001", 3_600_000);
    assertThat(seen.isLive(FUTURE)).isTrue();
  }

  @ParameterizedTest
  @ValueSource(ints = {5, 6 * 3600})
  void eventsMayBeDatedByAClockThatIsBehindTheGateways(int seconds) {
    for (int step = 0; step < 5; step++) {
      gateway.bid("900" + step, seconds * 1000L);
      assertThat(seen.isLive(FUTURE)).isTrue();
      gateway.pass(1000);
    }
    logOnAfter(2);
    gateway.bid("9009", seconds * 1000L);
    assertThat(seen.isLive(FUTURE)).isTrue();
  }

  @Test
  void theBooksOfASlowSnapshotAreNotLiveWhileUpdatesWaitBehindIt() {
    Gateway fresh = Gateway.started("");
    fresh.logOn();
    for (int second = 0; second < 6; second++) {
      fresh.book("C" + second, "1@1", "");
      assertThat(fresh.rig.seen.isLive("XMRV:C0")).isEqualTo(second <= 2);
      fresh.pass(1000);
    }
  }

  @Test
  void anAnswerAheadOfTheSnapshotMakesNoOldTradeNewAndNoPointToResumeFrom() {
    Gateway fresh = Gateway.started("");
    String trade = "|268=1|269=2|270=1|271=1|880=T1";
    fresh.logOn();
    fresh.fence();
    Stream.of("A", "B", "C").forEach(symbol -> fresh.send("y", "146=1|55=" + symbol));
    fresh.book("A", "1@1", "");
    fresh.answerFor(5000);
    fresh.send("W", "55=A" + trade + "|768=1|769=" + fresh.ago(3_600_000) + "|770=1");
    fresh.send("W", "55=B" + trade);
    assertThat(fresh.rig.seen.all(Trade.class)).isEmpty();
    fresh.drop();
    assertThat(fresh.logOn()).isEqualTo("none");
  }

  private void logOnAfter(int seconds) {
    gateway.drop();
    gateway.pass(seconds * 1000L);
    gateway.logOn();
    seen.everLive.clear();
  }
}
