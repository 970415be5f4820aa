package dev.lonja.internal.cluster;

import dev.lonja.internal.cluster.wire.Wire;
import dev.lonja.internal.model.Event;
import java.util.List;

/**
 * One message between nodes. A frame's events ride beside its envelope as the model's own objects,
 * so that they are encoded and decoded on the transport's threads and not on the event loop.
 */
record Message(Wire.Envelope envelope, List<Event> events) {
  /** This release's version of the protocol. */
  static final int VERSION = 2;

  /** The oldest version that this release can work with. Version 1 has no recaps of trades. */
  static final int OLDEST_READER = 2;

  /** Whether this release and the sender's release understand each other. */
  static boolean isReadable(Wire.Envelope envelope) {
    return envelope.getOldestReader() <= VERSION && envelope.getVersion() >= OLDEST_READER;
  }
}
