package dev.lonja.internal.history;

import dev.lonja.internal.fanout.Cursor;
import dev.lonja.internal.fanout.Unmatched;
import dev.lonja.internal.records.EventRecord;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One response of a stream from the past. The outlet's own kind of page encodes each record as it
 * is added, while the record is still in the processor's cache. A page is used again once it is
 * sent.
 */
public abstract class Page {
  /** What kind of response a page is. */
  public enum Kind {
    /** Events, or else a heartbeat. */
    EVENTS,
    /** The stream has reached the present. */
    CAUGHT_UP,
    /** The stream has reached the end of its range or replay. */
    FINISHED
  }

  protected Kind kind = Kind.EVENTS;
  protected boolean conflated;

  /** Not null if the stream's state has now all been sent: what matched nothing. */
  protected @Nullable List<Unmatched> synced;

  /** Null if the stream's last cursor still holds. */
  protected @Nullable Cursor cursor;

  /** Adds an event under this number. */
  protected abstract void add(EventRecord record, int depth, long seq);

  /** The encoded size of its events. */
  protected abstract int length();

  protected abstract void removeEvents();
}
