package dev.lonja.internal.simulator.intra;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.lonja.internal.simulator.market.Listing;
import dev.lonja.internal.simulator.market.Mic;
import dev.lonja.internal.simulator.market.SimulatedContract;
import dev.lonja.internal.simulator.market.SimulatedMarket;
import dev.lonja.internal.simulator.reading.Readings;
import dev.lonja.internal.simulator.wire.Now;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;

/** Numbers the instruments, and sends their definitions on group 40, in rounds or once. */
@SuppressWarnings("ByteBufferBackingArray") // Every buffer here comes from allocate().
public final class Catalog {
  private static final int GROUP = 40;
  private static final int FIRST_NUMBER = 1_001;
  private static final int BURST_MESSAGES = 120;
  private static final long BURST_INTERVAL_NS = TimeUnit.MILLISECONDS.toNanos(10);

  private final SimulatedMarket market;
  private final Readings readings;
  private final Now now;
  private final long intervalNs;

  private final Publisher publisher;
  private final Map<String, Integer> numbers = new HashMap<>();
  private final Deque<Listing> round = new ArrayDeque<>();
  private int nextNumber = FIRST_NUMBER;
  private long dueNs;
  private Predicate<SimulatedContract> leftOut = contract -> false;

  Catalog(SimulatedMarket market, Line line, Duration interval, Readings readings, Now now) {
    this.readings = readings;
    this.market = market;
    this.now = now;
    this.intervalNs = interval.toNanos();

    this.publisher = new Publisher(GROUP, ReplayService.MESSAGES_KEPT, List.of(line), readings);
  }

  /** An instrument's number, which stays the same for as long as it is listed. */
  int number(String id) {
    return numbers.computeIfAbsent(id, unused -> nextNumber++);
  }

  /** From now on INTRA says nothing of these contracts, as if another group carried them. */
  public void leaveOut(Predicate<SimulatedContract> contracts) {
    leftOut = contracts;
  }

  boolean carries(Listing listing) {
    return !leftOut.test(listing.contract());
  }

  Publisher publisher() {
    return publisher;
  }

  /** Starts a round at the next tick. */
  void startOver() {
    round.clear();
    dueNs = 0;
  }

  /** Gives every instrument a number that none has had. */
  void renumber() {
    numbers.clear();
  }

  void forget(String id) {
    numbers.remove(id);
    round.removeIf(listing -> listing.id().equals(id));
  }

  void announce(Listing listing) {
    if (carries(listing)) {
      boolean outright = listing.contract().legs().isEmpty();
      publisher.publish(outright ? outright(listing) : strategy(listing));
    }
  }

  void tick() {
    if (now.ns() >= dueNs) {
      if (round.isEmpty()) {
        round.addAll(market.listings());
      }
      for (int i = 0; i < BURST_MESSAGES && !round.isEmpty(); i++) {
        announce(round.removeFirst());
      }
      dueNs = now.ns() + (round.isEmpty() ? intervalNs : BURST_INTERVAL_NS);
      if (round.isEmpty() && readings.has(IntraReading.CATALOG_SENT_ONCE)) {
        dueNs = Long.MAX_VALUE;
      }
    }
    publisher.tick();
  }

  private byte[] outright(Listing listing) {
    SimulatedContract contract = listing.contract();
    ByteBuffer message = start("cd", contract, contract.isOption() ? "OI" : "FI", 115);
    message.put(alpha(contract.isOption() ? contract.kind().name().substring(0, 1) : "", 1));
    message.putLong(IntraMessages.price(contract.strike()));
    message.putLong(IntraMessages.price(contract.product().tick()));
    message.putLong(IntraMessages.price(listing.statistics().previousSettlement()));
    message.putLong(expiryMs(contract)).putLong(expiryMs(contract));
    message.putInt((int) listing.statistics().openInterest());
    message.putInt((int) contract.product().multiplier()).put(alpha("", 12)).put(alpha("0", 1));
    String strikeCode = contract.symbol().substring(contract.symbol().lastIndexOf(' ') + 1);
    message.put(alpha(contract.isOption() ? strikeCode : "", 6));
    return message.put(alpha(contract.cfiCode(), 6)).put(alpha("", 20)).array();
  }

  private byte[] strategy(Listing listing) {
    SimulatedContract contract = listing.contract();
    ByteBuffer message = start("cg", contract, "FS", 76).put(alpha("R", 1));
    message.putLong(IntraMessages.price(contract.product().tick()));
    message.putLong(expiryMs(contract)).putLong(expiryMs(contract));
    message.putInt(number(contract.legs().get(1).id())).putInt(number(contract.legs().get(0).id()));
    return message.putShort((short) 0).put(alpha("", 20)).array();
  }

  private ByteBuffer start(String type, SimulatedContract contract, String valueType, int length) {
    ByteBuffer message = ByteBuffer.allocate(length).put(alpha(type, 2));
    message.putInt(number(contract.id())).put(alpha(valueType, 2));
    return message.put(alpha(contract.product().root(), 7)).put(alpha(contract.maturityCode(), 6));
  }

  private long expiryMs(SimulatedContract contract) {
    ZoneId zone =
        readings.has(IntraReading.DATES_AT_UTC_MIDNIGHT) ? ZoneOffset.UTC : Mic.XEMD.zone();
    return contract.expiry().atStartOfDay(zone).toInstant().toEpochMilli();
  }

  private static byte[] alpha(String text, int length) {
    return (text + " ".repeat(length - text.length())).getBytes(ISO_8859_1);
  }
}
