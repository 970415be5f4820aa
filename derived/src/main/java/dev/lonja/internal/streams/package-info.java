/** Opens and changes a stream on any hub, with the bars and the instruments that it asks for. */
@NullMarked
package dev.lonja.internal.streams;

import org.jspecify.annotations.NullMarked;
