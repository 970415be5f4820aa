/** The client: subscribers that cost as little as they can. */
@NullMarked
package dev.lonja.internal.bench.desk;

import org.jspecify.annotations.NullMarked;
