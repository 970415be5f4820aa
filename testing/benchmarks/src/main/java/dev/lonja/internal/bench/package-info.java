/** What {@code lonja bench} does: starts the processes, measures them and writes the table. */
@NullMarked
package dev.lonja.internal.bench;

import org.jspecify.annotations.NullMarked;
