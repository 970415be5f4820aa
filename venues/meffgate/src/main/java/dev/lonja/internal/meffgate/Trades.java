package dev.lonja.internal.meffgate;

import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.model.TradeBuilder;
import dev.lonja.internal.model.TradeCancel;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Publishes each trade once, by its TrdMatchID (880). */
final class Trades {

  private record Terms(long price, long size) {}

  /**
   * The latest trade that had a number.
   *
   * @param secondNs its time, cut to the second as some messages give it
   * @param undone whether a countertrade has undone it
   */
  private record Known(Terms terms, long secondNs, boolean undone) {}

  private final EventSink sink;
  private final VenueClock clock;
  private final Seen<Known> seen;

  Trades(EventSink sink, VenueClock clock, int remembered) {
    seen = new Seen<>(remembered);
    this.sink = sink;
    this.clock = clock;
  }

  void beginDay() {
    seen.clear();
  }

  boolean remembersWholeDay() {
    return seen.isComplete();
  }

  /** Notes a trade, and says whether it had not been noted. */
  boolean isNew(Contract contract, Figures figures, Figures.Entry entry, String matchId) {
    String number = number(contract, matchId);
    Known before = seen.get(number);
    Known now = new Known(terms(figures, entry), secondOf(entry), false);
    boolean isNew = before == null || isReused(before, now, figures.volume() != contract.volume);
    if (isNew) {
      seen.put(number, now);
    }
    return isNew;
  }

  /** A number is on a second trade if that was made later, and more than the time shows it. */
  private static boolean isReused(Known before, Known now, boolean volumeMoved) {
    return before.secondNs != Times.NONE
        && now.secondNs > before.secondNs
        && (volumeMoved || !now.terms.equals(before.terms));
  }

  /** Publishes a new trade, while the contract still has the volume from before it. */
  void publish(Contract contract, Figures figures, Figures.Entry entry, String matchId) {
    Terms terms = terms(figures, entry);
    Map<String, String> details = new HashMap<>(figures.events);
    details.putAll(entry.details);
    String related = details.get("RelatedTrdMatchID");
    String original = details.containsKey("OriginalTradeType") ? related : null;
    Known known = original == null ? null : seen.get(number(contract, original));
    long originalNs = known == null ? Times.NONE : known.secondNs;
    if (known != null && known.undone) {
      original = null; // What follows a countertrade has nothing left to undo or to correct.
      related = null;
    } else if (original != null && undoes(contract, figures, terms, known)) {
      seen.put(number(contract, original), new Known(terms, originalNs, true));
      details.put("TrdMatchID", matchId);
      sink.publish(
          new TradeCancel(
              contract.id,
              Trade.timed(number(contract, original), originalNs),
              original,
              clock.day(),
              terms.price,
              terms.size,
              entry.executedNs,
              details));
      return;
    }
    long volume = figures.volume();
    String parent = original == null ? related : null;
    TradeBuilder trade =
        Trade.builder(contract.id, clock.day(), Trade.timed(matchId, secondOf(entry)))
            .venueId(matchId)
            .price(terms.price)
            .size(terms.size)
            .sessionVolume(entry.equals(figures.entry('2')) ? volume : Sizes.NONE)
            .kind(kind(contract, entry, details, parent))
            .countsForVolume(original != null || volume == Sizes.NONE || volume != contract.volume)
            .setsLast(entry.setsLast())
            .aggressor(entry.flags.aggressor())
            .corrects(original == null ? null : Trade.timed(number(contract, original), originalNs))
            .parent(parent)
            .amount(entry.amount)
            .timeNs(entry.executedNs)
            .reportedNs(entry.reportedNs);
    details.forEach(trade::detail);
    sink.publish(trade.build());
  }

  /**
   * Tells a countertrade from an amendment without the exchange's table of trade types: it repeats
   * the original's price and size, or it takes its size off the session's volume.
   */
  private boolean undoes(Contract contract, Figures figures, Terms terms, @Nullable Known known) {
    return known != null
        ? known.terms.equals(terms)
        : terms.size > 0
            && figures.volume() >= 0
            && figures.volume() == contract.volume - terms.size;
  }

  private static Trade.Kind kind(
      Contract contract,
      Figures.Entry entry,
      Map<String, String> details,
      @Nullable String parent) {
    String origin = details.getOrDefault("TradeOrigin", "");
    String mechanism = details.getOrDefault("MDOriginType", "");
    TradingMode.Use use = entry.mode == null ? TradingMode.Use.UNLISTED : entry.mode.use();
    boolean inBook = use == TradingMode.Use.BOOK;
    boolean offBook = use == TradingMode.Use.CROSS || use == TradingMode.Use.RFQ;
    if (contract.isStrategy()) {
      return Trade.Kind.STRATEGY;
    } else if (parent != null) {
      return Trade.Kind.LEG;
    } else if (isOneOf(origin, "234567") || mechanism.equals("5")) {
      return Trade.Kind.AUCTION;
    } else if (isOneOf(mechanism, "16") || offBook) {
      return Trade.Kind.BLOCK;
    }
    return inBook || origin.equals("1") || mechanism.equals("0")
        ? Trade.Kind.BOOK
        : Trade.Kind.UNKNOWN;
  }

  private static boolean isOneOf(String code, String digits) {
    return code.length() == 1 && digits.contains(code);
  }

  private static Terms terms(Figures figures, Figures.Entry entry) {
    return new Terms(entry.price != Prices.NONE ? entry.price : figures.offBookPrice, size(entry));
  }

  /** No trade is of size 0: that is a volume which the exchange withholds. */
  static long size(Figures.Entry trade) {
    return trade.size == 0 ? Sizes.NONE : trade.size;
  }

  private static long secondOf(Figures.Entry trade) {
    return trade.executedNs - trade.executedNs % Times.SECOND;
  }

  /** A trade's id without its time. */
  private String number(Contract contract, String matchId) {
    return Trade.id(contract.id, clock.day(), matchId);
  }
}
