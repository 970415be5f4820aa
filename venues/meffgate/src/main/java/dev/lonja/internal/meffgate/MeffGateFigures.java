package dev.lonja.internal.meffgate;

import dev.lonja.internal.fix.BadMessage;
import dev.lonja.internal.fix.FixMessage;
import dev.lonja.internal.fix.TradeFlags;
import dev.lonja.internal.model.Amount;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Times;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A W of trades and statistics, read and checked but not yet applied. */
final class MeffGateFigures {
  /** One entry. What it does not have is {@code NONE} or null. */
  static final class Entry {
    final char type;
    final Map<String, String> details = new HashMap<>();
    final TradeFlags flags = new TradeFlags();
    long price = Prices.NONE;
    long size = Sizes.NONE;
    long executedNs = Times.NONE;
    long reportedNs = Times.NONE;
    @Nullable String matchId;
    @Nullable Amount amount;
    @Nullable TradingMode mode;

    Entry(char type) {
      this.type = type;
    }

    /** Whether it is a trade whose price is the market's last price. */
    boolean setsLast() {
      return price != Prices.NONE && flags.setsLast();
    }
  }

  final List<Entry> entries = new ArrayList<>();

  /** The text or price of each event of the message, by its name. */
  final Map<String, String> events = new HashMap<>();

  /** The price of a trade that does not change the last price. */
  long offBookPrice = Prices.NONE;

  private final VenueClock clock;
  private long timestampNs = Times.NONE;

  MeffGateFigures(FixMessage message, VenueClock clock) {
    this.clock = clock;
    Groups.check(message, 864, 865, 768, 769, 1838, 1839, 2668, 2669);
    String event = "";
    while (message.next()) {
      switch (message.tag()) {
        case 865 -> event = message.text();
        case 867 -> readEventPrice(event, message.price());
        case 868 -> events.put(FieldNames.ofEvent(event), message.text());
        case 269 -> entries.add(new Entry(message.code()));
        default -> {
          if (!entries.isEmpty()) {
            readField(entries.get(entries.size() - 1), message);
          }
        }
      }
    }
    for (Entry entry : entries) {
      boolean unpriced = entry.price == Prices.NONE && offBookPrice == Prices.NONE;
      if (entry.type == '2' && entry.matchId != null && unpriced) {
        throw new BadMessage("a trade has neither MDEntryPx (270) nor an event 205");
      }
    }
  }

  /** The last entry of a type, if there is one. */
  @Nullable Entry entry(char type) {
    for (int i = entries.size() - 1; i >= 0; i--) {
      if (entries.get(i).type == type) {
        return entries.get(i);
      }
    }
    return null;
  }

  /** The session's volume, or {@link Sizes#NONE}. */
  long volume() {
    Entry entry = entry('B');
    return entry == null ? Sizes.NONE : entry.size;
  }

  /** When its trade became public, or {@link Times#NONE}. */
  long tradeNs() {
    Entry trade = entry('2');
    if (trade == null) {
      return Times.NONE;
    }
    boolean late =
        isRevision()
            || "2".equals(trade.details.get("TradePublishIndicator"))
            || trade.details.containsKey("RegulatoryReportType");
    return late ? trade.reportedNs : Math.max(trade.executedNs, trade.reportedNs);
  }

  /** Whether its trade is a countertrade or an amendment. */
  boolean isRevision() {
    String flags = events.getOrDefault("PostTransparencyFlags", "");
    return events.containsKey("RelatedTrdMatchID")
        && (events.containsKey("OriginalTradeType")
            || flags.contains("CANC")
            || flags.contains("AMND"));
  }

  private void readEventPrice(String event, long price) {
    if (event.equals("205")) {
      offBookPrice = price;
    } else {
      events.put(FieldNames.ofEvent(event), Prices.format(price));
    }
  }

  private void readField(Entry entry, FixMessage field) {
    switch (field.tag()) {
      case 270 -> entry.price = field.price();
      case 271 -> entry.size = field.number();
      case 273 -> entry.executedNs = clock.timeNs(field);
      case 381 -> entry.amount = field.amount();
      case 880 -> entry.matchId = field.is("") ? null : field.text();
      case 811 -> entry.details.put("PriceDelta", field.text());
      case 1188 -> entry.details.put("Volatility", field.text());
      case 769 -> timestampNs = clock.timeNs(field);
      case 770 -> {
        entry.executedNs = field.is("1") ? timestampNs : entry.executedNs;
        entry.reportedNs = field.is("11") ? timestampNs : entry.reportedNs;
      }
      case 336 -> entry.mode = TradingMode.of(field);
      default -> entry.flags.read(field);
    }
    String name = FieldNames.OF_TRADE.get(field.tag());
    if (name != null) {
      entry.details.merge(name, field.text(), (first, next) -> first + " " + next);
    }
  }
}
