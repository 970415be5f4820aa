package dev.lonja.internal.log;

import dev.lonja.internal.model.Event;
import dev.lonja.internal.records.EventRecord;

/** A published event as an ordinary object, for code that is not on the path of every update. */
public record Entry(Event event, String source, long seq, long receivedNs, int sizeScale) {
  public static Entry of(EventRecord record) {
    return new Entry(
        record.event(), record.source(), record.seq(), record.receivedNs(), record.sizeScale());
  }

  /** The market concerned; empty if all are. */
  public String market() {
    return event.market();
  }

  public boolean isFact() {
    return event.type().isFact();
  }
}
