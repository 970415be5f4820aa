package dev.lonja.internal.connector;

import java.time.Duration;

/**
 * A venue's rule that the logons of one member, over all of its feeds, keep some time apart.
 *
 * <p>A link that would break the rule is put off by the host, which tells {@link
 * Connector#onPutOff} when to ask again. So connectors share no state, and a journal holds all that
 * a rerun needs.
 *
 * @param member equal for all the feeds that share the rule
 */
public record LogonSpacing(String member, Duration least) {}
