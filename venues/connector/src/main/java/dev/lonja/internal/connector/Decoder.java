package dev.lonja.internal.connector;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Turns recorded traffic into events, with no session: it sends nothing and asks for nothing. */
public interface Decoder {
  /**
   * What the user has said about a recording.
   *
   * @param market the MIC for ids, or null for the venue's usual one
   * @param instruments a file that names numbered instruments
   */
  record Options(@Nullable String market, @Nullable Path instruments) {}

  /**
   * Reads one whole message, in either direction, or one datagram.
   *
   * @param receivedNs when it was recorded, or {@code Times.NONE}
   */
  void decode(byte[] message, long receivedNs);

  /** The recording has ended: publishes whatever was waiting for a later message. */
  default void finish() {}
}
