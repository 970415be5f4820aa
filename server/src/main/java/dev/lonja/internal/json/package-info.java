/** Events as JSON. */
@NullMarked
package dev.lonja.internal.json;

import org.jspecify.annotations.NullMarked;
