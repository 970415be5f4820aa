/** The web console. Its routes and messages are private to its own page. */
@NullMarked
package dev.lonja.internal.console;

import org.jspecify.annotations.NullMarked;
