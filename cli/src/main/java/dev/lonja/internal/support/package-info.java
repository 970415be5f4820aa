/** Packs traffic, logs and configuration for an exchange's support desk. */
@NullMarked
package dev.lonja.internal.support;

import org.jspecify.annotations.NullMarked;
