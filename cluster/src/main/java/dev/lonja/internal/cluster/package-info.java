/**
 * Several nodes as one service. Pekko Cluster says who the members are and which of them holds the
 * FIX feeds; {@code Node} is a plain state machine that acts on that. A time whose name ends in
 * {@code MonotonicNs} is a reading of this node's monotonic clock, and any other time is a time of
 * day.
 */
@NullMarked
package dev.lonja.internal.cluster;

import org.jspecify.annotations.NullMarked;
