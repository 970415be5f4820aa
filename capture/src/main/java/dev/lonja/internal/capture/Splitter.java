package dev.lonja.internal.capture;

/** Cuts a stream of bytes into messages. */
interface Splitter {
  void accept(byte[] bytes, int from, int to);

  /** The stream ends, or has a hole here: a message that has begun will not be completed. */
  void finish();

  /** How far it has read. */
  Place place();
}
