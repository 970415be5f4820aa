/** The drill: faults injected into simulated venues, and a client judged against their truth. */
@NullMarked
package dev.lonja.internal.drill;

import org.jspecify.annotations.NullMarked;
