package dev.lonja.internal.fanout;

import org.jspecify.annotations.Nullable;

/** The way out to one subscriber. Its loop calls it, so it must not block. */
public interface Outlet {
  /** Whether a frame would go out without piling up. When that turns true, tell the hub. */
  boolean isReady();

  void send(Frame frame);

  /** The loop on whose thread the outlet is to be called; null for the hub's thread. */
  default @Nullable SubscriberLoop loop() {
    return null;
  }

  /** The account that is charged for the stream. The outlet's owner closes it. */
  default MemoryBudget.Account account() {
    return MemoryBudget.unlimited();
  }

  /** Ends the stream. Nothing follows. */
  void fail(Refusal why);
}
