package dev.lonja.internal.runtime;

import dev.lonja.internal.engine.Engine;
import dev.lonja.internal.fanout.Hub;

/** What a request may touch while the consolidator runs it, and the time. Never keep one. */
public record Core(Engine engine, Hub hub, long nowNs) {}
