/** The one model that every venue is mapped into. All of it is immutable. */
@NullMarked
package dev.lonja.internal.model;

import org.jspecify.annotations.NullMarked;
