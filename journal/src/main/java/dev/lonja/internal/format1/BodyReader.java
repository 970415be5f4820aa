package dev.lonja.internal.format1;

import dev.lonja.internal.codec.ByteReader;
import dev.lonja.internal.codec.MalformedException;
import dev.lonja.internal.model.Amount;
import dev.lonja.internal.model.Bar;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.BooksVoided;
import dev.lonja.internal.model.Composition;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.EventType;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Figure;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Levels;
import dev.lonja.internal.model.News;
import dev.lonja.internal.model.Phase;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Rfq;
import dev.lonja.internal.model.Session;
import dev.lonja.internal.model.Side;
import dev.lonja.internal.model.Statistics;
import dev.lonja.internal.model.StatisticsBuilder;
import dev.lonja.internal.model.Status;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.model.TradeCancel;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Reads the fields of each type of event. Java works out arguments from left to right. */
final class BodyReader {
  private final List<String> words = new ArrayList<>();
  private ByteReader in = new ByteReader(new byte[0]);

  void learn(String word) {
    if (words.size() == Layout.MAX_WORDS) {
      throw new MalformedException("there are too many words");
    }
    words.add(word);
  }

  String word(ByteReader from) {
    in = from;
    return word();
  }

  Event read(ByteReader from, EventType type, Track track) {
    in = from;
    track.venueNs += in.round();
    return switch (type) {
      case BOOK -> book(track);
      case TRADE -> trade(track);
      case STATISTICS -> statistics(track);
      case STATUS ->
          new Status(
              track.instrument(),
              constant(Phase.class),
              price(),
              price(),
              track.venueNs,
              details());
      case INSTRUMENT -> instrument(track.instrument());
      case TRADE_CANCEL -> cancel(track);
      case FEED -> feed();
      case SESSION ->
          new Session(word(), word(), day(track), constant(Phase.class), track.venueNs, details());
      case GAP ->
          new Gap(
              word(),
              track.id,
              needed(reason()),
              in.signed(),
              in.signed(),
              in.signed(),
              in.signed());
      case NEWS ->
          new News(word(), in.text(), in.text(), constant(News.Urgency.class), track.venueNs);
      case RFQ -> rfq(track);
      case BAR -> bar(track);
      case BOOKS_VOIDED -> new BooksVoided(needed(reason()));
      case TRADE_RECAP, PUBLISHED_EARLIER ->
          throw new IllegalArgumentException(type + " is never published");
    };
  }

  private Book book(Track track) {
    int flags = in.u8();
    Book before = track.book;
    Book.State state;
    Reason reason;
    Phase phase;
    if ((flags & Layout.TRUST_CHANGES) != 0) {
      state = constant(Book.State.class);
      reason = reason();
      phase = constant(Phase.class);
    } else {
      Book same = needed(before);
      state = same.state();
      reason = same.reason();
      phase = same.phase();
    }
    Levels bids = before == null ? Levels.EMPTY : before.bids();
    Levels asks = before == null ? Levels.EMPTY : before.asks();
    bids = (flags & Layout.BIDS_CHANGE) != 0 ? LevelsReader.read(in, bids) : bids;
    asks = (flags & Layout.ASKS_CHANGE) != 0 ? LevelsReader.read(in, asks) : asks;
    Composition composition =
        (flags & Layout.COMPOSED) != 0 ? new Composition(parts(bids, asks)) : null;
    track.book =
        new Book(
            track.instrument(),
            bids,
            asks,
            state,
            reason,
            phase,
            track.venueNs,
            (flags & Layout.CROSSED) != 0,
            composition);
    return track.book;
  }

  private List<Composition.Part> parts(Levels bids, Levels asks) {
    return many(
        () ->
            new Composition.Part(
                ByteReader.id(word()),
                constant(Book.State.class),
                reason(),
                constant(Phase.class),
                LevelsReader.read(in, bids),
                LevelsReader.read(in, asks)));
  }

  private Trade trade(Track track) {
    LocalDate day = day(track);
    int flags = in.u8();
    String key = in.text();
    String venueId = (flags & Layout.VENUE_ID_IS_KEY) != 0 ? key : wordOrNull();
    track.tradePrice += in.round();
    return new Trade(
        track.instrument(),
        (flags & Layout.USUAL_ID) != 0 ? track.idPrefix() + key : key,
        venueId,
        day,
        track.tradePrice,
        in.signed(),
        in.signed(),
        constant(Trade.Kind.class),
        (flags & Layout.COUNTS) != 0,
        (flags & Layout.SETS_LAST) != 0,
        (flags & Layout.DERIVED) != 0,
        wordOrNull(),
        wordOrNull(),
        constantOrNull(Side.class),
        amount(),
        track.venueNs,
        (flags & Layout.REPORTED) != 0 ? track.venueNs + in.round() : Times.NONE,
        details());
  }

  private Statistics statistics(Track track) {
    LocalDate day = day(track);
    long changed = in.unsigned();
    long[] all = track.figures.clone();
    for (int i = 0; i < all.length; i++) {
      if ((changed & 1L << i) != 0) {
        all[i] = Math.max(0, all[i]) + in.round();
      }
    }
    track.figures = all;
    StatisticsBuilder figures =
        Statistics.builder(track.instrument(), day)
            .set(Figure.OPEN, all[8])
            .set(Figure.HIGH, all[4])
            .set(Figure.LOW, all[5])
            .last(all[0])
            .set(Figure.LAST_SIZE, all[1])
            .set(Figure.VWAP, all[3])
            .set(Figure.AUCTION_PRICE, all[9])
            .set(Figure.CLOSE, all[10])
            .set(Figure.SETTLEMENT, all[11])
            .set(Figure.PREVIOUS_SETTLEMENT, all[12])
            .set(Figure.HIGH_BID, all[6])
            .set(Figure.LOW_ASK, all[7])
            .volume(all[2])
            .set(Figure.OPEN_INTEREST, all[13])
            .turnover(amount())
            .timeNs(track.venueNs);
    details().forEach(figures::detail);
    return figures.build();
  }

  private Instrument instrument(InstrumentId id) {
    return new Instrument(
        id,
        constant(Instrument.Listing.class),
        constant(Instrument.Kind.class),
        wordOrNull(),
        wordOrNull(),
        wordOrNull(),
        wordOrNull(),
        wordOrNull(),
        wordOrNull(),
        wordOrNull(),
        date(),
        date(),
        constantOrNull(Instrument.Right.class),
        price(),
        price(),
        amount(),
        constantOrNull(Instrument.Quotation.class),
        in.upTo(Integer.MAX_VALUE),
        many(
            () ->
                new Instrument.Leg(
                    ByteReader.id(in.text()), constant(Side.class), needed(amount()), price())),
        details());
  }

  private TradeCancel cancel(Track track) {
    return new TradeCancel(
        track.instrument(),
        in.text(),
        wordOrNull(),
        day(track),
        price(),
        in.signed(),
        track.venueNs,
        details());
  }

  private FeedStatus feed() {
    return new FeedStatus(
        word(),
        word(),
        word(),
        constant(FeedStatus.State.class),
        reason(),
        wordOrNull(),
        in.signed(),
        many(in::text));
  }

  private Rfq rfq(Track track) {
    return new Rfq(
        track.instrument(),
        in.text(),
        constant(Rfq.Action.class),
        constantOrNull(Side.class),
        price(),
        in.signed(),
        LevelsReader.read(in, Levels.EMPTY),
        LevelsReader.read(in, Levels.EMPTY),
        track.venueNs,
        details());
  }

  private Bar bar(Track track) {
    return new Bar(
        track.instrument(),
        in.round(),
        in.round(),
        day(track),
        price(),
        price(),
        price(),
        price(),
        in.signed(),
        price(),
        in.upTo(Integer.MAX_VALUE),
        flag(),
        flag());
  }

  private @Nullable Reason reason() {
    Reason.Code code = constantOrNull(Reason.Code.class);
    return code == null ? null : new Reason(code, word());
  }

  private Map<String, String> details() {
    int size = in.count();
    Map<String, String> details = size == 0 ? Map.of() : new TreeMap<>();
    for (int i = 0; i < size; i++) {
      details.put(word(), in.text());
    }
    return details;
  }

  private LocalDate day(Track track) {
    long days = in.signed();
    if (days != 0) {
      track.setDay(LocalDate.ofEpochDay(track.day().toEpochDay() + days));
    }
    return track.day();
  }

  private long price() {
    return flag() ? in.round() : Prices.NONE;
  }

  private @Nullable LocalDate date() {
    return flag() ? LocalDate.ofEpochDay(in.signed()) : null;
  }

  private @Nullable Amount amount() {
    return flag() ? new Amount(in.signed(), (int) in.signed()) : null;
  }

  private boolean flag() {
    return in.upTo(1) == 1;
  }

  private <T> List<T> many(Supplier<T> one) {
    List<T> all = new ArrayList<>();
    for (int left = in.count(); left > 0; left--) {
      all.add(one.get());
    }
    return all;
  }

  private <E extends Enum<E>> E constant(Class<E> type) {
    return Enum.valueOf(type, word());
  }

  private <E extends Enum<E>> @Nullable E constantOrNull(Class<E> type) {
    String name = wordOrNull();
    return name == null ? null : Enum.valueOf(type, name);
  }

  private String word() {
    return needed(wordOrNull());
  }

  private @Nullable String wordOrNull() {
    int number = in.upTo(words.size() + Layout.FIRST_WORD - 1);
    if (number < Layout.FIRST_WORD) {
      return number == Layout.SPELT_OUT ? in.text() : null;
    }
    return words.get(number - Layout.FIRST_WORD);
  }

  private static <T> T needed(@Nullable T value) {
    if (value == null) {
      throw new MalformedException("a value that must be there is not");
    }
    return value;
  }
}
