package dev.lonja.internal.meffgate;

import dev.lonja.internal.fix.BadMessage;
import dev.lonja.internal.fix.FixMessage;

/** Checks the counts of repeating groups, in messages that are not on the fast path. */
final class Groups {
  private Groups() {}

  /**
   * Throws {@link BadMessage} unless each group has as many entries as it says; then rewinds.
   *
   * @param tags in pairs: a group's count, and the first field of its entries
   */
  static void check(FixMessage message, int... tags) {
    long[] totals = new long[tags.length];
    message.rewind();
    while (message.next()) {
      for (int i = 0; i < tags.length; i++) {
        if (message.tag() == tags[i]) {
          totals[i] += i % 2 == 0 ? Math.min(message.number(), Integer.MAX_VALUE) : 1;
        }
      }
    }
    for (int i = 0; i < tags.length; i += 2) {
      FixMessage.checkCount(tags[i], totals[i], (int) totals[i + 1]);
    }
    message.rewind();
  }
}
