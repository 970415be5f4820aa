package dev.lonja.internal.simulator.wire;

/** What a venue does with one TCP connection. */
public interface Conversation {
  /** Bytes from the client, cut anywhere. */
  void received(byte[] bytes);

  /** The client's end has gone. */
  void disconnected();
}
