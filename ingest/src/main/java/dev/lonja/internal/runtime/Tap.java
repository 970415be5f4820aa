package dev.lonja.internal.runtime;

import dev.lonja.internal.engine.EngineTap;
import dev.lonja.internal.ingest.FeedTap;

/** Is told of everything that the feeds and the engine consume, in the order that they do. */
public interface Tap extends FeedTap, EngineTap {
  Tap NONE = new Tap() {};
}
