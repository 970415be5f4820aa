package dev.lonja.internal.connector;

/** What no feed may exceed, so that no venue can make Lonja grow without end. */
public final class Limits {
  /** Instruments of one feed. Messages about more are refused. */
  public static final int INSTRUMENTS = 200_000;

  /** Bytes in one message. */
  public static final int MESSAGE_BYTES = 64 * 1024;

  private Limits() {}
}
