/** Judges what a client was shown against what really happened. */
@NullMarked
package dev.lonja.internal.simulator.oracle;

import org.jspecify.annotations.NullMarked;
