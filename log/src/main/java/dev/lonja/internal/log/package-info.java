/** The one log of published events, its readers, and the last value of each kind of state. */
@NullMarked
package dev.lonja.internal.log;

import org.jspecify.annotations.NullMarked;
