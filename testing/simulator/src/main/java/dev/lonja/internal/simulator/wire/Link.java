package dev.lonja.internal.simulator.wire;

/** The venue's end of one TCP connection. No call blocks, or calls back into the venue. */
public interface Link {
  /** Queues bytes for the client. The array is not used again by the venue. */
  void send(byte[] bytes);

  /** Closes once what is queued has been delivered. */
  void close();

  /** Closes at once, as a dying process does: what is queued is lost. */
  void abort();
}
