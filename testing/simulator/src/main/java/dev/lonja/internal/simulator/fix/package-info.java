/** The acceptor's side of a FIX session, shared by the simulated FIX venues. */
@NullMarked
package dev.lonja.internal.simulator.fix;

import org.jspecify.annotations.NullMarked;
