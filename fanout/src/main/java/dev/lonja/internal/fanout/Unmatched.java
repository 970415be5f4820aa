package dev.lonja.internal.fanout;

import org.jspecify.annotations.Nullable;

/** An id, glob or market that matches nothing at present, and the id that may have been meant. */
public record Unmatched(String pattern, @Nullable String suggestion) {}
