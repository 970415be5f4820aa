package dev.lonja.internal.capture;

/** The packet that is being read, for those who see only its payload. */
interface Origin {
  Place place();

  /** When it was captured, or {@code Times.NONE}. */
  long timeNs();
}
