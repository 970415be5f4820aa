package dev.lonja.internal.connector;

import static dev.lonja.internal.model.Times.MILLISECOND;
import static dev.lonja.internal.model.Times.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.model.Times;
import dev.lonja.internal.testkit.FeedRig;
import dev.lonja.internal.testkit.Recording;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class RequestBudgetTest {
  private static final long START_NS = Times.of(FeedRig.START);

  private final RequestBudget budget = new RequestBudget(new Recording());
  private final List<Object> sent = new ArrayList<>();

  @Test
  void aRequestThatIsWantedAllTheTimeMeetsPausesThatDoubleUpToAMinute() {
    for (long passedMs = 0; passedMs < 200_000; passedMs += 100) {
      long nowNs = START_NS + passedMs * MILLISECOND;
      long second = passedMs / 1000;
      budget.submit("snapshot", () -> sent.add(second), nowNs);
      budget.runDue(nowNs);
    }

    assertThat(sent).containsExactly(0L, 1L, 3L, 7L, 15L, 31L, 63L, 123L, 183L);
  }

  @Test
  void aSubjectThatWasLeftAloneStartsAfreshAndDelaysNoOther() {
    submit("a", START_NS);
    submit("a", START_NS + SECOND);
    assertThat(submit("a", START_NS + 2 * SECOND)).isFalse();
    assertThat(submit("b", START_NS + 2 * SECOND)).isTrue();
    budget.cancel("a");
    assertThat(budget.dueNs()).isEqualTo(Times.NEVER);

    assertThat(submit("a", START_NS + 20 * SECOND)).isTrue();
    assertThat(submit("a", START_NS + 21 * SECOND)).isTrue();
  }

  @Test
  void manySubjectsShareOneRateAndKeepTheirOrder() {
    IntStream.range(0, 700).forEach(subject -> submit(subject, START_NS));
    assertThat(sent).hasSize(500);
    budget.runDue(START_NS + SECOND);
    assertThat(sent).hasSize(600);

    assertThat(budget.runDue(START_NS + 2 * SECOND)).isEqualTo(Times.NEVER);
    assertThat(sent).isEqualTo(IntStream.range(0, 700).boxed().toList());
  }

  @Test
  void aRequestMayAskForItselfAgain() {
    budget.submit("a", () -> submit("a", START_NS), START_NS);
    assertThat(sent).isEmpty();

    budget.runDue(START_NS + SECOND);
    assertThat(sent).containsExactly("a");
  }

  private boolean submit(Object subject, long nowNs) {
    return budget.submit(subject, () -> sent.add(subject), nowNs);
  }
}
