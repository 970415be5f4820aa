/** Consolidation: the feeds' events in, one view of each instrument out. A plain state machine. */
@NullMarked
package dev.lonja.internal.engine;

import org.jspecify.annotations.NullMarked;
