/**
 * Cross-market instruments: merged, spread and continuous books, worked out from a hub's own. It
 * reads no clock and knows no gRPC.
 */
@NullMarked
package dev.lonja.internal.cross;

import org.jspecify.annotations.NullMarked;
