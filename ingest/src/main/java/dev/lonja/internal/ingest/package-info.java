/** The real world around a feed: its actor, sockets, clock and stored state. */
@NullMarked
package dev.lonja.internal.ingest;

import org.jspecify.annotations.NullMarked;
