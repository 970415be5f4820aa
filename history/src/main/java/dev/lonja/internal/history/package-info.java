/** The past, played into hubs of its own: as it was published, or made anew from the inputs. */
@NullMarked
package dev.lonja.internal.history;

import org.jspecify.annotations.NullMarked;
