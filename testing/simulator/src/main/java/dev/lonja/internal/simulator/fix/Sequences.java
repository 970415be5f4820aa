package dev.lonja.internal.simulator.fix;

import dev.lonja.internal.simulator.wire.Ring;
import org.jspecify.annotations.Nullable;

/** The numbers of both directions, and the latest messages sent, for resending. */
final class Sequences {
  private static final int KEPT = 10_000;

  /** A numbered message. Only those of the application are sent again. */
  record Sent(String type, String fields, long timeNs, boolean resendable) {}

  private final Ring<Sent> sent = new Ring<>(KEPT);
  private long nextIn = 1;

  long nextIn() {
    return nextIn;
  }

  void nextIn(long number) {
    nextIn = number;
  }

  long nextOut() {
    return sent.end() + 1;
  }

  /** Gives a message the next number. */
  long number(Sent message) {
    sent.add(message);
    return sent.end();
  }

  @Nullable Sent resendable(long number) {
    Sent message = number > sent.start() ? sent.get(number - 1) : null;
    return message != null && message.resendable() ? message : null;
  }

  void reset() {
    sent.clear();
    nextIn = 1;
  }
}
