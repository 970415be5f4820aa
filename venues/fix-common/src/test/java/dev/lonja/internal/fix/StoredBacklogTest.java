package dev.lonja.internal.fix;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.testkit.Recording;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;

class StoredBacklogTest {
  private static final int NEXT = 100;

  private final Random random = new Random(20270112);

  @Test
  void theMissingNumbersAreThoseOfAPlainSetThroughAnyChangesAndRestarts() {
    Backlog backlog = new Backlog(new Recording(), unused -> {});
    BitSet expected = new BitSet();
    for (int step = 0; step < 5000; step++) {
      int first = 1 + random.nextInt(NEXT - 10);
      int end = first + random.nextInt(8);
      if (random.nextBoolean()) {
        backlog.add(first, end);
        expected.set(first, end);
      } else {
        assertThat(backlog.fill(first, end)).isEqualTo(!expected.get(first, end).isEmpty());
        expected.clear(first, end);
      }
      Map<String, String> disk = new HashMap<>();
      backlog.save(disk, NEXT);
      backlog = new Backlog(new Recording(), unused -> {});

      assertThat(backlog.load(disk, expected.isEmpty() ? NEXT : expected.nextSetBit(0)))
          .isEqualTo(NEXT);
    }
  }

  @Test
  void damagedStateNeverMovesTheResumePointPastTheStoredNumber() {
    String alphabet = "0123456789999-,@x";
    for (int round = 0; round < 2000; round++) {
      StringBuilder text = new StringBuilder();
      random
          .ints(random.nextInt(60), 0, alphabet.length())
          .map(alphabet::charAt)
          .forEach(text::appendCodePoint);
      Map<String, String> disk = new HashMap<>();
      new Backlog(new Recording(), unused -> {}).save(disk, NEXT);
      disk.replaceAll((key, value) -> text.toString());
      Backlog backlog = new Backlog(new Recording(), unused -> {});
      long next = backlog.load(disk, NEXT);

      assertThat(backlog.isEmpty() ? next : backlog.first()).isEqualTo(NEXT);
    }
  }
}
