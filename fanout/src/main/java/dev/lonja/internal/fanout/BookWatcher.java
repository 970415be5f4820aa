package dev.lonja.internal.fanout;

import org.jspecify.annotations.Nullable;

/** Is told when a book begins, ends, or changes its state or source: never of a mere new price. */
public interface BookWatcher {
  /**
   * Called on the hub's thread, so it must not block.
   *
   * @param before null if the instrument had no book
   * @param after null if the instrument has ended
   */
  void onChange(@Nullable Entry before, @Nullable Entry after);
}
