/** The actors that run the feeds, the engine and the hub on one event loop. */
@NullMarked
package dev.lonja.internal.runtime;

import org.jspecify.annotations.NullMarked;
