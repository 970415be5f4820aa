/** The servers that Lonja is compared with. */
@NullMarked
package dev.lonja.internal.bench.rival;

import org.jspecify.annotations.NullMarked;
