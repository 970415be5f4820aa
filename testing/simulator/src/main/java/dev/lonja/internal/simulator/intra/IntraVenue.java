package dev.lonja.internal.simulator.intra;

import dev.lonja.internal.simulator.market.Listing;
import dev.lonja.internal.simulator.market.MarketListener;
import dev.lonja.internal.simulator.market.Mic;
import dev.lonja.internal.simulator.market.Side;
import dev.lonja.internal.simulator.market.SimulatedMarket;
import dev.lonja.internal.simulator.market.Statistics;
import dev.lonja.internal.simulator.market.Trade;
import dev.lonja.internal.simulator.reading.Reading;
import dev.lonja.internal.simulator.reading.Readings;
import dev.lonja.internal.simulator.wire.Channel;
import dev.lonja.internal.simulator.wire.Datagrams;
import dev.lonja.internal.simulator.wire.Now;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/** INTRA's group 19, futures and options to ten levels, with its catalog and recovery services. */
public final class IntraVenue implements MarketListener {
  /** The market-data group of the prices. */
  public static final int GROUP = 19;

  /** The password of the users {@code USER01} to {@code USER09}. */
  public static final String PASSWORD = "intra-sim";

  private static final int FACTS_REPEATED = 20;

  private final SimulatedMarket market;
  private final Readings readings;
  private final Now now;
  private final Line lineA;
  private final Line lineB;
  private final Publisher publisher;
  private final Catalog catalog;
  private final ReplayService replay;
  private final SnapshotService snapshot;

  /** The statistics of each instrument, as of the last close. */
  private final Map<String, Statistics> atClose = new LinkedHashMap<>();

  /** Shows a market, with heartbeats on idle lines and a pause between rounds of the catalog. */
  public IntraVenue(
      SimulatedMarket market,
      Datagrams datagrams,
      Duration heartbeat,
      Duration catalogInterval,
      Readings readings,
      Now clock) {
    this.readings = readings;
    this.now = readings.has(IntraReading.LOCAL_TIMESTAMPS) ? inLocalTime(clock) : clock;
    this.market = market;
    this.lineA = new Line(Channel.LINE_A, datagrams, heartbeat, readings, now);
    this.lineB = new Line(Channel.LINE_B, datagrams, heartbeat, readings, now);
    this.publisher =
        new Publisher(GROUP, ReplayService.MESSAGES_KEPT, List.of(lineA, lineB), readings);
    Line catalogLine = new Line(Channel.CATALOG, datagrams, heartbeat, readings, now);
    this.catalog = new Catalog(market, catalogLine, catalogInterval, readings, now);
    Set<String> users = new HashSet<>();
    List<Publisher> replayed =
        readings.has(IntraReading.CATALOG_NOT_REPLAYED)
            ? List.of(publisher)
            : List.of(publisher, catalog.publisher());
    this.replay = new ReplayService(replayed, users, readings, now);
    Set<String> snapshotUsers =
        readings.has(IntraReading.ONE_LOGIN_FOR_BOTH_SERVICES) ? users : new HashSet<>();
    this.snapshot = new SnapshotService(publisher, market, catalog, snapshotUsers, readings, now);
  }

  /** Whether the simulation plays a reading. */
  public boolean plays(Reading reading) {
    return readings.has(reading);
  }

  /** Feed A, which fills its packets. */
  public Line lineA() {
    return lineA;
  }

  /** Feed B, which cuts the same messages into other packets. */
  public Line lineB() {
    return lineB;
  }

  /** Applies a fault to both lines. */
  public void bothLines(Consumer<Line> fault) {
    flush();
    fault.accept(lineA);
    fault.accept(lineB);
  }

  /** Group 40. */
  public Catalog catalog() {
    return catalog;
  }

  /** The TCP replay service. */
  public ReplayService replay() {
    return replay;
  }

  /** The TCP snapshot service. */
  public SnapshotService snapshot() {
    return snapshot;
  }

  /** The session value in the packets' header. */
  public int session() {
    return publisher.session();
  }

  /** The number of the last message published. */
  public int lastSequence() {
    return publisher.last();
  }

  /** Stops the lines, the catalog and both services. The market goes on unseen. */
  public void kill() {
    publisher.running(false);
    catalog.publisher().running(false);
    replay.kill();
    snapshot.kill();
  }

  /** Starts everything again, in a new session. */
  public void restart() {
    publisher.running(true);
    catalog.publisher().running(true);
    replay.restart();
    snapshot.restart();
    newSession();
  }

  /** Begins a session during the day, with the state of every instrument. */
  public void newSession() {
    startSession();
    sessionChanged(market.isOpen());
    if (plays(IntraReading.NEW_SESSION_REPEATS_TRADES)) {
      snapshot.latestFacts(FACTS_REPEATED).forEach(publisher::publish);
    }
    boolean withBooks = !plays(IntraReading.NEW_SESSION_SENDS_NO_BOOKS);
    market.listings().forEach(listing -> publishState(listing, withBooks));
  }

  /** Sends both sides of every book again, as a client without recovery services needs. */
  public void resendBooks() {
    market.listings().forEach(listing -> bookChanged(listing, EnumSet.allOf(Side.class)));
  }

  /** Sends the messages that are waiting to share a packet. */
  public void flush() {
    publisher.flush();
    catalog.publisher().flush();
  }

  /** Sends what has become due: heartbeats, delayed packets, the catalog. */
  public void tick() {
    publisher.tick();
    catalog.tick();
  }

  @Override
  public void dayStarted(LocalDate day) {
    if (plays(IntraReading.SESSION_SPANS_DAYS)) {
      catalog.startOver();
    } else {
      startSession();
    }
    if (plays(IntraReading.INSTRUMENT_NUMBERS_CHANGE)) {
      catalog.renumber();
    }
    snapshot.forgetTrades();
    publisher.publish(IntraMessages.systemEvent('A'));
    atClose.forEach(
        (id, figures) -> publisher.publish(IntraMessages.statistics(catalog.number(id), figures)));
    atClose.clear();
  }

  @Override
  public void sessionChanged(boolean open) {
    for (char code : (open ? "O" : "VPQ").toCharArray()) {
      publisher.publish(IntraMessages.systemEvent(code));
    }
  }

  @Override
  public void listed(Listing listing, boolean duringDay) {
    publishState(listing, true);
    if (duringDay) {
      catalog.announce(listing);
    }
  }

  @Override
  public void delisted(Listing listing) {
    catalog.forget(listing.id());
    atClose.remove(listing.id());
  }

  @Override
  public void bookChanged(Listing listing, Set<Side> sides) {
    for (Side side : sides) {
      publish(listing, IntraMessages.depth(number(listing), side, listing.book().side(side)));
    }
  }

  @Override
  public void traded(Listing listing, Trade trade) {
    boolean statisticsFirst = plays(IntraReading.STATISTICS_BEFORE_TRADE);
    if (statisticsFirst) {
      statisticsRepeated(listing);
    }
    publishFact(listing, IntraMessages.trade(number(listing), trade, now.shown(trade.timeNs())));
    if (!statisticsFirst) {
      statisticsRepeated(listing);
    }
  }

  @Override
  public void tradeCancelled(Listing listing, Trade trade) {
    publishFact(listing, IntraMessages.cancellation(number(listing), trade));
  }

  @Override
  public void statisticsRepeated(Listing listing) {
    publish(listing, IntraMessages.statistics(number(listing), listing.statistics()));
  }

  @Override
  public void settled(Listing listing) {
    if (plays(IntraReading.OLD_STATISTICS_BEFORE_OPEN) && catalog.carries(listing)) {
      atClose.put(listing.id(), listing.statistics());
    }
    publish(listing, IntraMessages.settlement(number(listing), listing.statistics()));
  }

  @Override
  public void phaseChanged(Listing listing) {
    publish(listing, IntraMessages.status(number(listing), listing.phase()));
  }

  private void startSession() {
    publisher.newSession();
    catalog.publisher().newSession();
    catalog.startOver();
    replay.disconnect();
    snapshot.disconnect();
    snapshot.serveStale(0);
  }

  private static Now inLocalTime(Now clock) {
    ZoneOffset offset = Mic.XEMD.zone().getRules().getOffset(Instant.ofEpochSecond(0, clock.ns()));
    return clock.withClockAhead(Duration.ofSeconds(offset.getTotalSeconds(), clock.aheadNs()));
  }

  private void publishState(Listing listing, boolean withBooks) {
    phaseChanged(listing);
    if (withBooks) {
      Set<Side> sides = EnumSet.allOf(Side.class);
      if (plays(IntraReading.EMPTY_SIDES_UNSENT)) {
        sides.removeIf(side -> listing.book().side(side).isEmpty());
      }
      bookChanged(listing, sides);
    }
    statisticsRepeated(listing);
    publish(listing, IntraMessages.openInterest(number(listing), listing.statistics(), readings));
  }

  private void publish(Listing listing, byte[] message) {
    if (catalog.carries(listing)) {
      publisher.publish(message);
    }
  }

  private void publishFact(Listing listing, byte[] message) {
    if (catalog.carries(listing)) {
      publisher.publish(message);
      snapshot.remember(message);
    }
  }

  private int number(Listing listing) {
    return catalog.number(listing.id());
  }
}
