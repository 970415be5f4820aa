package dev.lonja.internal.feed;

import dev.lonja.internal.model.Event;
import java.util.List;

/** The events that one input to a feed gave rise to. Nobody changes the list. */
public record Batch(String feed, long receivedNs, List<Event> events) {}
