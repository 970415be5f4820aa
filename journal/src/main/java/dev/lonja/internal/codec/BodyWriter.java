package dev.lonja.internal.codec;

import dev.lonja.internal.model.Amount;
import dev.lonja.internal.model.Bar;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.BooksVoided;
import dev.lonja.internal.model.Composition;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.Levels;
import dev.lonja.internal.model.News;
import dev.lonja.internal.model.Phase;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Rfq;
import dev.lonja.internal.model.Session;
import dev.lonja.internal.model.Statistics;
import dev.lonja.internal.model.Status;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.model.TradeCancel;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Writes events' own fields. Constants of enumerations go by name, so that they may be reordered.
 */
final class BodyWriter {
  private final ByteWriter out = new ByteWriter();
  private final Map<String, Integer> words = new HashMap<>();
  private final List<String> newWords = new ArrayList<>();

  /** The result is reused by the next call. */
  ByteWriter write(Event event, Track track) {
    out.clear();
    out.round(event.timeNs() - track.venueNs);
    track.venueNs = event.timeNs();
    switch (event.type()) {
      case BOOK -> book((Book) event, track);
      case TRADE -> trade((Trade) event, track);
      case STATISTICS -> statistics((Statistics) event, track);
      case STATUS -> status((Status) event);
      case INSTRUMENT -> instrument((Instrument) event);
      case TRADE_CANCEL -> cancel((TradeCancel) event, track);
      case FEED -> feed((FeedStatus) event);
      case SESSION -> session((Session) event, track);
      case GAP -> gap((Gap) event);
      case NEWS -> news((News) event);
      case RFQ -> rfq((Rfq) event);
      case BAR -> bar((Bar) event, track);
      case BOOKS_VOIDED -> reason(((BooksVoided) event).reason());
      case TRADE_RECAP, PUBLISHED_EARLIER ->
          throw new IllegalArgumentException(event.type() + " is never published");
    }
    return out;
  }

  /** Words are defined outside the records, as a reader may pass over the first that uses one. */
  void drainNewWords(ByteWriter to) {
    for (int i = 0; i < newWords.size(); i++) {
      to.u8(Layout.NEW_WORD);
      to.text(newWords.get(i));
    }
    newWords.clear();
  }

  int numberOf(String word) {
    Integer number = words.get(word);
    if (number == null && words.size() < Layout.MAX_WORDS) {
      number = words.size() + Layout.FIRST_WORD;
      words.put(word, number);
      newWords.add(word);
    }
    return number == null ? Layout.SPELT_OUT : number;
  }

  static void word(ByteWriter to, int number, String word) {
    to.unsigned(number);
    if (number == Layout.SPELT_OUT) {
      to.text(word);
    }
  }

  private void book(Book book, Track track) {
    Book before = track.book;
    Levels bids = before == null ? Levels.EMPTY : before.bids();
    Levels asks = before == null ? Levels.EMPTY : before.asks();
    Composition composition = book.composition();
    boolean sameTrust =
        before != null
            && before.state() == book.state()
            && before.phase() == book.phase()
            && Objects.equals(before.reason(), book.reason());
    int flags =
        (sameTrust ? 0 : Layout.TRUST_CHANGES)
            | (bids.equals(book.bids()) ? 0 : Layout.BIDS_CHANGE)
            | (asks.equals(book.asks()) ? 0 : Layout.ASKS_CHANGE)
            | (composition == null ? 0 : Layout.COMPOSED)
            | (book.crossed() ? Layout.CROSSED : 0);
    out.u8(flags);
    if (!sameTrust) {
      trust(book.state(), book.reason(), book.phase());
    }
    if ((flags & Layout.BIDS_CHANGE) != 0) {
      LevelsCodec.write(out, bids, book.bids());
    }
    if ((flags & Layout.ASKS_CHANGE) != 0) {
      LevelsCodec.write(out, asks, book.asks());
    }
    if (composition != null) {
      out.unsigned(composition.parts().size());
      for (Composition.Part part : composition.parts()) {
        word(part.instrument().toString());
        trust(part.state(), part.reason(), part.phase());
        LevelsCodec.write(out, book.bids(), part.bids());
        LevelsCodec.write(out, book.asks(), part.asks());
      }
    }
    track.book = book;
  }

  private void trade(Trade trade, Track track) {
    day(trade.tradingDay(), track);
    boolean usual = trade.id().startsWith(track.idPrefix());
    String key = usual ? trade.id().substring(track.idPrefix().length()) : trade.id();
    out.u8(
        (trade.countsForVolume() ? Layout.COUNTS : 0)
            | (trade.setsLast() ? Layout.SETS_LAST : 0)
            | (trade.derived() ? Layout.DERIVED : 0)
            | (usual ? Layout.USUAL_ID : 0)
            | (key.equals(trade.venueId()) ? Layout.VENUE_ID_IS_KEY : 0)
            | (trade.reportedNs() != Times.NONE ? Layout.REPORTED : 0));
    out.text(key);
    if (!key.equals(trade.venueId())) {
      text(trade.venueId());
    }
    out.round(trade.price() - track.tradePrice);
    track.tradePrice = trade.price();
    out.signed(trade.size());
    out.signed(trade.sessionVolume());
    constant(trade.kind());
    text(trade.corrects());
    text(trade.parent());
    constant(trade.aggressor());
    amount(trade.amount());
    if (trade.reportedNs() != Times.NONE) {
      out.round(trade.reportedNs() - trade.timeNs());
    }
    details(trade.details());
  }

  private void statistics(Statistics statistics, Track track) {
    day(statistics.tradingDay(), track);
    long[] figures = Layout.figures(statistics);
    int changed = 0;
    for (int i = 0; i < figures.length; i++) {
      changed |= figures[i] != track.figures[i] ? 1 << i : 0;
    }
    out.unsigned(changed);
    for (int i = 0; i < figures.length; i++) {
      if (figures[i] != track.figures[i]) {
        out.round(figures[i] - Math.max(0, track.figures[i]));
      }
    }
    track.figures = figures;
    amount(statistics.turnover());
    details(statistics.details());
  }

  private void status(Status status) {
    constant(status.phase());
    price(status.lowLimit());
    price(status.highLimit());
    details(status.details());
  }

  private void instrument(Instrument instrument) {
    constant(instrument.listing());
    constant(instrument.kind());
    text(instrument.description());
    word(instrument.root());
    word(instrument.underlying());
    text(instrument.isin());
    word(instrument.cfi());
    word(instrument.currency());
    word(instrument.maturity());
    date(instrument.expiry());
    date(instrument.lastTradingDay());
    constant(instrument.right());
    price(instrument.strike());
    price(instrument.tick());
    amount(instrument.multiplier());
    constant(instrument.quotation());
    out.unsigned(instrument.sizeScale());
    out.unsigned(instrument.legs().size());
    for (Instrument.Leg leg : instrument.legs()) {
      out.text(leg.instrument().toString());
      constant(leg.side());
      amount(leg.ratio());
      price(leg.price());
    }
    details(instrument.details());
  }

  private void cancel(TradeCancel cancel, Track track) {
    out.text(cancel.id());
    text(cancel.venueId());
    day(cancel.tradingDay(), track);
    price(cancel.price());
    out.signed(cancel.size());
    details(cancel.details());
  }

  private void feed(FeedStatus feed) {
    word(feed.feed());
    word(feed.venueType());
    word(feed.market());
    constant(feed.state());
    reason(feed.reason());
    word(feed.endpoint());
    out.signed(feed.sinceNs());
    out.unsigned(feed.warnings().size());
    feed.warnings().forEach(out::text);
  }

  private void session(Session session, Track track) {
    word(session.market());
    word(session.segment());
    day(session.tradingDay(), track);
    constant(session.phase());
    details(session.details());
  }

  private void gap(Gap gap) {
    word(gap.market());
    reason(gap.reason());
    out.signed(gap.fromNs());
    out.signed(gap.toNs());
    out.signed(gap.missedVolume());
    out.signed(gap.missedEvents());
  }

  private void news(News news) {
    word(news.market());
    out.text(news.headline());
    out.text(news.text());
    constant(news.urgency());
  }

  private void rfq(Rfq rfq) {
    out.text(rfq.id());
    constant(rfq.action());
    constant(rfq.side());
    price(rfq.price());
    out.signed(rfq.size());
    LevelsCodec.write(out, Levels.EMPTY, rfq.bids());
    LevelsCodec.write(out, Levels.EMPTY, rfq.asks());
    details(rfq.details());
  }

  private void bar(Bar bar, Track track) {
    out.round(bar.startNs());
    out.round(bar.endNs());
    day(bar.tradingDay(), track);
    price(bar.open());
    price(bar.high());
    price(bar.low());
    price(bar.close());
    out.signed(bar.volume());
    price(bar.vwap());
    out.unsigned(bar.trades());
    out.u8(bar.corrected() ? 1 : 0);
    out.u8(bar.incomplete() ? 1 : 0);
  }

  private void trust(Book.State state, @Nullable Reason reason, Phase phase) {
    constant(state);
    reason(reason);
    constant(phase);
  }

  private void reason(@Nullable Reason reason) {
    constant(reason == null ? null : reason.code());
    if (reason != null) {
      word(reason.text());
    }
  }

  private void details(Map<String, String> details) {
    out.unsigned(details.size());
    if (!details.isEmpty()) {
      details.forEach(
          (key, value) -> {
            word(key);
            out.text(value);
          });
    }
  }

  private void day(LocalDate day, Track track) {
    out.signed(day.equals(track.day()) ? 0 : day.toEpochDay() - track.day().toEpochDay());
    track.setDay(day);
  }

  private void price(long price) {
    if (present(price != Prices.NONE)) {
      out.round(price);
    }
  }

  private void date(@Nullable LocalDate date) {
    present(date != null);
    if (date != null) {
      out.signed(date.toEpochDay());
    }
  }

  private void amount(@Nullable Amount amount) {
    present(amount != null);
    if (amount != null) {
      out.signed(amount.mantissa());
      out.signed(amount.exponent());
    }
  }

  private boolean present(boolean present) {
    out.u8(present ? 1 : 0);
    return present;
  }

  private void constant(@Nullable Enum<?> constant) {
    word(constant == null ? null : constant.name());
  }

  /** Text that is unlikely to come again. */
  private void text(@Nullable String text) {
    word(out, text == null ? Layout.NO_WORD : Layout.SPELT_OUT, text == null ? "" : text);
  }

  private void word(@Nullable String word) {
    word(out, word == null ? Layout.NO_WORD : numberOf(word), word == null ? "" : word);
  }
}
