package dev.lonja.internal.simulator.market;

import java.util.List;
import java.util.Random;
import org.jspecify.annotations.Nullable;

/** The seeded crowd of one trading day: each step, somebody does something. */
final class Traders {
  private static final int MIX = 1_000;

  private final Mic mic;
  private final Floor floor;
  private final Random random;
  private final OrderFlow orders;
  private @Nullable String interrupted;
  private int interruptionStepsLeft;
  private @Nullable Trade cancellable;

  Traders(Mic mic, Floor floor, Random random) {
    this.mic = mic;
    this.floor = floor;
    this.random = random;
    this.orders = new OrderFlow(random);
  }

  void fillBook(SimulatedContract contract) {
    Book bids = Book.EMPTY.with(Side.BID, orders.fresh(contract, Book.EMPTY, Side.BID));
    floor.setBook(contract.id(), bids.with(Side.ASK, orders.fresh(contract, bids, Side.ASK)));
  }

  void step(boolean cancellations) {
    if (interrupted != null && --interruptionStepsLeft <= 0) {
      resume();
      return;
    }
    double rank = random.nextDouble();
    Listing listing = floor.get(floor.ids().get((int) (rank * rank * floor.ids().size())));
    int dice = random.nextInt(MIX);
    if (dice >= 170 || listing.phase() != Phase.TRADING) {
      quote(listing);
    } else if (dice >= 20) {
      trade(listing);
    } else if (dice >= 14) {
      floor.tell(listener -> listener.statisticsRepeated(listing));
    } else if (dice >= 9 && mic != Mic.XOFF && listing.contract().legs().isEmpty()) {
      long price = listing.contract().product().reference();
      floor.trade(listing.id(), Trade.Kind.BLOCK, price, 100 + 50L * random.nextInt(9), 0);
    } else if (dice >= 6 && interrupted == null && mic != Mic.XOFF) {
      interrupt(listing, dice == 6 ? Phase.HALTED : Phase.AUCTION);
    } else if (dice >= 4 && mic == Mic.XMRV) {
      long size = 100L * (1 + random.nextInt(5));
      floor.tell(listener -> listener.quoteRequested(listing, size));
    } else if (dice >= (mic == Mic.XMRV ? 2 : 4)
        && cancellable != null
        && cancellations
        && mic != Mic.XOFF) {
      cancel(cancellable);
    } else {
      quote(listing);
    }
  }

  void cancel(Trade trade) {
    cancellable = null;
    floor.cancel(trade);
  }

  /** Ends the auction or the halt that is under way, if any. */
  void resume() {
    if (interrupted == null) {
      return;
    }
    Listing listing = floor.get(interrupted);
    interrupted = null;
    if (listing.phase() == Phase.AUCTION && listing.contract().legs().isEmpty()) {
      long price = listing.contract().product().reference();
      floor.tell(listener -> listener.auctionPriced(listing, price));
      floor.trade(listing.id(), Trade.Kind.AUCTION, price, 10L + random.nextInt(90), 0);
      fillBook(listing.contract());
    }
    floor.setPhase(listing.id(), Phase.TRADING);
  }

  private void interrupt(Listing listing, Phase phase) {
    interrupted = listing.id();
    interruptionStepsLeft = 20 + random.nextInt(100);
    floor.setPhase(listing.id(), phase);
    if (phase == Phase.HALTED) {
      String text = "Trading in " + listing.contract().symbol() + " is suspended for a moment";
      floor.tell(listener -> listener.news("Suspension", text));
    } else if (mic == Mic.XMRV && listing.contract().legs().isEmpty()) {
      floor.setSide(listing.id(), Side.BID, List.of(orders.level(Prices.NONE)));
    }
  }

  private void quote(Listing listing) {
    SimulatedContract contract = listing.contract();
    Side side = side();
    Book book = listing.book().with(side, orders.moved(contract, listing.book(), side));
    if (mic != Mic.XEMD && random.nextInt(10) == 0) {
      Side other = side.opposite();
      floor.setBook(listing.id(), book.with(other, orders.moved(contract, book, other)));
    } else {
      floor.setSide(listing.id(), side, book.side(side));
    }
  }

  private void trade(Listing listing) {
    Side side = side();
    List<Level> levels = listing.book().side(side);
    if (levels.isEmpty()) {
      quote(listing);
      return;
    }
    Level best = levels.get(0);
    long size = random.nextInt(3) == 0 ? best.size() : 1 + random.nextInt((int) best.size());
    int times = 2 * size <= best.size() && random.nextInt(3) == 0 ? 2 : 1;
    for (int i = 0; i < times; i++) {
      match(listing.contract(), best.price(), size);
    }
    floor.setSide(listing.id(), side, OrderFlow.taken(levels, size * times));
  }

  private void match(SimulatedContract contract, long price, long size) {
    if (contract.legs().isEmpty()) {
      cancellable = floor.trade(contract.id(), Trade.Kind.BOOK, price, size, 0);
      return;
    }
    int parent = floor.trade(contract.id(), Trade.Kind.STRATEGY, price, size, 0).number();
    SimulatedContract sold = contract.legs().get(1);
    long base = sold.product().reference();
    floor.trade(contract.legs().get(0).id(), Trade.Kind.BOUGHT_LEG, base + price, size, parent);
    floor.trade(sold.id(), Trade.Kind.SOLD_LEG, base, size, parent);
  }

  private Side side() {
    return random.nextBoolean() ? Side.BID : Side.ASK;
  }
}
