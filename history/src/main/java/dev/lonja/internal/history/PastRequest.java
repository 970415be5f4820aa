package dev.lonja.internal.history;

import dev.lonja.internal.fanout.Cursor;
import dev.lonja.internal.streams.StreamTerms;
import org.jspecify.annotations.Nullable;

/**
 * A request for a stream that may begin in the past.
 *
 * @param id unique, and hard to guess
 * @param cursor null if there is none, or none that a server gave out
 * @param fromNs 0 for none
 * @param toNs 0 for none
 */
public record PastRequest(
    String id, StreamTerms terms, @Nullable Cursor cursor, long fromNs, long toNs) {}
