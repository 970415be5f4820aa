/** The Java client of Lonja. Start at {@link dev.lonja.client.LonjaClient}. */
@NullMarked
package dev.lonja.client;

import org.jspecify.annotations.NullMarked;
