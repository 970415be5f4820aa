/** Reads the events of journals of format 1. That format is frozen, and nothing writes it. */
@NullMarked
package dev.lonja.internal.format1;

import org.jspecify.annotations.NullMarked;
