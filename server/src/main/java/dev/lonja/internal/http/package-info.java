/** The HTTP port, on a thread of its own. */
@NullMarked
package dev.lonja.internal.http;

import org.jspecify.annotations.NullMarked;
