package dev.lonja.internal.engine;

import dev.lonja.internal.feed.Batch;
import dev.lonja.internal.log.Publisher;
import org.jspecify.annotations.Nullable;

/**
 * Fetches the books of a batch from memory before they are handled, and changes nothing. Handled
 * one by one, each update waits for a dozen cache misses in turn. These loops have many misses
 * under way at once, but only while the loops stay this short.
 */
final class Lookahead {
  /** What more items need would no longer be in the nearest cache when their turn came. */
  static final int ITEMS = 16;

  private final @Nullable ConsolidatedInstrument[] found = new ConsolidatedInstrument[ITEMS];

  @SuppressWarnings("UnusedVariable") // Loads whose results went nowhere would be compiled away.
  private int touched;

  void fetch(Batch batch, int from, ConsolidatedInstruments instruments, Publisher out) {
    int count = Math.min(ITEMS, batch.size() - from);
    int sum = 0;
    for (int i = 0; i < count; i++) {
      Batch.Item item = batch.get(from + i);
      found[i] = item.event() == null ? instruments.find(item.instrument()) : null;
    }
    for (int i = 0; i < count; i++) {
      ConsolidatedInstrument instrument = found[i];
      sum += instrument == null ? 0 : instrument.touch();
    }
    for (int i = 0; i < count; i++) {
      ConsolidatedInstrument instrument = found[i];
      sum += instrument == null ? 0 : out.touchBook(instrument.id);
    }
    touched = sum;
  }
}
