package dev.lonja.internal.bench.load;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;

/** The venue's way to the server. */
interface Line extends Closeable {
  /** The TCP port that the venue listens on, or 0. */
  int port();

  /** Does what must come before the first snapshot. */
  default void begin() throws IOException {}

  /** Does what must follow it. */
  default void afterSnapshot() throws IOException {}

  void send(ByteBuffer bytes) throws IOException;
}
