package dev.lonja.internal.grpc;

import dev.lonja.internal.log.Entry;
import dev.lonja.internal.model.Bar;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.News;
import dev.lonja.internal.model.Rfq;
import dev.lonja.internal.model.Session;
import dev.lonja.internal.model.Statistics;
import dev.lonja.internal.model.Status;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.model.TradeCancel;
import dev.lonja.v1.Event;

/** The hub's entries as the API's events. Safe on any thread. */
public final class ApiEvents {
  private ApiEvents() {}

  /** The event under the entry's own number, with a book cut to the depth. */
  public static Event of(Entry entry, int depth) {
    return unnumbered(entry, depth).setSeq(entry.seq()).build();
  }

  static Event.Builder unnumbered(Entry entry, int depth) {
    var from = entry.event();
    Event.Builder to =
        Event.newBuilder()
            .setInstrument(ApiValues.text(from.instrument()))
            .setSource(entry.source())
            .setVenueTimeNs(from.timeNs())
            .setReceiveTimeNs(entry.receivedNs())
            .setSizeScale(entry.sizeScale());
    return switch (from.type()) {
      case BOOK -> to.setBook(ApiStates.book((Book) from, depth));
      case TRADE -> to.setTrade(ApiFacts.trade((Trade) from));
      case STATISTICS -> to.setStatistics(ApiStates.statistics((Statistics) from));
      case STATUS -> to.setStatus(ApiStates.status((Status) from));
      case INSTRUMENT -> to.setDefinition(ApiInstruments.of((Instrument) from));
      case TRADE_CANCEL -> to.setTradeCancel(ApiFacts.cancel((TradeCancel) from));
      case FEED -> to.setFeed(ApiStates.feed((FeedStatus) from));
      case SESSION -> to.setSession(ApiStates.session((Session) from));
      case GAP -> to.setGap(ApiFacts.gap((Gap) from));
      case NEWS -> to.setNews(ApiFacts.news((News) from));
      case RFQ -> to.setRfq(ApiFacts.rfq((Rfq) from));
      case BAR -> to.setBar(ApiFacts.bar((Bar) from));
      case BOOKS_VOIDED, TRADE_RECAP, PUBLISHED_EARLIER ->
          throw new IllegalArgumentException(from.type() + " is never published");
    };
  }
}
