/** The load: one seeded market, its bytes in each protocol, and the process that sends them. */
@NullMarked
package dev.lonja.internal.bench.load;

import org.jspecify.annotations.NullMarked;
