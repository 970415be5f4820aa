/** MexDer's INTRA multicast: two lines, the catalog, and the TCP replay and snapshot services. */
@NullMarked
package dev.lonja.internal.simulator.intra;

import org.jspecify.annotations.NullMarked;
