package dev.lonja.internal.meffgate;

import dev.lonja.internal.model.Phase;
import dev.lonja.internal.model.Prices;

/**
 * Tells a contract's opening price from the prices of its auctions. MEFFGate sends both as entries
 * of type 4.
 */
final class OpeningPrice {
  private long open = Prices.NONE;
  private long auction = Prices.NONE;
  private long stated = Prices.NONE;
  private long firstTrade = Prices.NONE;
  private boolean traded;
  private boolean wasTrading;
  private boolean hadLaterAuction;

  void reset() {
    open = Prices.NONE;
    auction = Prices.NONE;
    stated = Prices.NONE;
    firstTrade = Prices.NONE;
    traded = false;
    wasTrading = false;
    hadLaterAuction = false;
  }

  long open() {
    return open;
  }

  /** The price of the auction that is under way, or {@link Prices#NONE}. */
  long auction() {
    return auction;
  }

  /** Takes a new phase, and says whether an auction's price has ended with it. */
  boolean onPhase(Phase phase) {
    hadLaterAuction |= wasTrading && phase == Phase.AUCTION;
    wasTrading |= phase == Phase.TRADING;
    if (phase == Phase.AUCTION || auction == Prices.NONE) {
      return false;
    }
    auction = Prices.NONE;
    return true;
  }

  /** Takes an entry of type 4. After an auction in mid-session it may be that auction's price. */
  void onStated(long price, Phase phase) {
    stated = price;
    if (phase == Phase.AUCTION) {
      auction = price;
    }
    boolean unambiguous = phase != Phase.AUCTION && !hadLaterAuction;
    if (price == firstTrade || (unambiguous && (open == Prices.NONE || !traded))) {
      open = price;
    }
  }

  /**
   * Takes a last price.
   *
   * @param followed whether the contract's statistics were known before it
   */
  void onLast(long price, boolean followed) {
    if (!traded && followed) {
      firstTrade = price;
      open = price == stated ? price : open;
    }
    traded = true;
  }

  /** A cancelled or amended trade may have been the first, so the gateway may state another. */
  void onRevision() {
    traded = hadLaterAuction;
  }
}
