package dev.lonja.internal.support;

import java.io.IOException;

/**
 * Writes one feed's traffic. It is also given a little that came before its range, to learn from.
 */
interface TrafficWriter {
  void onOpened(int link);

  void onBytes(int link, boolean sent, byte[] bytes, long timeNs) throws IOException;

  default void onClosed(int link, long timeNs) throws IOException {}
}
