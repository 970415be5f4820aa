package dev.lonja.internal.journal;

import java.util.function.BooleanSupplier;

/**
 * Lets other threads have the writer's core between pieces of its work. A block takes milliseconds
 * to make, and the scheduler would keep a live thread that wakes on that core waiting for most of
 * them. A low priority could starve the writer and so leave a hole; this stops once it is pressed.
 * One thread owns it.
 */
final class Courtesy {
  /** This many entries or inputs take some tens of microseconds. */
  private static final int STEPS = 64;

  /** Whether more work waits for the writer, or somebody for its result. */
  private final BooleanSupplier pressed;

  private int steps;

  Courtesy(BooleanSupplier pressed) {
    this.pressed = pressed;
  }

  /** Call it after each entry or input. */
  void step() {
    if (++steps == STEPS) {
      giveWay();
    }
  }

  /** Call it after a longer piece of work. */
  @SuppressWarnings("ThreadPriorityCheck")
  void giveWay() {
    steps = 0;
    if (!pressed.getAsBoolean()) {
      Thread.yield();
    }
  }
}
