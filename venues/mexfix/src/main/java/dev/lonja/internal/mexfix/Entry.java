package dev.lonja.internal.mexfix;

import dev.lonja.internal.fix.FixMessage;
import dev.lonja.internal.fix.SideBuilder;
import dev.lonja.internal.fix.TradeFlags;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Times;
import org.jspecify.annotations.Nullable;

/** The entry of a snapshot that is being read. */
final class Entry {
  final TradeFlags conditions = new TradeFlags();
  char type;
  long price;
  long size;
  long orders;
  long position;
  long timeNs;
  @Nullable String tickDirection;
  @Nullable String flags;
  @Nullable String delta;

  void begin(char newType) {
    type = newType;
    price = Prices.NONE;
    size = Sizes.NONE;
    orders = Sizes.NONE;
    position = SideBuilder.NO_POSITION;
    timeNs = Times.NONE;
    tickDirection = null;
    flags = null;
    delta = null;
    conditions.reset();
  }

  /** Reads a field that few entries have. Any unknown one is passed over. */
  void readRare(FixMessage field, long sentNs) {
    switch (field.tag()) {
      case 273 -> timeNs = field.pastTimeNs(sentNs);
      case 346 -> orders = field.number();
      case 274 -> tickDirection = field.text();
      case 286 -> flags = field.text();
      case 811 -> delta = field.amount().toString();
      default -> conditions.read(field);
    }
  }

  /** Whether OpenCloseSettleFlag (286), a list, has this value. */
  boolean isFlagged(char flag) {
    return flags != null && flags.indexOf(flag) >= 0;
  }
}
