/**
 * The hub: the latest state, recent facts, and a bounded buffer for each subscriber. It knows no
 * gRPC.
 */
@NullMarked
package dev.lonja.internal.fanout;

import org.jspecify.annotations.NullMarked;
