/** Reads FIX logs and packet captures, in constant memory, through the venues' own decoders. */
@NullMarked
package dev.lonja.internal.capture;

import org.jspecify.annotations.NullMarked;
