package dev.lonja.internal.capture;

import dev.lonja.internal.model.Event;
import java.util.List;

/** The events of one message of a file. Each book has both sides, and the events may be kept. */
public record CapturedBatch(String feed, long receivedNs, List<Event> events) {}
