package dev.lonja.internal.simulator.market;

import dev.lonja.internal.simulator.wire.Now;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collection;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * One seeded market. What happens in it depends on the seed, the date and the calls made, and on
 * nothing that a client does. Owned by the thread that drives the venues.
 */
public final class SimulatedMarket {
  private static final int MAX_NEW_STRIKES = 20;
  private static final int STEPS_PER_NEW_STRIKE = 10_000;

  private final Mic mic;
  private final int instruments;
  private final Random random;
  private final Catalogue catalogue;
  private final Floor floor;
  private Traders traders;
  private boolean open;
  private boolean cancellations;
  private int newStrikes;

  /**
   * Makes a closed market that will list its standard contracts, or {@code instruments} if more.
   */
  public SimulatedMarket(Mic mic, long seed, int instruments, Now now) {
    this.mic = mic;
    this.cancellations = mic == Mic.XEMD;
    this.instruments = instruments;
    this.random = new Random(new Random(seed).nextLong() + mic.name().hashCode());
    this.catalogue = Catalogue.of(mic);
    this.floor = new Floor(mic, now);
    this.traders = new Traders(mic, floor, random);
  }

  /** Adds a listener; listeners hear each event in the order in which they were added. */
  public void listen(MarketListener listener) {
    floor.listen(listener);
  }

  /** Which market this is. */
  public Mic mic() {
    return mic;
  }

  /** The current trading day, or the last one while closed. */
  public LocalDate day() {
    return floor.day();
  }

  /** Whether the market is open. */
  public boolean isOpen() {
    return open;
  }

  /** A live view of the instruments, the most traded first. */
  public Collection<Listing> listings() {
    return floor.listings();
  }

  /** Opens a trading day with full books and no trades, closing the day before if need be. */
  public void openDay(LocalDate day) {
    closeDay();
    Map<String, Long> settlements = new HashMap<>();
    listings().forEach(listing -> settlements.put(listing.id(), listing.statistics().settlement()));
    List<SimulatedContract> unexpired =
        listings().stream()
            .map(Listing::contract)
            .filter(contract -> !contract.expiry().isBefore(day))
            .toList();
    floor.startDay(day);
    traders = new Traders(mic, floor, random);
    newStrikes = 0;
    open = true;
    floor.tell(listener -> listener.sessionChanged(true));
    List<SimulatedContract> contracts = new ArrayList<>(catalogue.standard(day));
    for (int index = 0; contracts.size() < instruments; index++) {
      contracts.add(catalogue.filler(day, index));
    }
    Set<String> ids = contracts.stream().map(SimulatedContract::id).collect(Collectors.toSet());
    unexpired.stream().filter(contract -> !ids.contains(contract.id())).forEach(contracts::add);
    for (SimulatedContract contract : contracts) {
      list(
          contract, settlements.getOrDefault(contract.id(), contract.product().reference()), false);
    }
  }

  /** Empties the books, settles, closes, and removes what expires today. */
  public void closeDay() {
    if (!open) {
      return;
    }
    traders.resume();
    for (String id : floor.ids()) {
      floor.setBook(id, Book.EMPTY);
      floor.settle(id);
    }
    open = false;
    floor.tell(listener -> listener.sessionChanged(false));
    for (Listing listing : List.copyOf(listings())) {
      if (!listing.contract().expiry().isAfter(day())) {
        floor.delist(listing);
      }
    }
  }

  /** One random event: an order, a trade and its effect on the book, an auction. None if closed. */
  public void step() {
    if (!open) {
      return;
    }
    if (random.nextInt(STEPS_PER_NEW_STRIKE) == 0) {
      listNewStrike();
    }
    traders.step(cancellations);
  }

  /** Sends the first instrument's book again, unchanged. Nothing happens if closed. */
  public void repeatBook() {
    if (open) {
      Listing listing = floor.get(floor.ids().get(0));
      floor.tell(listener -> listener.bookChanged(listing, EnumSet.allOf(Side.class)));
    }
  }

  /** Whether steps cancel a trade now and then, on MexDer or MEFF. At first only MexDer does. */
  public void cancellations(boolean on) {
    cancellations = on;
  }

  /** Lists an option that did not exist at the open, up to 20 a day, and returns its id. */
  public Optional<String> listNewStrike() {
    if (!open || newStrikes == MAX_NEW_STRIKES) {
      return Optional.empty();
    }
    Optional<SimulatedContract> contract =
        catalogue
            .newStrike(day(), newStrikes++)
            .filter(option -> !floor.ids().contains(option.id()));
    contract.ifPresent(option -> list(option, option.product().reference(), true));
    return contract.map(SimulatedContract::id);
  }

  /** Replaces one side of a book. */
  public void setSide(String id, Side side, List<Level> levels) {
    floor.setSide(id, side, levels);
  }

  /** Makes an ordinary trade, and leaves the book as it is. */
  public Trade trade(String id, long price, long size) {
    return floor.trade(id, Trade.Kind.BOOK, price, size, 0);
  }

  /** Cancels one of today's MexDer trades: INTRA says so, and MexFix's volume falls. */
  public void cancel(Trade trade) {
    if (mic != Mic.XEMD) {
      throw new IllegalArgumentException("Only XEMD cancels trades, not " + mic);
    }
    traders.cancel(trade);
  }

  private void list(SimulatedContract contract, long previousSettlement, boolean duringDay) {
    long openInterest = duringDay ? 0 : random.nextInt(50_000);
    Statistics statistics = Statistics.opening(previousSettlement, openInterest);
    floor.list(new Listing(contract, Book.EMPTY, statistics, Phase.TRADING), duringDay);
    traders.fillBook(contract);
  }
}
