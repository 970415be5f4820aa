package dev.lonja.internal.capture;

import java.io.IOException;

/** A file's own structure is broken, so that the next record cannot be found. */
final class DamagedFileException extends IOException {
  DamagedFileException(String message) {
    super(message);
  }
}
