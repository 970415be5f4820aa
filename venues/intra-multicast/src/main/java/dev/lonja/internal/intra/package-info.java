/** INTRA Multicast, the binary feed on which Grupo BMV publishes MexDer. */
@NullMarked
package dev.lonja.internal.intra;

import org.jspecify.annotations.NullMarked;
