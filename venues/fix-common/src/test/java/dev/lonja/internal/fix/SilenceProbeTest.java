package dev.lonja.internal.fix;

import static dev.lonja.internal.fix.FixProtocol.Numbering.DAILY;
import static dev.lonja.internal.model.FeedStatus.State.LIVE;
import static dev.lonja.internal.model.FeedStatus.State.RECOVERING;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Reason;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SilenceProbeTest extends SessionFixture {
  private static final String PROBE = "35=1|112=probe";
  private static final String SLOW = ONE + ", heartbeat = 30s";

  @Test
  void twoSecondsOfSilenceBringOneProbeAndTwoMoreEndLivenessButNotTheConnection() {
    start(DAILY, SLOW);
    rig.advance(ofMillis(300));
    goLive();
    rig.advance(ofMillis(1999));
    assertThat(peer.take()).isEmpty();
    rig.advance(ofMillis(1));
    assertThat(peer.take()).containsExactly(PROBE);
    rig.advance(ofMillis(1999));
    assertThat(state()).isEqualTo(LIVE);
    rig.advance(ofMillis(1));
    assertThat(state()).isEqualTo(RECOVERING);
    assertThat(rig.seen.status().reason().code()).isEqualTo(Reason.Code.SILENCE);

    rig.advance(ofSeconds(60));
    assertThat(peer.take()).containsOnly("35=0");
    assertThat(peer.link().isOpen()).isTrue();
    assertThat(rig.fired("silent_after_probe")).isEqualTo(1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"35=0|112=probe", "35=0"})
  void aQuietHealthyMarketNeverTripsItAndTheDialectSeesNoAnswer(String answer) {
    start(DAILY, SLOW);
    goLive();
    int statuses = rig.seen.all(FeedStatus.class).size();
    for (int i = 0; i < 200; i++) {
      rig.advance(ofMillis(2300));
      assertThat(peer.take()).containsExactly(PROBE);
      peer.send(answer);
    }

    assertThat(rig.seen.all(FeedStatus.class)).hasSize(statuses);
    assertThat(venue.notes).isEmpty();
  }

  @Test
  void anyMessageIsEnoughButNoSecondProbeGoesWhileTheFirstIsUnanswered() {
    start(DAILY, SLOW);
    goLive();
    rig.advance(ofMillis(3900));
    peer.send("35=W|58=data");
    rig.advance(ofMillis(3900));
    assertThat(state()).isEqualTo(LIVE);
    assertThat(peer.take()).containsExactly(PROBE);

    rig.advance(ofMillis(100));
    assertThat(state()).isEqualTo(RECOVERING);
    peer.send("35=0|112=fence");
    assertThat(state()).isEqualTo(LIVE);
    assertThat(venue.notes).containsExactly("data", "fence");
  }

  @Test
  void anAnswerDoesNotMakeAFeedLiveThatWasNot() {
    start(DAILY, SLOW);
    peer.logOn();
    rig.advance(ofSeconds(5));
    peer.send("35=0|112=probe");

    assertThat(state()).isEqualTo(RECOVERING);
    assertThat(reason()).isEqualTo("logged on, and waiting for data");
  }

  @ParameterizedTest
  @ValueSource(strings = {"35=3|45=3|58=No", "35=j|45=3|372=1|380=3|58=No"})
  void aRejectStopsTheProbingWithAWarning(String reject) {
    start(DAILY, SLOW);
    goLive();
    rig.advance(ofSeconds(2));
    peer.take();
    peer.send(reject);
    rig.advance(ofSeconds(44));

    assertThat(peer.take()).containsExactly("35=0");
    assertThat(state()).isEqualTo(LIVE);
    assertThat(rig.seen.status().warnings().toString()).contains("rejected a Test Request (No)");
    assertThat(venue.notes).isEmpty();
  }

  @Test
  void aVenueThatIgnoresProbesIsLeftAloneWithAWarning() {
    start(DAILY, SLOW);
    goLive();
    for (int heartbeat = 0; heartbeat < 3; heartbeat++) {
      rig.advance(ofSeconds(30));
      peer.send("35=0");
    }
    rig.advance(ofSeconds(29));

    assertThat(state()).isEqualTo(LIVE);
    assertThat(peer.take()).filteredOn(sent -> sent.startsWith(PROBE)).hasSize(2);
    assertThat(rig.seen.status().warnings().toString()).contains("does not answer");
  }

  @Test
  void aProbeThatWeGapFillIsSentAgain() {
    start(DAILY, SLOW);
    goLive();
    rig.advance(ofSeconds(2));
    peer.send("35=2|7=3|16=0");
    peer.take();
    rig.advance(ofSeconds(2));

    assertThat(peer.take()).containsExactly(PROBE + 1);
  }

  @Test
  void lateDataEndsLivenessAndAPromptAnswerShowsThatOnlyTheVenuesClockHadStepped() {
    start(DAILY, SLOW);
    goLive();
    peer.clockOffset = ofSeconds(-15);
    peer.idle(ofSeconds(1));
    assertThat(state()).isEqualTo(RECOVERING);

    for (int i = 0; i < 100; i++) {
      rig.advance(ofMillis(100));
      peer.send(peer.take().contains(PROBE) ? "35=0|112=probe" : "35=W|58=data");
    }
    assertThat(state()).isEqualTo(LIVE);
  }

  @Test
  void lateDataStaysLateWhileTheOneProbeIsUnanswered() {
    start(DAILY, SLOW);
    goLive();
    peer.clockOffset = ofSeconds(-15);
    peer.idle(ofSeconds(14));

    assertThat(state()).isEqualTo(RECOVERING);
    assertThat(peer.take()).containsExactly(PROBE);
  }

  @Test
  void bothTimesAreSettings() {
    start(DAILY, SLOW + ", silence-probe = 5s, silence-timeout = 500ms");
    goLive();
    rig.advance(ofMillis(5499));
    assertThat(state()).isEqualTo(LIVE);
    rig.advance(ofMillis(1));
    assertThat(state()).isEqualTo(RECOVERING);

    start(DAILY, SLOW + ", silence-probe = off");
    goLive();
    rig.advance(ofSeconds(46));
    assertThat(state()).isEqualTo(LIVE);
    assertThat(peer.take()).containsExactly("35=0", PROBE);
  }
}
