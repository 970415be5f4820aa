/** A broker that sends full snapshots in plain FIX 4.2. */
@NullMarked
package dev.lonja.internal.simulator.fix42;

import org.jspecify.annotations.NullMarked;
