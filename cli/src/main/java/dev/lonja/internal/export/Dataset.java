package dev.lonja.internal.export;

import dev.lonja.v1.EventType;
import java.util.List;

/** The tables that can be exported. */
public enum Dataset {
  INSTRUMENTS(EventType.EVENT_TYPE_INSTRUMENT),
  TRADES(EventType.EVENT_TYPE_TRADE),
  TOP(EventType.EVENT_TYPE_BOOK),
  DEPTH(EventType.EVENT_TYPE_BOOK),
  STATISTICS(EventType.EVENT_TYPE_STATISTICS),
  BARS(EventType.EVENT_TYPE_BAR);

  final EventType type;

  Dataset(EventType type) {
    this.type = type;
  }

  public List<Column> columns() {
    return Columns.of(this);
  }

  /** Whether it is of state, which has a value at any moment. */
  public boolean canBeSampled() {
    return this == TOP || this == DEPTH || this == STATISTICS;
  }
}
