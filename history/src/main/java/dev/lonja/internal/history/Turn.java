package dev.lonja.internal.history;

import dev.lonja.internal.runtime.CpuShare;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/**
 * What one short turn of reading gives. Between turns, other calls have the thread.
 *
 * @param pause what the next turn must wait for
 */
record Turn<T>(List<T> items, CompletionStage<?> pause, boolean isLast) {
  /** How many steps of a {@link Playback} a turn may take, which is a few milliseconds' work. */
  static final int STEPS = 4096;

  private static final CompletionStage<?> NO_PAUSE = CompletableFuture.completedFuture(true);

  static <T> Turn<T> of(List<T> items) {
    return new Turn<>(items, NO_PAUSE, false);
  }

  static <T> Turn<T> last(List<T> items) {
    return new Turn<>(items, NO_PAUSE, true);
  }

  static <T> Turn<T> waitingFor(CompletionStage<?> pause) {
    return new Turn<>(List.of(), pause, false);
  }

  /** Takes a turn, and has the next wait until the share has made up for all turns so far. */
  static <T> Turn<T> within(CpuShare cpu, Supplier<Turn<T>> work) {
    long startNs = CpuShare.threadNs();
    Turn<T> turn = work.get();
    cpu.spendSince(startNs);
    long restNs = cpu.restNs();
    if (restNs <= 0) {
      return turn;
    }
    CompletionStage<?> rest =
        new CompletableFuture<>().completeOnTimeout(true, restNs, TimeUnit.NANOSECONDS);
    return new Turn<>(turn.items, turn.pause.thenCompose(over -> rest), turn.isLast);
  }

  /** Takes the steps of one turn, and says whether the last of them has said false. */
  static boolean finishes(BooleanSupplier step) {
    for (int i = 0; i < STEPS; i++) {
      if (!step.getAsBoolean()) {
        return true;
      }
    }
    return false;
  }
}
