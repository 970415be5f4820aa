package dev.lonja.internal.journal;

import dev.lonja.internal.log.Entry;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.Times;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Gathers what a reader is told, and keeps the state that results. */
final class Replay implements Reading.Listener, AutoCloseable {
  final List<Entry> events = new ArrayList<>();
  final List<Hole> holes = new ArrayList<>();

  /** By the instrument and the type of each event. */
  final Map<List<?>, Event> state = new HashMap<>();

  private final Reading reading;

  Replay(Journal journal, long fromNs) {
    reading = journal.read(fromNs, Reading.Filter.ALL);
  }

  static Replay of(Path... folders) {
    try (Replay replay = new Replay(new Journal(List.of(folders)), Long.MIN_VALUE)) {
      return replay.through(Times.NEVER);
    }
  }

  static void apply(Event event, Map<List<?>, Event> state) {
    if (event instanceof Instrument last && last.listing() != Instrument.Listing.LISTED) {
      state.keySet().removeIf(key -> last.instrument().equals(key.get(0)));
    } else if (!event.type().isFact()) {
      state.put(Arrays.asList(event.instrument(), event.type()), event);
    }
  }

  Replay through(long limitNs) {
    boolean more = true;
    while (more) {
      more = reading.next(limitNs, this);
    }
    return this;
  }

  @Override
  public void onState(long timeNs) {
    state.clear();
  }

  @Override
  public void onHole(Hole hole) {
    holes.add(hole);
  }

  @Override
  public void onEntry(Entry entry) {
    apply(entry.event(), state);
    if (!reading.isInState()) {
      events.add(entry);
    }
  }

  @Override
  public void close() {
    reading.close();
  }
}
