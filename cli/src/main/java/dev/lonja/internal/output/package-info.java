/** The forms in which commands print events: JSON lines, and text for people. */
@NullMarked
package dev.lonja.internal.output;

import org.jspecify.annotations.NullMarked;
