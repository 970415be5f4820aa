package dev.lonja.internal.cluster;

import dev.lonja.internal.cluster.wire.Wire;
import dev.lonja.internal.model.Event;
import java.util.List;

/**
 * One message between nodes. A frame's events ride beside its envelope as the model's own objects,
 * so that they are encoded and decoded on the transport's threads and not on the event loop.
 */
record Message(Wire.Envelope envelope, List<Event> events) {
  /** This release's version of the protocol, and the oldest that can read what it sends. */
  static final int VERSION = 1;

  static final int OLDEST_READER = 1;
}
