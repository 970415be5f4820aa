package dev.lonja.internal.journal;

import org.jspecify.annotations.Nullable;

/**
 * How recording goes.
 *
 * @param events how many this run has written
 * @param holes how many times this run has had to stop recording
 * @param fault why nothing is being recorded; null while all is well
 * @param diskFilling whether the disk will soon have no room for the journal
 */
public record JournalHealth(
    long bytesOnDisk, long events, long holes, @Nullable String fault, boolean diskFilling) {}
