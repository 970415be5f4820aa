package dev.lonja.internal.simulator.intra;

import dev.lonja.internal.simulator.market.Level;
import dev.lonja.internal.simulator.market.Listing;
import dev.lonja.internal.simulator.market.Side;
import dev.lonja.internal.simulator.market.SimulatedMarket;
import dev.lonja.internal.simulator.market.Statistics;
import dev.lonja.internal.simulator.market.Trade;
import dev.lonja.internal.simulator.reading.Readings;
import dev.lonja.internal.simulator.wire.Now;
import dev.lonja.internal.simulator.wire.Ring;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Sends the status and both sides of each instrument, as of a stated message. It offers type 2,
 * type 9 (with statistics and the last trade) and, for the day's first 50,000 trades, type 6 (with
 * statistics and every trade and cancellation).
 */
public final class SnapshotService extends RecoveryService {
  private static final int REQUEST_BYTES = 8;
  private static final int LEVELS = 2;
  private static final int WITH_TRADES = 6;
  private static final int WITH_LAST_TRADE = 9;
  private static final int LAST_TYPE = 20;
  private static final int FACTS_KEPT = 50_000;
  private static final int FACTS_IN_A_FAULT = 2_000;

  private record Image(int sequence, List<Listing> listings, long facts) {}

  private final Publisher publisher;
  private final SimulatedMarket market;
  private final Now now;
  private final Catalog catalog;
  private final Ring<byte[]> facts = new Ring<>(FACTS_KEPT);
  private Image stale = new Image(0, List.of(), 0);
  private int staleAnswers;

  SnapshotService(
      Publisher publisher,
      SimulatedMarket market,
      Catalog catalog,
      Set<String> loggedIn,
      Readings readings,
      Now now) {
    super(List.of(publisher), loggedIn, readings, now);
    this.now = now;
    this.publisher = publisher;
    this.market = market;
    this.catalog = catalog;
  }

  /** Takes a snapshot now, and answers that many later requests of this session with it. */
  public void serveStale(int requests) {
    stale = image();
    staleAnswers = requests;
  }

  /** Whether a snapshot lists all of the day's trades, and still will after a few seconds more. */
  public boolean listsEveryTrade() {
    return facts.end() < FACTS_KEPT - FACTS_IN_A_FAULT
        && !readings.has(IntraReading.SNAPSHOT_HAS_NO_TRADES)
        && !readings.has(IntraReading.SNAPSHOT_OMITS_CANCELLED_TRADES);
  }

  void remember(byte[] tradeOrCancellation) {
    facts.add(tradeOrCancellation);
  }

  /** The day's latest trades and cancellations, oldest first. */
  List<byte[]> latestFacts(int count) {
    return facts.from(Math.max(0, facts.end() - count));
  }

  void forgetTrades() {
    staleAnswers = 0;
    facts.clear();
  }

  @Override
  boolean isRequest(byte type, int length) {
    return type == '$' && length == REQUEST_BYTES;
  }

  @Override
  void answer(ByteBuffer request, char admission, RecoveryConnection connection) {
    int instrument = request.getInt();
    byte type = request.get();
    char status = admission == ACCEPTED ? check(instrument, type) : admission;
    List<byte[]> messages = status == ACCEPTED ? messages(instrument, type) : List.of();
    ByteBuffer response = ByteBuffer.allocate(7).put((byte) '+').putInt(messages.size());
    connection.respond(response.put((byte) status).put(type), status);
    connection.send(OptionalInt.empty(), messages);
  }

  private char check(int instrument, int type) {
    if (type < 1 || type > LAST_TYPE) {
      return 'H';
    }
    boolean withTrades = type == WITH_LAST_TRADE || (type == WITH_TRADES && facts.start() == 0);
    if (type != LEVELS && (!withTrades || readings.has(IntraReading.SNAPSHOT_HAS_NO_TRADES))) {
      return 'L';
    }
    boolean known =
        instrument == 0
            || market.listings().stream().anyMatch(each -> catalog.number(each.id()) == instrument);
    return known ? ACCEPTED : 'I';
  }

  private Image image() {
    return new Image(publisher.last(), List.copyOf(market.listings()), facts.end());
  }

  private List<byte[]> messages(int instrument, byte type) {
    Image image = staleAnswers > 0 && staleAnswers-- > 0 ? stale : image();
    List<byte[]> messages = new ArrayList<>();
    for (Listing listing : image.listings()) {
      int number = catalog.number(listing.id());
      if (catalog.carries(listing) && (instrument == 0 || instrument == number)) {
        describe(messages, number, listing, type);
      }
    }
    if (type == WITH_TRADES) {
      factsUntil(image.facts()).stream()
          .filter(fact -> instrument == 0 || instrument == ByteBuffer.wrap(fact).getInt(1))
          .forEach(messages::add);
    }
    int closing =
        image.sequence() + (readings.has(IntraReading.SNAPSHOT_ENDS_WITH_NEXT_NUMBER) ? 1 : 0);
    ByteBuffer complete = ByteBuffer.allocate(7).put((byte) '?').putInt(closing);
    messages.add(complete.put((byte) publisher.group()).put(type).array());
    return messages;
  }

  private List<byte[]> factsUntil(long end) {
    List<byte[]> all = facts.from(0).subList(0, (int) end);
    if (!readings.has(IntraReading.SNAPSHOT_OMITS_CANCELLED_TRADES)) {
      return all;
    }
    Set<List<Integer>> cancelled =
        all.stream()
            .filter(fact -> fact[0] == 'H')
            .map(SnapshotService::tradeOf)
            .collect(Collectors.toSet());
    return all.stream().filter(fact -> !cancelled.contains(tradeOf(fact))).toList();
  }

  /** The instrument number and the trade number of a trade or a cancellation. */
  private static List<Integer> tradeOf(byte[] fact) {
    ByteBuffer fields = ByteBuffer.wrap(fact);
    return List.of(fields.getInt(1), fields.getInt(fact[0] == 'H' ? 5 : 26));
  }

  private void describe(List<byte[]> messages, int number, Listing listing, int type) {
    messages.add(IntraMessages.status(number, listing.phase()));
    for (Side side : Side.values()) {
      List<Level> levels = listing.book().side(side);
      if (!levels.isEmpty() || !readings.has(IntraReading.EMPTY_SIDES_UNSENT)) {
        messages.add(IntraMessages.depth(number, side, levels));
      }
    }
    Statistics figures = listing.statistics();
    if (type != LEVELS) {
      messages.add(IntraMessages.statistics(number, figures));
      messages.add(IntraMessages.openInterest(number, figures, readings));
    }
    Trade last = figures.lastTrade();
    if (type == WITH_LAST_TRADE && last != null) {
      messages.add(IntraMessages.trade(number, last, now.shown(last.timeNs())));
    }
  }
}
