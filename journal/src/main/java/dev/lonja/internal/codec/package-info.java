/** Events as compact bytes, each written as its difference from the one before. */
@NullMarked
package dev.lonja.internal.codec;

import org.jspecify.annotations.NullMarked;
