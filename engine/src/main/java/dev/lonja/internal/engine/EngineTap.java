package dev.lonja.internal.engine;

/**
 * Is told of each call to the engine before it runs. The same calls, with the same batches, publish
 * the same events. It must not block.
 */
public interface EngineTap {
  /** The calls. */
  enum Call {
    START,
    BATCH,
    TIME,
    WORK,
    PIN,
    RELEASE,
    RENEW
  }

  /** The feed is empty for a call that concerns none; the time of a batch is its own. */
  default void onCall(Call call, String feed, long nowNs) {}
}
