/** The journal's files: writing them off the live path, and reading them back. */
@NullMarked
package dev.lonja.internal.journal;

import org.jspecify.annotations.NullMarked;
