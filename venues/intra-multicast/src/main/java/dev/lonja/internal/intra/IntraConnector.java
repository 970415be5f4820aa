package dev.lonja.internal.intra;

import dev.lonja.internal.connector.Connector;
import dev.lonja.internal.connector.Counter;
import dev.lonja.internal.connector.FeedCommand;
import dev.lonja.internal.connector.FeedIdentity;
import dev.lonja.internal.connector.FeedPort;
import dev.lonja.internal.connector.RequestBudget;
import dev.lonja.internal.connector.Rule;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Times;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** One INTRA group: hands what its links bring to the part that reads it, and keeps the day. */
final class IntraConnector implements Connector {
  private static final long REVIEW_NS = 5 * Times.SECOND;

  /** The last day on which any run of this feed heard of an instrument. */
  private static final String ACTIVE_DAY_KEY = "intra.active-day";

  /** A new session that begins with exactly the next number, above this one, has not restarted. */
  private static final int NO_CHANCE = 100;

  private static final Rule NUMBERS_GO_ON =
      new Rule("intra_session_keeps_numbers", "A new session went on with the old one's numbers.");
  private static final Reason DAMAGED =
      new Reason(Reason.Code.BAD_MESSAGE, "a packet came damaged; the next will show what it cost");
  private static final Reason OLD_NUMBERS =
      new Reason(Reason.Code.SEQUENCE_GAP, "a new packet came under old numbers");
  private static final Rule LINES_BEHIND =
      new Rule(
          "intra_lines_behind_snapshot",
          "The lines went on below a snapshot's number, so no book was live until they reached it.");
  private static final Reason OVERTAKEN =
      new Reason(Reason.Code.AWAITING_REFRESH, "the lines are behind the snapshot service");
  private static final Reason RESYNC = new Reason(Reason.Code.OPERATOR, "an operator's resync");

  private final FeedIdentity feed;
  private final IntraSettings settings;
  private final FeedPort port;
  private final Directory directory;
  private final Catalog catalog;
  private final CatalogRecovery catalogRecovery;
  private final ListCheck listCheck;
  private final IntraMarket market;
  private final Sequencer sequencer;
  private final Lines lines;
  private final HeartbeatNumbers heartbeats;
  private final List<Line> everyLine;
  private final Recovery recovery;
  private final Liveness liveness;
  private final Counter otherGroups;
  private final Counter oldSessions;
  private final Counter sessions;
  private boolean running;
  private boolean loaded;
  private LocalDate day = LocalDate.EPOCH;
  private long dayEndsNs;
  private long reviewNs;

  IntraConnector(FeedIdentity feed, IntraSettings settings, FeedPort port) {
    this.feed = feed;
    this.settings = settings;
    this.port = port;
    directory = new Directory(feed.market(), false, port);
    catalog = new Catalog(feed.market(), directory, port);
    market = new IntraMarket(feed, settings.readings(), directory, port);
    RequestBudget budget = new RequestBudget(port);
    catalogRecovery = new CatalogRecovery(feed, settings, port, catalog, directory, market, budget);
    listCheck = new ListCheck(catalog, directory, market, port);
    sequencer = new Sequencer(market, port);
    lines = new Lines(settings, port);
    heartbeats = new HeartbeatNumbers(settings.readings(), port);
    List<Line> catalogLines = Lines.named("catalog_line_", settings.catalogLines(), port);
    everyLine = Stream.concat(Arrays.stream(lines.all), catalogLines.stream()).toList();
    recovery = new Recovery(settings, port, lines, sequencer, market, budget);
    liveness = new Liveness(settings, port, lines, sequencer, recovery, market);
    otherGroups = port.counter("other_group_packets");
    oldSessions = port.counter("old_session_packets");
    sessions = port.counter("session_changes");
  }

  @Override
  public void start(long nowNs) {
    running = true;
    liveness.onStart();
    reviewNs = nowNs + REVIEW_NS;
    keepTheDay(nowNs);
    if (!loaded) {
      loaded = true;
      directory.load(settings.instruments());
      catalogRecovery.restore(day);
      listCheck.restore(day);
    }
    listen(nowNs);
    onTimer(nowNs);
  }

  @Override
  public void stop(long nowNs) {
    running = false;
    everyLine.forEach(Line::close);
    recovery.abandon(nowNs);
    catalogRecovery.stop();
  }

  @Override
  public void onConnected(int link, long nowNs) {
    lineOf(link).ifPresent(Line::onListening);
    onLink(link, service -> service.onConnected(nowNs), nowNs);
  }

  @Override
  public void onReceived(int link, byte[] bytes, int length, long nowNs) {
    keepTheDay(nowNs);
    int index = lines.indexOf(link);
    if (index < 0) {
      lineOf(link).ifPresent(line -> onCatalogDatagram(line, bytes, length, nowNs));
      onLink(link, service -> service.onReceived(bytes, length, nowNs), nowNs);
      return;
    }
    onDatagram(index, bytes, length, nowNs);
    if (!liveness.isSettled() || recovery.hasWork() || market.hasNews()) {
      settle(nowNs);
    }
  }

  @Override
  public void onClosed(int link, String cause, long nowNs) {
    lineOf(link).ifPresent(line -> line.onClosed(cause, nowNs));
    liveness.onLineClosed();
    onLink(link, service -> service.onClosed(cause, nowNs), nowNs);
  }

  @Override
  public void onTimer(long nowNs) {
    keepTheDay(nowNs);
    everyLine.forEach(line -> line.onTimer(nowNs));
    recovery.onTimer(nowNs);
    if (nowNs >= reviewNs) {
      reviewNs = nowNs + REVIEW_NS;
      lines.warnOfSilentLines(nowNs);
      catalogRecovery.warnOfUnnamed();
      listCheck.review(day);
    }
    port.wakeAt(Math.min(reviewNs, dayEndsNs));
    settle(nowNs);
  }

  @Override
  public boolean onCommand(FeedCommand command, long nowNs) {
    switch (command.action()) {
      case RECONNECT -> {
        if (running) {
          recovery.disconnect();
          listen(nowNs);
        }
      }
      case RESYNC -> {
        market.distrust(RESYNC);
        recovery.hurry();
      }
      default -> {
        return false;
      }
    }
    settle(nowNs);
    return true;
  }

  private void onLink(int link, ServiceLink.Input input, long nowNs) {
    recovery.onLink(link, input, nowNs);
    catalogRecovery.onLink(link, input, nowNs);
    settle(nowNs);
  }

  private void onDatagram(int index, byte[] packet, int length, long nowNs) {
    String fault = Packet.fault(packet, length);
    if (fault != null) {
      onDamaged(lines.all[index], packet, length, fault, nowNs);
    } else if (Packet.group(packet) == settings.group()) {
      onPrices(index, packet, nowNs);
    } else {
      onOtherGroup(packet, nowNs);
    }
  }

  private void onPrices(int index, byte[] packet, long nowNs) {
    long first = heartbeats.firstOf(lines.all[index], packet);
    long end = first + Packet.count(packet);
    Lines.Verdict verdict = lines.hear(index, packet, first, end, sequencer.next(), nowNs);
    if (verdict == Lines.Verdict.OLD_SESSION) {
      oldSessions.increment();
      return;
    }
    if (verdict == Lines.Verdict.SUSPECT) {
      liveness.onDoubtfulPacket(OLD_NUMBERS, nowNs);
      return;
    }
    if (verdict == Lines.Verdict.OVERTAKEN) {
      if (!liveness.isInDoubt()) {
        port.count(LINES_BEHIND);
        market.distrust(OVERTAKEN);
      }
      liveness.onDoubtfulPacket(OVERTAKEN, nowNs);
      return;
    }
    boolean fresh = verdict.startsSession();
    if (fresh) {
      startSession(verdict, packet, first, nowNs);
    }
    long sentNs = market.timeOf(packet);
    if (sentNs != Times.NONE && (fresh || verdict == Lines.Verdict.CURRENT)) {
      market.clock.onSent(sentNs, nowNs);
      port.onSendingTime(sentNs);
    }
    if (end > sequencer.next() || first == sequencer.next()) {
      liveness.onSoundPacket();
    }
    if ((fresh || !liveness.isSettled()) && first == sequencer.next() && sequencer.hole() == null) {
      liveness.report(nowNs);
    }
    sequencer.onPacket(packet, first, end, sentNs, nowNs);
  }

  private void startSession(Lines.Verdict verdict, byte[] packet, long first, long nowNs) {
    if (verdict == Lines.Verdict.FIRST) {
      market.join(!day.toString().equals(port.stored().get(ACTIVE_DAY_KEY)));
    } else {
      sessions.increment();
      long lastHeardNs = sequencer.inSequenceNs();
      long lossFromNs = sequencer.lossFromNs();
      recovery.abandon(nowNs);
      String text =
          verdict == Lines.Verdict.NEW_SESSION
              ? "the venue began session " + lines.session()
              : "the venue's numbering began again";
      market.startSession(
          new Reason(Reason.Code.NEW_SESSION, text), lossFromNs, lastHeardNs, nowNs);
    }
    market.clock.startSession(packet, nowNs);
    market.onFirstPacket(market.timeOf(packet), first > 1, verdict != Lines.Verdict.FIRST);
    if (verdict == Lines.Verdict.NEW_SESSION && first == sequencer.next() && first > NO_CHANCE) {
      port.count(NUMBERS_GO_ON);
    } else {
      sequencer.restart(verdict == Lines.Verdict.NEW_SESSION ? 0 : first, nowNs);
    }
    recovery.onNewSession(nowNs);
  }

  /** Its header cannot be believed enough to move the numbering, but it may have held a book. */
  private void onDamaged(Line line, byte[] packet, int length, String fault, long nowNs) {
    port.refuse(fault);
    if (length > Packet.HEADER_BYTES
        && Packet.group(packet) == settings.group()
        && Packet.session(packet) == lines.session()
        && Packet.sequence(packet) + Math.max(1, Packet.count(packet)) > sequencer.next()) {
      boolean covered = lines.mayBring(sequencer.next(), line, nowNs);
      liveness.onDoubtfulPacket(DAMAGED, nowNs + (covered ? settings.waits().lineNs() : 0));
    }
  }

  private void onCatalogDatagram(Line line, byte[] packet, int length, long nowNs) {
    String fault = Packet.fault(packet, length);
    if (fault != null) {
      port.refuse(fault);
      return;
    }
    if (Packet.group(packet) == Packet.CATALOG_GROUP) {
      long first = Packet.sequence(packet);
      line.end = first <= 1 ? 0 : line.end;
      line.advance(first, first + Packet.count(packet));
    }
    onOtherGroup(packet, nowNs);
  }

  private void onOtherGroup(byte[] packet, long nowNs) {
    if (Packet.group(packet) == Packet.CATALOG_GROUP) {
      catalog.onPacket(packet, nowNs);
      catalogRecovery.advance(recovery.isAsking(), nowNs);
      listCheck.update(false);
    } else {
      otherGroups.increment();
      liveness.onOtherGroup(Packet.group(packet));
    }
  }

  private void listen(long nowNs) {
    liveness.onListen(nowNs);
    everyLine.forEach(line -> line.open(nowNs));
  }

  /** The day is that of our clock, as nothing vouches for the times in packets. */
  private void keepTheDay(long nowNs) {
    if (nowNs >= dayEndsNs) {
      day = Times.dateIn(feed.zone(), nowNs);
      dayEndsNs = Times.endOf(day, feed.zone());
      market.startDay(day);
      directory.startDay(day);
      lines.onNewDay();
    }
  }

  private void settle(long nowNs) {
    if (!running) {
      return;
    }
    recovery.advance(nowNs);
    boolean hasNews = market.takeNews();
    if (hasNews) {
      catalogRecovery.lookForNames(nowNs);
      if (!day.toString().equals(port.stored().get(ACTIVE_DAY_KEY))) {
        port.store(Map.of(ACTIVE_DAY_KEY, day.toString()));
      }
    }
    catalogRecovery.advance(recovery.isAsking(), nowNs);
    listCheck.update(hasNews);
    liveness.report(nowNs);
  }

  private Optional<Line> lineOf(int link) {
    return everyLine.stream().filter(line -> line.has(link)).findFirst();
  }
}
