package dev.lonja.internal.simulator.fix42;

import dev.lonja.internal.simulator.market.Prices;
import dev.lonja.internal.simulator.market.Trade;
import java.util.ArrayList;
import java.util.List;

/**
 * The trades and statistics of one instrument's trading session, as the venue shows them.
 *
 * @param session the TradingSessionID (336)
 * @param count the trades of the session
 * @param recent the latest trades, oldest first
 */
record ShownFigures(
    int session, int count, List<Trade> recent, long volume, long open, long high, long low) {
  static final ShownFigures NONE =
      new ShownFigures(1, 0, List.of(), 0, Prices.NONE, Prices.NONE, Prices.NONE);

  private static final int RECENT = 3;

  ShownFigures nextSession() {
    return new ShownFigures(session + 1, 0, List.of(), 0, Prices.NONE, Prices.NONE, Prices.NONE);
  }

  ShownFigures after(Trade trade) {
    List<Trade> trades = new ArrayList<>(recent);
    trades.add(trade);
    long price = trade.price();
    return new ShownFigures(
        session,
        count + 1,
        List.copyOf(trades.subList(Math.max(0, trades.size() - RECENT), trades.size())),
        volume + trade.size(),
        count == 0 ? price : open,
        count == 0 ? price : Math.max(high, price),
        count == 0 ? price : Math.min(low, price));
  }

  /** These statistics, shown with other trades. */
  ShownFigures with(List<Trade> trades) {
    return new ShownFigures(session, count, trades, volume, open, high, low);
  }
}
