/**
 * Simulated venues: {@link dev.lonja.internal.simulator.Simulation} runs them on sockets, and
 * {@link dev.lonja.internal.simulator.Venues} on any clock and any links.
 */
@NullMarked
package dev.lonja.internal.simulator;

import org.jspecify.annotations.NullMarked;
