/** Tries a feed against its venue step by step, and says what to put right. */
@NullMarked
package dev.lonja.internal.check;

import org.jspecify.annotations.NullMarked;
