/** What a server knows of itself: samples, the timeline, metrics and probes. */
@NullMarked
package dev.lonja.internal.monitor;

import org.jspecify.annotations.NullMarked;
