package dev.lonja.internal.fanout;

import dev.lonja.internal.log.EventLog;
import dev.lonja.internal.records.EventRecord;

/** A place in the log: everything before it has been dealt with. */
final class Position {
  /** In the ring of all records. */
  long records;

  /** In the ring of facts. */
  long facts;

  /** The last number before this place. */
  long seq;

  static Position endOf(EventLog log) {
    Position end = new Position();
    end.records = log.ring().end();
    end.facts = log.facts().end();
    end.seq = log.seq();
    return end;
  }

  void set(Position other) {
    records = other.records;
    facts = other.facts;
    seq = other.seq;
  }

  /** Moves on to another place, but never back. */
  void reach(Position other) {
    records = Math.max(records, other.records);
    facts = Math.max(facts, other.facts);
    seq = Math.max(seq, other.seq);
  }

  /** Moves past the record that lies at this place. */
  void pass(EventRecord record) {
    records += record.length();
    facts += record.envelope().flags().retained() ? record.length() : 0;
    seq = record.seq();
  }
}
