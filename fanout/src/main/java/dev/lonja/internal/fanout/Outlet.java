package dev.lonja.internal.fanout;

/** The way out to one subscriber. The hub calls it on its own thread, so it must not block. */
public interface Outlet {
  /** Whether a frame would go out without piling up. When that turns true, tell the hub. */
  boolean isReady();

  void send(Frame frame);

  /** Ends the stream. Nothing follows. */
  void fail(Refusal why);
}
