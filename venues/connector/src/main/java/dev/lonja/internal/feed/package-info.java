/**
 * A feed: a connector with what all feeds have in common around it, still as a plain state machine.
 */
@NullMarked
package dev.lonja.internal.feed;

import org.jspecify.annotations.NullMarked;
