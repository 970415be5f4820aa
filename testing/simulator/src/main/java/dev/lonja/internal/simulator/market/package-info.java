/** The seeded markets that the venues show, and the record of what really happened in them. */
@NullMarked
package dev.lonja.internal.simulator.market;

import org.jspecify.annotations.NullMarked;
