/** The process's own log: its forms, its queue, and its copy for support bundles. */
@NullMarked
package dev.lonja.internal.logging;

import org.jspecify.annotations.NullMarked;
