/** The {@code lonja} command line: one class for each command, listed in {@code Cli}. */
@NullMarked
package dev.lonja.internal.cli;

import org.jspecify.annotations.NullMarked;
