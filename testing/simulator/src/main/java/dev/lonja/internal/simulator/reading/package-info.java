/** The questions that the specifications leave open, and the answers that a simulation plays. */
@NullMarked
package dev.lonja.internal.simulator.reading;

import org.jspecify.annotations.NullMarked;
