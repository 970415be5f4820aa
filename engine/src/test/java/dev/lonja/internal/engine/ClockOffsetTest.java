package dev.lonja.internal.engine;

import static dev.lonja.internal.model.Times.MILLISECOND;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class ClockOffsetTest {
  @Test
  void oneWrongMatchRulesOutNoTrueTwin() {
    ClockOffset offset = new ClockOffset();
    LongStream.of(-100, -500, -840).forEach(ms -> offset.learn(ms * MILLISECOND));
    assertThat(offset.allows(-950 * MILLISECOND)).isTrue();
    assertThat(offset.allows(-1200 * MILLISECOND)).isFalse();
    offset.learn(1735 * MILLISECOND);
    assertThat(offset.allows(-950 * MILLISECOND)).isTrue();
  }
}
