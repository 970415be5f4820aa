package dev.lonja.internal.simulator.market;

import java.time.LocalDate;
import java.util.Set;

/** Hears what happens in a market. Each listing is the state after the change. */
public interface MarketListener {
  /** A trading day begins; the session and every listing follow. */
  default void dayStarted(LocalDate day) {}

  /** The market opened or closed. */
  default void sessionChanged(boolean open) {}

  /** An instrument is listed with an empty book: at the start of each day, or new during it. */
  default void listed(Listing listing, boolean duringDay) {}

  /** An instrument has expired. */
  default void delisted(Listing listing) {}

  /** One side changed; outside MexDer, at times both. */
  default void bookChanged(Listing listing, Set<Side> sides) {}

  /** A trade was made. Its effect on the book follows separately. */
  default void traded(Listing listing, Trade trade) {}

  /** A trade was cancelled, which never happens at the broker. */
  default void tradeCancelled(Listing listing, Trade trade) {}

  /** The statistics are stated again though nothing has traded. */
  default void statisticsRepeated(Listing listing) {}

  /** Today's settlement price is known. */
  default void settled(Listing listing) {}

  /** An auction or a halt began or ended. */
  default void phaseChanged(Listing listing) {}

  /** An auction has found its price; the trade follows. */
  default void auctionPriced(Listing listing, long price) {}

  /** Somebody asked for a quote, got one and withdrew, all apart from the book. */
  default void quoteRequested(Listing listing, long size) {}

  /** The supervisor spoke. */
  default void news(String headline, String text) {}
}
