package dev.lonja.internal.ingest;

import static dev.lonja.internal.model.Times.MILLISECOND;
import static dev.lonja.internal.model.Times.MINUTE;
import static dev.lonja.internal.model.Times.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.connector.LogonSpacing;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.testkit.FeedRig;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class SpacedLogonsTest {
  private static final LogonSpacing MEMBER = new LogonSpacing("A", Duration.ofMinutes(1));
  private static final long START_NS = Times.of(FeedRig.START) + 123;

  private final SpacedLogons logons = new SpacedLogons();

  @Test
  void aSecondFeedWaitsForAMinuteFromTheAnswerAndAnotherMemberDoesNot() {
    assertThat(ask("futures", START_NS)).isEqualTo(START_NS);
    assertThat(ask("options", START_NS)).isEqualTo(START_NS + 250 * MILLISECOND);
    logons.onAnswered("futures", START_NS + SECOND);

    long turnNs = ask("options", START_NS + 2 * SECOND);
    assertThat(turnNs).isEqualTo(START_NS + SECOND + MINUTE);
    assertThat(logons.ask(new LogonSpacing("B", MEMBER.least()), "other", "other", START_NS))
        .isEqualTo(START_NS);
    assertThat(ask("options", turnNs)).isEqualTo(turnNs);
  }

  @Test
  void aLinkThatSentNoLogonDelaysNobody() {
    ask("futures", START_NS);
    logons.onEnded("futures");

    assertThat(ask("options", START_NS)).isEqualTo(START_NS);
  }

  @Test
  void aFeedThatIsAlwaysRefusedCannotTakeTheTurnOfOneThatWaitsUnlessThatOneHasGone() {
    ask("refused", START_NS);
    logons.onAnswered("refused", START_NS);
    long turnNs = ask("options", START_NS);

    assertThat(ask("refused", turnNs)).isGreaterThan(turnNs);
    assertThat(ask("refused", turnNs + 3 * SECOND)).isEqualTo(turnNs + 3 * SECOND);
  }

  private long ask(String feed, long nowNs) {
    return logons.ask(MEMBER, feed, feed, nowNs);
  }
}
