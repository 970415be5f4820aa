/** The configuration of a server, and the wiring of its parts. */
@NullMarked
package dev.lonja.internal.server;

import org.jspecify.annotations.NullMarked;
