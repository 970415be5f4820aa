package dev.lonja.internal.feed;

import static dev.lonja.internal.model.FeedStatus.State.LIVE;
import static dev.lonja.internal.model.FeedStatus.State.RECOVERING;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.testkit.FeedRig;
import dev.lonja.internal.testkit.TextVenue;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LatenessTest {
  private static final long SECOND = Times.SECOND;
  private static final long STEP_NS = 100 * Times.MILLISECOND;

  private FeedRig rig = connect("");

  /** How far the venue's clock is ahead of ours. */
  private long aheadNs = 6 * Times.HOUR + 1;

  private long precisionNs = 1;

  @Test
  void aLinkThatFallsBehindIsNotLiveAndSaysByHowMuch() {
    flow(1, 0);
    for (int i = 1; i <= 150; i++) {
      message(i * STEP_NS, "");
      assertThat(state()).isEqualTo(i <= 20 ? LIVE : RECOVERING);
    }
    flow(1, 15 * SECOND);
    assertThat(rig.seen.status().reason().text()).isEqualTo("data arrives 15.0 s late");
    assertThat(rig.fired("late_data")).isEqualTo(1);
  }

  @Test
  void theFirstLateBookIsNeverLive() {
    message(0, "book A 1@100 |\n");
    rig.advance(Duration.ofSeconds(3));
    message(3 * SECOND, "book A 1@101 |\n");
    assertThat(rig.seen.everLive).containsExactly("XMRV:A 1@100 |");
  }

  @Test
  void fiveSecondsOfCurrentDataRestoreTheFeed() {
    flow(1, 0);
    message(3 * SECOND, "");
    flow(4, 0);
    message(3 * SECOND, "");
    flow(5, 0);
    assertThat(state()).isEqualTo(RECOVERING);
    message(0, "");
    assertThat(state()).isEqualTo(LIVE);
  }

  @Test
  void silenceRestoresNothing() {
    flow(1, 0);
    message(3 * SECOND, "");
    rig.advance(Duration.ofMinutes(20));
    assertThat(state()).isEqualTo(RECOVERING);
  }

  @Test
  void aBacklogIsNotLiveUntilItHasDrained() {
    answer(0, 0);
    for (long delayNs = 70 * SECOND; delayNs > 0; delayNs -= STEP_NS) {
      message(delayNs, "");
      assertThat(state()).isEqualTo(RECOVERING);
    }
    flow(4, 0);
    assertThat(state()).isEqualTo(LIVE);
  }

  @ParameterizedTest
  @ValueSource(longs = {-7 * 3600, -3, 0, 3, 7 * 3600})
  void wholeSecondsAndAWrongClockAreNotLateness(long aheadSeconds) {
    aheadNs = aheadSeconds * SECOND;
    precisionNs = SECOND;
    answer(0, 0);
    flow(3, 0);
    flow(30, 900 * Times.MILLISECOND);
    assertThat(rig.fired("late_data")).isZero();
    assertThat(rig.fired("venue_clock_offset")).isEqualTo(Math.abs(aheadSeconds) > 3 ? 1 : 0);
    flow(1, 2300 * Times.MILLISECOND);
    assertThat(state()).isEqualTo(RECOVERING);
  }

  @Test
  void clocksThatDriftAllDayAreNotLateness() {
    for (int minute = 0; minute < 24 * 60; minute++) {
      rig.advance(Duration.ofMinutes(1));
      aheadNs -= 9 * Times.MILLISECOND;
      message(0, "");
    }
    assertThat(rig.fired("late_data")).isZero();
    message(2100 * Times.MILLISECOND, "");
    assertThat(state()).isEqualTo(RECOVERING);
  }

  @Test
  void theBestOutlivesAReconnectionAndARestart() {
    flow(2, 0);
    rig.lastLink().drop();
    rig.advance(Duration.ofMinutes(5));
    rig.lastLink().accept();
    message(8 * SECOND, "");
    assertThat(state()).isEqualTo(RECOVERING);

    rig.start().lastLink().accept();
    assertThat(state()).isEqualTo(LIVE);
    message(8 * SECOND, "");
    assertThat(state()).isEqualTo(RECOVERING);
  }

  @Test
  void aNewDayStartsAfresh() {
    flow(2, 0);
    rig.advance(Duration.ofHours(16));
    aheadNs -= Times.HOUR;
    rig.start().lastLink().accept();
    flow(1, 0);
    assertThat(rig.fired("late_data")).isZero();
  }

  @Test
  void aStepOfOurClockIsNotLateness() {
    flow(2, 0);
    rig.advance(Duration.ofMinutes(3));
    aheadNs -= 3 * Times.MINUTE;
    rig.input(new FeedInput.ClockStep(3 * Times.MINUTE));
    flow(2, 0);
    rig.start().lastLink().accept();
    flow(2, 0);
    assertThat(rig.fired("late_data")).isZero();
    assertThat(rig.fired("own_clock_step")).isEqualTo(1);
    message(3 * SECOND, "");
    assertThat(state()).isEqualTo(RECOVERING);
  }

  @Test
  void aRoundTripProvesAStepOfTheVenuesClock() {
    flow(2, 0);
    aheadNs -= Times.MINUTE;
    message(0, "");
    assertThat(state()).isEqualTo(RECOVERING);
    answer(0, 0);
    assertThat(state()).isEqualTo(LIVE);
    assertThat(rig.fired("venue_clock_step_proven")).isEqualTo(1);
  }

  @Test
  void aStepThatWasSeenIsAcceptedAfterHalfAMinute() {
    flow(2, 0);
    aheadNs -= Times.MINUTE;
    flow(30, 0);
    assertThat(state()).isEqualTo(RECOVERING);
    flow(1, 0);
    assertThat(state()).isEqualTo(LIVE);
    assertThat(rig.seen.status().warnings()).singleElement().asString().contains("60.0 s");
    assertThat(rig.fired("venue_clock_step_assumed")).isEqualTo(1);
  }

  @Test
  void anUnchangingDelayIsTakenForAStepOnlyAfterTenMinutes() {
    flow(2, 0);
    rig.advance(Duration.ofSeconds(10));
    flow(600, 10 * SECOND);
    assertThat(state()).isEqualTo(RECOVERING);
    flow(1, 10 * SECOND);
    assertThat(state()).isEqualTo(LIVE);
  }

  @Test
  void aLinkThatIsSlowFromItsFirstMessageIsNeverLive() {
    for (int minute = 0; minute < 15; minute++) {
      answer(0, 10 * SECOND);
      assertThat(state()).isEqualTo(RECOVERING);
      flow(60, 10 * SECOND);
      assertThat(state()).isEqualTo(RECOVERING);
    }
  }

  @Test
  void aQuickAnswerAheadOfLateDataProvesOnlyTheLink() {
    answer(0, 0);
    for (int i = 0; i < 30; i++) {
      flow(2, 20 * SECOND);
      answer(0, 0);
      assertThat(state()).isEqualTo(RECOVERING);
    }
  }

  @Test
  void aLogonThatWasOnlySlowToBeCheckedCostsOneRoundTrip() {
    answer(5 * SECOND, 0);
    assertThat(state()).isEqualTo(RECOVERING);
    answer(0, 0);
    assertThat(state()).isEqualTo(LIVE);
    assertThat(rig.fired("venue_clock_step_proven")).isZero();
  }

  @Test
  void theThresholdsAreSettings() {
    rig = connect("lateness { limit = 500ms, restore = 1s, clock-step = off }");
    flow(1, 0);
    flow(700, 2 * SECOND);
    assertThat(state()).isEqualTo(RECOVERING);
    flow(2, 0);
    assertThat(state()).isEqualTo(LIVE);

    rig = connect("lateness.limit = off");
    flow(1, 0);
    flow(1, Times.HOUR);
    assertThat(state()).isEqualTo(LIVE);
  }

  private static FeedRig connect(String settings) {
    FeedRig rig =
        new FeedRig(new TextVenue(), "market = XMRV, endpoint = \"127.0.0.1:1\"\n" + settings);
    rig.start().lastLink().accept();
    return rig;
  }

  private FeedStatus.State state() {
    return rig.seen.status().state();
  }

  private void flow(int seconds, long delayNs) {
    for (int i = 0; i < seconds * 10; i++) {
      message(delayNs, "");
    }
  }

  private void message(long delayNs, String lines) {
    rig.advance(Duration.ofNanos(STEP_NS));
    deliver("sent " + stamp(delayNs) + "\n" + lines);
  }

  /** A request that the venue answers after a wait, and whose answer is then delayed. */
  private void answer(long waitNs, long delayNs) {
    long askedNs = rig.nowNs();
    rig.advance(Duration.ofNanos(waitNs + delayNs));
    deliver("answer " + askedNs + " " + stamp(delayNs) + "\n");
  }

  private long stamp(long delayNs) {
    return (rig.nowNs() - delayNs + aheadNs) / precisionNs * precisionNs;
  }

  private void deliver(String text) {
    rig.lastLink().deliver(text.getBytes(UTF_8));
  }
}
