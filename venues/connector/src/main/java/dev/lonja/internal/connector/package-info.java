/** What a venue's module implements, and what it may ask of the world outside. */
@NullMarked
package dev.lonja.internal.connector;

import org.jspecify.annotations.NullMarked;
