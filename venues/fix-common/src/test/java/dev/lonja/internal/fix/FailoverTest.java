package dev.lonja.internal.fix;

import static dev.lonja.internal.fix.FixProtocol.Numbering.DAILY;
import static dev.lonja.internal.fix.FixProtocol.Numbering.PER_CONNECTION;
import static dev.lonja.internal.model.FeedStatus.State.DOWN;
import static dev.lonja.internal.model.FeedStatus.State.LIVE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lonja.internal.connector.FeedCommand;
import dev.lonja.internal.feed.FeedInput;
import dev.lonja.internal.fix.testkit.Fix;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Times;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import quickfix.Session;

class FailoverTest extends SessionFixture {
  @ParameterizedTest
  @ValueSource(strings = {"refuses", "hangs", "closes", "is silent", "logs out", "has no data"})
  void aBadEndpointLeadsToTheNext(String fault) {
    start(PER_CONNECTION, TWO);
    switch (fault) {
      case "refuses" -> peer.awaitLink().drop();
      case "hangs" -> peer.awaitLink();
      case "closes" -> peer.awaitLink().accept().drop();
      case "is silent" -> peer.accept();
      case "logs out" -> refuseLogon("Invalid password");
      default -> {
        peer.logOn();
        peer.idle(Duration.ofSeconds(10));
      }
    }
    goLive();
    assertThat(state()).isEqualTo(LIVE);
    assertThat(rig.seen.status().endpoint()).isEqualTo("127.0.0.1:2");
    assertThat(rig.links()).hasSize(2);
  }

  @Test
  void theTwentiethLostGatewayIsReplacedAtOnceLikeTheFirst() {
    start(PER_CONNECTION, TWO);
    goLive();
    for (int i = 0; i < 20; i++) {
      peer.idle(Duration.ofSeconds(2));
      long lostNs = rig.nowNs();
      peer.link().drop();
      assertThat(state()).isEqualTo(DOWN);
      goLive();
      assertThat(rig.nowNs()).isEqualTo(lostNs);
    }
    assertThat(Session.numSessions()).isZero();
  }

  @Test
  void aVenueThatDropsUsRightAfterItsDataIsNotHammered() {
    start(PER_CONNECTION, ONE);
    long startNs = rig.nowNs();
    for (int i = 0; i < 20; i++) {
      goLive();
      peer.link().drop();
    }
    assertThat(rig.nowNs() - startNs).isGreaterThan(30 * Times.SECOND);
  }

  @Test
  void refusedLogonsMeetGrowingPausesAndFewStatuses() {
    start(PER_CONNECTION, ONE);
    List<Long> pauses = pausesAfter("Market not available", 7);
    assertThat(pauses).isSorted().startsWith(1L);
    assertThat(pauses.get(5)).isGreaterThanOrEqualTo(32);
    assertThat(rig.seen.all(FeedStatus.class)).hasSize(2);
    assertThat(reason()).isEqualTo("the venue refused the logon: Market not available");
    goLive();
    assertThat(state()).isEqualTo(LIVE);
  }

  @Test
  void aRefusedPasswordIsTriedOnTheOtherEndpointAndThenSeldomUnlessAnOperatorAsks() {
    start(PER_CONNECTION, TWO);
    List<Long> pauses = pausesAfter("Invalid password s3cr3tPw", 4);
    assertThat(pauses.get(0)).isZero();
    assertThat(pauses.get(1)).isGreaterThanOrEqualTo(300);
    assertThat(pauses.get(2)).isGreaterThanOrEqualTo(600);
    assertThat(rig.seen.events.toString()).contains("Invalid password").doesNotContain("s3cr3tPw");
    rig.command(FeedCommand.of(FeedCommand.Action.RECONNECT));
    assertThat(rig.lastLink().isOpen()).isTrue();
  }

  @ParameterizedTest
  @ValueSource(strings = {"Logon blocked", "Logon bloqueado", "Usuario bloqueado: espere 1 minuto"})
  void aLogonThatCameTooSoonIsTriedAgainAfterTheSpacingWithTheNextNumber(String text) {
    start(new FixProtocol("FIX.4.4", DAILY, Duration.ofSeconds(60)), ONE);
    long firstNs = rig.nowNs();
    refuseLogon(text);

    assertThat(Fix.field(peer.accept(), 34)).isEqualTo("2");
    assertThat(rig.nowNs() - firstNs).isEqualTo(60 * Times.SECOND);
  }

  @ParameterizedTest
  @ValueSource(strings = {"User is locked", "Account blocked", "Usuario bloqueado"})
  void aLockedUserMeetsThePasswordPause(String text) {
    start(DAILY, ONE);

    assertThat(pausesAfter(text, 2).get(0)).isGreaterThanOrEqualTo(300);
  }

  @Test
  void aFeedThatIsToldToAwaitItsTurnSaysSoAndKeepsItsEndpoint() {
    start(new FixProtocol("FIX.4.4", DAILY, Duration.ofSeconds(60)), TWO);
    long turnNs = rig.nowNs() + 45 * Times.SECOND;
    peer.awaitLink();
    rig.input(new FeedInput.PutOff(1, turnNs));
    assertThat(state()).isEqualTo(FeedStatus.State.CONNECTING);
    assertThat(reason()).contains("another feed of this member");

    goLive();
    assertThat(rig.nowNs()).isEqualTo(turnNs);
    assertThat(rig.seen.status().endpoint()).isEqualTo("127.0.0.1:1");
  }

  @Test
  void logonsKeepTheirSpacingAcrossEndpointsAndCrashes() {
    start(new FixProtocol("FIX.4.4", DAILY, Duration.ofSeconds(60)), TWO);
    long firstNs = rig.nowNs();
    goLive();
    peer.link().drop();
    goLive();
    assertThat(rig.nowNs() - firstNs).isEqualTo(60 * Times.SECOND);
    rig.start();
    assertThat(reason()).contains("logon-spacing");
    goLive();
    assertThat(rig.nowNs() - firstNs).isEqualTo(120 * Times.SECOND);
  }

  @Test
  void marketDataAloneKeepsTheSessionAliveAndWeSendHeartbeatsOnTheVirtualClock() {
    start(DAILY, ONE);
    goLive();
    for (int second = 0; second < 60; second++) {
      rig.advance(Duration.ofSeconds(1));
      peer.send("35=W|58=data");
    }
    List<String> sent = peer.takeWhole();
    assertThat(sent).map(Fix::body).hasSize(6).containsOnly("35=0");
    assertThat(Fix.field(sent.get(0), 52)).isEqualTo("20270112-15:00:10.000");
    assertThat(state()).isEqualTo(LIVE);
  }

  @Test
  void silenceBringsATestRequestAndThenTheNextEndpoint() {
    start(DAILY, TWO);
    goLive();
    rig.advance(Duration.ofSeconds(17));
    assertThat(peer.take()).containsExactly("35=1|112=probe", "35=0");
    rig.advance(Duration.ofSeconds(8));
    assertThat(reason()).isEqualTo("the venue has stopped sending heartbeats");
    assertThat(rig.lastLink().endpoint.port()).isEqualTo(2);
  }

  @Test
  void theVenuesLogoutIsAnsweredOnceAndItsTextShown() {
    start(DAILY, ONE);
    goLive();
    peer.send("35=5|58=End of day");
    assertThat(peer.take()).containsExactly("35=5");
    assertThat(reason()).isEqualTo("the venue logged us out: End of day");
  }

  @Test
  void settingsThatFixCannotCarryAreRefusedByName() {
    assertThatThrownBy(() -> start(DAILY, ONE + ", heartbeat = 1500ms"))
        .hasMessageContaining("heartbeat: FIX counts it in whole seconds");
    assertThatThrownBy(() -> start(DAILY, ONE + ", password = \"p\u20acss\""))
        .hasMessageContaining("password: FIX can carry only Latin-1")
        .hasMessageNotContaining("\u20ac");
  }

  private void refuseLogon(String text) {
    peer.accept();
    peer.send("35=5|58=" + text);
  }

  /** The whole seconds between refused logons. */
  private List<Long> pausesAfter(String refusal, int attempts) {
    List<Long> pauses = new ArrayList<>();
    refuseLogon(refusal);
    while (pauses.size() < attempts - 1) {
      long beforeNs = rig.nowNs();
      refuseLogon(refusal);
      pauses.add((rig.nowNs() - beforeNs) / Times.SECOND);
    }
    return pauses;
  }
}
