package dev.lonja.internal.fanout;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;

class MemoryBudgetTest {
  private final MemoryBudget budget = new MemoryBudget(9000);

  @Test
  void aCallerAloneGetsMostAndLeavesRoomForEachNextOne() {
    assertThat(fill(budget.open("first"))).isEqualTo(6000);
    assertThat(fill(budget.open("first"))).isZero();
    assertThat(fill(budget.open("second"))).isEqualTo(2000);
    assertThat(fill(budget.open("third"))).isEqualTo(660);
  }

  @Test
  void aCallThatHasEndedHoldsNothingAndGetsNothing() {
    MemoryBudget.Account ended = budget.open("desk");
    MemoryBudget.Account open = budget.open("desk");
    ended.take(5000, "a stream");
    open.take(100, "a stream");
    assertThat(open.hasRoomToSpare()).isFalse();

    ended.close();
    ended.close();
    ended.release(5000);
    ended.add(70);

    assertThat(budget.usedBytes()).isEqualTo(100);
    assertThat(open.hasRoomToSpare()).isTrue();
    assertThatThrownBy(() -> ended.take(1, "a stream")).hasMessage("the call has ended");
    assertThat(fill(budget.open("desk"))).isEqualTo(5900);
  }

  private static long fill(MemoryBudget.Account account) {
    for (long taken = 0; ; taken += 10) {
      try {
        account.take(10, "a stream");
      } catch (Refusal refusal) {
        assertThat(refusal.kind()).isEqualTo(Refusal.Kind.LIMIT);
        return taken;
      }
    }
  }
}
