/**
 * Several nodes as one service. Pekko Cluster says who the members are and which of them holds the
 * FIX feeds; {@code Node} is a plain state machine that acts on that. A "tick" here is a reading of
 * the monotonic clock, in nanoseconds.
 */
@NullMarked
package dev.lonja.internal.cluster;

import org.jspecify.annotations.NullMarked;
