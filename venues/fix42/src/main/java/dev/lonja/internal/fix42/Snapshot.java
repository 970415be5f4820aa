package dev.lonja.internal.fix42;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Map.entry;

import dev.lonja.internal.fix.BadMessage;
import dev.lonja.internal.fix.FixMessage;
import dev.lonja.internal.fix.HeldBook;
import dev.lonja.internal.fix.PlainLevels;
import dev.lonja.internal.fix.RawFields;
import dev.lonja.internal.fix.SideBuilder;
import dev.lonja.internal.fix.TradeFlags;
import dev.lonja.internal.model.BookSide;
import dev.lonja.internal.model.Levels;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Times;
import java.nio.charset.Charset;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One MarketDataSnapshotFullRefresh (W), read and checked. It is reused for the next. */
final class Snapshot {
  private static final long ABSENT = -1;
  private static final long MIXER = 0x9E3779B97F4A7C15L;
  private static final Map<Integer, String> ENTRY_FIELDS =
      Map.ofEntries(
          entry(274, "TickDirection"),
          entry(275, "MDMkt"),
          entry(336, "TradingSessionID"),
          entry(276, "QuoteCondition"),
          entry(277, "TradeCondition"),
          entry(282, "MDEntryOriginator"),
          entry(283, "LocationID"),
          entry(284, "DeskID"),
          entry(286, "OpenCloseSettleFlag"),
          entry(59, "TimeInForce"),
          entry(432, "ExpireDate"),
          entry(126, "ExpireTime"),
          entry(110, "MinQty"),
          entry(18, "ExecInst"),
          entry(287, "SellerDays"),
          entry(37, "OrderID"),
          entry(299, "QuoteEntryID"),
          entry(288, "MDEntryBuyer"),
          entry(289, "MDEntrySeller"),
          entry(58, "Text"),
          entry(355, "EncodedText"));

  final List<Entry> entries = new ArrayList<>();

  /** The trades among the {@link #entries}, in the venue's order. */
  final List<Entry> trades = new ArrayList<>();

  /** The fields that say which instrument it is about, unchecked. */
  final RawFields head = new RawFields();

  BookSide bids = Levels.EMPTY;
  BookSide asks = Levels.EMPTY;
  boolean hasQuotes;
  int unknownEntries;
  long volume;
  long quotedNs;

  /** When the venue first sent the message. */
  long sentNs;

  /** The bits of the types of the entries that are not bids or offers. */
  int types;

  /** Differs between two snapshots whose volume, or entries other than bids and offers, differ. */
  long digest;

  /** The last TradingSessionID (336) of a trade or a statistic. */
  @Nullable String session;

  private final int sizeScale;
  private final SideBuilder bidEntries = new SideBuilder();
  private final SideBuilder askEntries = new SideBuilder();
  private final PlainLevels plainLevels;
  private final Map<String, String> details = new HashMap<>();
  private final TradeFlags flags = new TradeFlags();
  private @Nullable EntryType type;
  private long price;
  private long size;
  private long orders;
  private long position;
  private boolean inactive;
  private @Nullable LocalDate date;
  private long timeOfDayNs;
  private long pastNs;
  private boolean inEntry;
  private boolean lacksSizes;
  private @Nullable Charset encoding;

  Snapshot(int sizeScale) {
    this.sizeScale = sizeScale;
    plainLevels = new PlainLevels(bidEntries, askEntries, 290, sizeScale);
  }

  void read(FixMessage message, long nowNs) {
    clear(message);
    sentNs = message.originalTimeNs() != Times.NONE ? message.originalTimeNs() : nowNs;
    long declared = -1;
    int found = 0;
    while (message.next()) {
      int tag = message.tag();
      if (tag == 269) {
        found += beginEntry(message);
      } else if (tag == 268) {
        declared = message.number();
      } else if (tag == 387) {
        volume = message.size(sizeScale);
      } else if (Identity.isOfInstrument(tag)) {
        head.add(message);
      } else if (found > 0) {
        readEntryField(message);
      } else if (tag == 270 || tag == 271) {
        throw new BadMessage("tag " + tag + " comes before any MDEntryType (269)");
      }
    }
    endEntry(message);
    FixMessage.checkCount(268, declared, found);
    bids = bidEntries.buildSummed(bidEntries.isHighestFirst(true));
    asks = askEntries.buildSummed(askEntries.isHighestFirst(false));
    if (lacksSizes && (statesSize(bids) || statesSize(asks))) {
      throw new BadMessage("a bid or offer has no MDEntrySize (271), and others have one");
    }
    digest = digest * MIXER + volume;
    hasQuotes = bidEntries.isNamed() || askEntries.isNamed();
  }

  boolean hasLevelsOf(@Nullable HeldBook book) {
    return book != null && book.hasLevels(bids, asks);
  }

  /** Reads and checks the fields of {@link #head}, in the message that was last read. */
  Identity identity(FixMessage message) {
    Map<Integer, String> fields = new HashMap<>();
    message.rewind();
    while (message.next()) {
      int tag = message.tag();
      if (Identity.isOfInstrument(tag) && !message.is("")) {
        fields.put(tag, tag == 349 || tag == 351 ? decoded(message) : Identity.checked(message));
      }
    }
    return new Identity(fields);
  }

  private void clear(FixMessage message) {
    entries.clear();
    trades.clear();
    types = 0;
    digest = 0;
    session = null;
    head.clear();
    bidEntries.clear();
    askEntries.clear();
    unknownEntries = 0;
    lacksSizes = false;
    volume = Sizes.NONE;
    quotedNs = Times.NONE;
    inEntry = false;
    encoding = null;
    message.rewind();
  }

  /** Returns how many entries were read or begun. */
  private int beginEntry(FixMessage message) {
    endEntry(message);
    type = EntryType.of(message.code());
    int plain = sentNs == Times.NONE ? 0 : plainLevels.read(message, sentNs);
    inEntry = plain == 0;
    quotedNs = inEntry ? quotedNs : Math.max(quotedNs, plainLevels.latestNs());
    return Math.max(1, plain);
  }

  private void readEntryField(FixMessage field) {
    switch (field.tag()) {
      case 270 -> price = field.once(price == Prices.NONE).price();
      case 271 -> size = field.once(size == Sizes.NONE).size(sizeScale);
      case 346 -> orders = field.number();
      case 290 -> position = field.number();
      case 272 -> date = checkedDate(field);
      case 273 -> {
        timeOfDayNs = field.timeOfDayNs();
        pastNs = field.pastTimeNs(sentNs);
      }
      default -> {
        if (field.tag() == 37 && orders == Sizes.NONE) {
          orders = 1;
        } else if (field.tag() == 276) {
          inactive = (" " + field.text() + " ").contains(" B ");
        }
        flags.read(field);
        String name = isQuote() ? null : ENTRY_FIELDS.get(field.tag());
        if (name != null) {
          details.put(name, field.tag() == 355 ? decoded(field) : field.text());
        }
      }
    }
  }

  private void endEntry(FixMessage message) {
    if (inEntry) {
      keepEntry(message);
    }
    price = Prices.NONE;
    size = Sizes.NONE;
    orders = Sizes.NONE;
    position = SideBuilder.NO_POSITION;
    inactive = false;
    date = null;
    timeOfDayNs = ABSENT;
    pastNs = Times.NONE;
    flags.reset();
    details.clear();
  }

  private void keepEntry(FixMessage message) {
    long timeNs =
        date != null && timeOfDayNs != ABSENT
            ? message.notAfter(date.toEpochDay() * Times.DAY + timeOfDayNs, sentNs)
            : pastNs;
    if (type == null) {
      unknownEntries++;
      types |= EntryType.UNKNOWN_BIT;
      digest = (digest * MIXER + price) * MIXER + size;
    } else if (price == Prices.NONE && size != 0) {
      throw new BadMessage("an entry has no MDEntryPx (270)");
    } else if (isQuote()) {
      SideBuilder side = type == EntryType.BID ? bidEntries : askEntries;
      side.add(price, inactive ? 0 : size, orders, position);
      quotedNs = Math.max(quotedNs, timeNs);
      lacksSizes |= size == Sizes.NONE && !inactive;
    } else if (price != Prices.NONE) {
      Map<String, String> rest = details.isEmpty() ? Map.of() : Map.copyOf(details);
      add(new Entry(type, price, size, timeNs, date, flags.setsLast(), flags.aggressor(), rest));
    } else {
      types |= type.bit;
    }
  }

  private static boolean statesSize(BookSide side) {
    for (int level = 0; level < side.depth(); level++) {
      if (side.size(level) != Sizes.NONE) {
        return true;
      }
    }
    return false;
  }

  private void add(Entry entry) {
    entries.add(entry);
    if (entry.type() == EntryType.TRADE) {
      trades.add(entry);
    }
    types |= entry.type().bit;
    digest = (digest * MIXER + entry.type().bit) * MIXER + entry.price();
    digest = (digest * MIXER + entry.size()) * MIXER + entry.timeNs() % Times.DAY;
    session = entry.details().getOrDefault("TradingSessionID", session);
  }

  private boolean isQuote() {
    return type != null && type.isQuote();
  }

  private String decoded(FixMessage field) {
    if (encoding == null) {
      String name = field.peek(347);
      encoding = name == null ? UTF_8 : charset(name);
    }
    return new String(field.latin1().getBytes(ISO_8859_1), encoding);
  }

  private static LocalDate checkedDate(FixMessage field) {
    LocalDate date = field.date();
    if (date.getYear() < 1970 || date.getYear() > 2200) {
      throw field.invalid("a date from 1970 to 2200");
    }
    return date;
  }

  private static Charset charset(String name) {
    try {
      return Charset.forName(name);
    } catch (IllegalArgumentException e) {
      return ISO_8859_1;
    }
  }
}
