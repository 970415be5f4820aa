package dev.lonja.internal.simulator.wire;

/** Where INTRA's packets go. */
@FunctionalInterface
public interface Datagrams {
  /** Sends one packet. The array is not changed afterwards. */
  void send(Channel channel, byte[] packet);
}
