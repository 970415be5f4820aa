/** Records as compact bytes, each written as its difference from an earlier one. */
@NullMarked
package dev.lonja.internal.codec;

import org.jspecify.annotations.NullMarked;
