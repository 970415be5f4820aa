/** Any venue that speaks plain FIX 4.2 and sends full snapshots. */
@NullMarked
package dev.lonja.internal.fix42;

import org.jspecify.annotations.NullMarked;
