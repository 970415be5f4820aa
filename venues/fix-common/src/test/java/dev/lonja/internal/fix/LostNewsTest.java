package dev.lonja.internal.fix;

import static dev.lonja.internal.fix.FixProtocol.Numbering.DAILY;
import static dev.lonja.internal.fix.FixProtocol.Numbering.RESET_ON_LOGON;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.Sizes;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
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
  void aFillIsAGap() {
    start(DAILY, ONE);
    goLive();
    long heardNs = rig.nowNs();
    rig.advance(ofSeconds(2));
    loseAndFill("35=0|112=probe");

    assertThat(gaps()).containsExactly(1L);
    assertThat(rig.seen.last(Gap.class).fromNs()).isEqualTo(heardNs);
  }

  @ParameterizedTest
  @CsvSource({"2s, 3", "off, 12"})
  void newsMayHaveTakenThePlaceOfAnAnswerOrAHeartbeatThatWasDue(String probe, int quietSeconds) {
    start(DAILY, ONE + ", silence-probe = " + probe);
    goLive();
    rig.advance(ofSeconds(quietSeconds));
    loseAndFill("35=W|58=next");
    assertThat(gaps()).containsExactly(1L);
  }

  @Test
  void newsMayHaveTakenThePlaceOfALogout() {
    start(DAILY, ONE);
    goLive();
    peer.link().drop();
    peer.nextSequence += 2;
    peer.logOn();
    peer.resend(3, "35=W|58=three");
    peer.resend(4, "35=4|123=Y|36=5");
    assertThat(gaps()).containsExactly(1L);
  }

  @Test
  void aBreakWhoseMessagesAreAllResentIsNoGap() {
    start(DAILY, ONE);
    goLive();
    peer.link().drop();
    peer.nextSequence++;
    peer.logOn();
    peer.resend(3, "35=B|58=three");
    assertThat(gaps()).isEmpty();
  }

  @ParameterizedTest
  @EnumSource(FixProtocol.Numbering.class)
  void aBreakAfterWhichTheNumbersStartAgainIsAGap(FixProtocol.Numbering numbering) {
    start(numbering, ONE);
    goLive();
    long heardNs = rig.nowNs();
    peer.link().drop();
    rig.advance(ofSeconds(1));
    peer.nextSequence = 1;
    peer.logOn();
    long backNs = rig.nowNs();

    assertThat(gaps()).containsExactly(Sizes.NONE);
    assertThat(rig.seen.last(Gap.class))
        .extracting(Gap::fromNs, Gap::toNs)
        .containsExactly(heardNs, backNs);
  }

  @Test
  void aResetOnALiveLinkIsNoBreak() {
    start(RESET_ON_LOGON, ONE);
    goLive();
    peer.nextSequence = 1;
    peer.send("35=A|98=0|108=10|141=Y");
    assertThat(gaps()).isEmpty();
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
    assertThat(gaps()).containsExactly(Sizes.NONE);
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
    assertThat(gaps()).containsExactly(onTheLiveLink ? 2 : Sizes.NONE);
  }
}
