package dev.lonja.internal.journal;

/**
 * A range of time that the journal lacks.
 *
 * @param lossy false between two runs, where nothing was published that could be missing
 */
public record Hole(long fromNs, long toNs, String reason, boolean lossy) {}
