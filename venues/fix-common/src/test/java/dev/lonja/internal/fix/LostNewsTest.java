package dev.lonja.internal.fix;

import static dev.lonja.internal.fix.FixProtocol.Numbering.DAILY;
import static dev.lonja.internal.fix.FixProtocol.Numbering.RESET_ON_LOGON;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.model.Gap;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Numbers that will never come, and may have been News. */
class LostNewsTest extends SessionFixture {
  /** How many messages each gap says were lost. */
  private List<Long> gaps() {
    peer.idle(ofSeconds(2));
    assertThat(rig.seen.all(Gap.class)).noneMatch(Gap::concernsTrades);
    return rig.seen.all(Gap.class).stream().map(Gap::missedEvents).toList();
  }

  /** Loses the next message, shows that with another, and fills the number. */
  private void loseAndFill(String shownBy) {
    long lost = peer.nextSequence++;
    peer.send(shownBy);
    peer.resend(lost, "35=4|123=Y|36=" + (lost + 1));
  }

  @Test
  void aFillOverAMessageThatTheSessionCannotExplainIsAGap() {
    start(DAILY, ONE);
    goLive();
    long heardNs = rig.nowNs();
    rig.advance(ofSeconds(2));
    loseAndFill("35=0|112=probe");

    assertThat(gaps()).containsExactly(1L);
    assertThat(rig.seen.last(Gap.class).fromNs()).isEqualTo(heardNs);
  }

  @Test
  void aFillOverTheAnswerToAProbeIsNone() {
    start(DAILY, ONE);
    goLive();
    rig.advance(ofSeconds(3));
    loseAndFill("35=W|58=next");
    assertThat(gaps()).isEmpty();

    loseAndFill("35=W|58=next");
    assertThat(gaps()).containsExactly(1L);
  }

  @Test
  void norIsAFillOverAHeartbeatThatWasDue() {
    start(DAILY, ONE + ", silence-probe = off");
    goLive();
    rig.advance(ofSeconds(12));
    loseAndFill("35=W|58=next");
    assertThat(gaps()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2})
  void afterABreakOnlyALogoutIsExplained(long filled) {
    start(DAILY, ONE);
    goLive();
    peer.link().drop();
    peer.nextSequence += 1 + filled;
    peer.logOn();
    peer.resend(3, "35=W|58=three");
    peer.resend(4, "35=4|123=Y|36=" + (4 + filled));

    assertThat(gaps()).isEqualTo(filled == 1 ? List.of() : List.of(filled));
  }

  @Test
  void notEvenThatIfTheLogoutHadCome() {
    start(DAILY, ONE);
    goLive();
    peer.send("35=5");
    peer.nextSequence++;
    peer.logOn();
    peer.resend(4, "35=4|123=Y|36=5");
    assertThat(gaps()).containsExactly(1L);
  }

  @Test
  void whatCameBeforeTheFirstLogonEverIsNotOwed() {
    start(DAILY, ONE);
    peer.nextSequence = 500;
    peer.logOn();
    peer.resend(1, "35=4|123=Y|36=500");
    assertThat(gaps()).isEmpty();
  }

  @Test
  void aBacklogThatNewNumbersCutOffIsAGap() {
    start(DAILY, ONE);
    goLive();
    peer.link().drop();
    peer.nextSequence += 3;
    peer.logOn();
    peer.link().drop();
    peer.nextSequence = 1;
    peer.logOn();
    assertThat(gaps()).containsExactly(3L);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void soIsAMissingMessageAndTheNewsThatWasHeldBehindIt(boolean onTheLiveLink) {
    start(RESET_ON_LOGON, ONE);
    goLive();
    peer.nextSequence++;
    peer.send("35=W|58=held");
    peer.send("35=B|58=held");
    peer.nextSequence = 1;
    if (onTheLiveLink) {
      peer.send("35=A|98=0|108=10|141=Y");
    } else {
      peer.link().drop();
      peer.logOn();
    }
    assertThat(gaps()).containsExactly(2L);
  }
}
