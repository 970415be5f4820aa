package dev.lonja.internal.bench.load;

import java.nio.ByteBuffer;

/** Gathers a market's messages into what one datagram or one write carries. */
public interface Wire {
  /** Sets the time that the next messages bear. */
  void setTime(long epochMs);

  /** What comes before an instrument's first book, where the protocol has that. */
  void define(int instrument);

  /** Both sides of a book. */
  void wholeBook(int instrument);

  /** The one message that tells of a change to this side. */
  void book(int instrument, int side);

  /** Whether another change of this book, written now, would leave Lonja in the same event. */
  default boolean wouldMerge(int instrument) {
    return false;
  }

  void trade(int instrument, int priceCents, int size);

  /** Whether there may be no room for more. */
  boolean isFull();

  /** What has been written since the last call, valid until more is. */
  ByteBuffer take();

  /** As {@link #take}, but a copy. */
  default byte[] takeBytes() {
    ByteBuffer taken = take();
    byte[] bytes = new byte[taken.remaining()];
    taken.get(bytes);
    return bytes;
  }
}
