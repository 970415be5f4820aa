package dev.lonja.internal.simulator.market;

import dev.lonja.internal.simulator.wire.Ring;
import java.util.OptionalLong;

/** The latest states of one book, as digests, numbered from 0. */
final class BookHistory {
  private record State(long digest, long sinceNs) {}

  private final Ring<State> states;

  BookHistory(int capacity) {
    states = new Ring<>(capacity);
  }

  void add(Book book, long nowNs) {
    states.add(new State(book.digest(), nowNs));
  }

  long version() {
    return states.end() - 1;
  }

  OptionalLong find(Book book, long notBefore) {
    long digest = book.digest();
    for (long version = Math.max(notBefore, states.start()); version < states.end(); version++) {
      if (states.get(version).digest() == digest) {
        return OptionalLong.of(version);
      }
    }
    return OptionalLong.empty();
  }

  /** When a version that is still held began. */
  long sinceNs(long version) {
    return states.get(Math.max(version, states.start())).sinceNs();
  }

  /** The last version that began at or before a time, or the oldest held. */
  long versionAt(long timeNs) {
    long version = version();
    while (version > states.start() && states.get(version).sinceNs() > timeNs) {
      version--;
    }
    return version;
  }
}
