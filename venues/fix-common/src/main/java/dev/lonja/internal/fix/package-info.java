/** What FIX venues share: framing, reading fields where they lie, and the session. */
@NullMarked
package dev.lonja.internal.fix;

import org.jspecify.annotations.NullMarked;
