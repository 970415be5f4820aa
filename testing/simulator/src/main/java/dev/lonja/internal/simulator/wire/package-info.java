/** What a simulated venue needs from the world: the time, byte streams and datagrams. */
@NullMarked
package dev.lonja.internal.simulator.wire;

import org.jspecify.annotations.NullMarked;
