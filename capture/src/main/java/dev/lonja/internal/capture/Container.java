package dev.lonja.internal.capture;

import java.io.IOException;

/** One file format. */
interface Container {
  /** Reads to the end, or until the file itself proves damaged. */
  void read() throws IOException;

  /** How far it has read. */
  Place place();

  /** Gives up whatever still waits for more of the file. */
  void finish();
}
