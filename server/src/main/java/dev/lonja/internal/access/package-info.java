/** Who may call the server: TLS, tokens and their rights, the same on every port. */
@NullMarked
package dev.lonja.internal.access;

import org.jspecify.annotations.NullMarked;
