/** OHLCV bars: their arithmetic, and their place on a hub. It reads no clock and knows no gRPC. */
@NullMarked
package dev.lonja.internal.bars;

import org.jspecify.annotations.NullMarked;
