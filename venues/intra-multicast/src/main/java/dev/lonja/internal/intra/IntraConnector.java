package dev.lonja.internal.intra;

import dev.lonja.internal.connector.Connector;
import dev.lonja.internal.connector.Counter;
import dev.lonja.internal.connector.FeedCommand;
import dev.lonja.internal.connector.FeedIdentity;
import dev.lonja.internal.connector.FeedPort;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Times;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One INTRA group: sorts what its links bring, keeps the day, and says what state the feed is in.
 */
final class IntraConnector implements Connector {
  private static final long REVIEW_NS = 5 * Times.SECOND;
  private static final int NUMBERS_SHOWN = 5;
  private static final Reason WAITING =
      new Reason(Reason.Code.CONNECTING, "listening, and waiting for a packet");
  private static final Reason DAMAGED =
      new Reason(Reason.Code.BAD_MESSAGE, "a packet came damaged; the next will show what it cost");
  private static final Reason RESYNC = new Reason(Reason.Code.OPERATOR, "an operator's resync");

  private final FeedIdentity feed;
  private final IntraSettings settings;
  private final FeedPort port;
  private final Directory directory;
  private final Catalog catalog;
  private final Market market;
  private final Sequencer sequencer;
  private final Lines lines;
  private final List<Line> catalogLines;
  private final List<Line> everyLine;
  private final Recovery recovery;
  private final Counter otherGroups;
  private final Counter oldSessions;
  private final Counter sessions;
  private final String endpoint;

  private boolean running;
  private boolean loaded;
  private boolean heard;
  private long listeningSinceNs;
  private long dayEndsNs;
  private long reviewNs;
  private int otherGroup = -1;

  /** From when a damaged packet counts as a loss, unless a sound one settles it first. */
  private long damageNs = Times.NEVER;

  private FeedStatus.@Nullable State state;
  private @Nullable Reason reason;

  IntraConnector(FeedIdentity feed, IntraSettings settings, FeedPort port) {
    this.feed = feed;
    this.settings = settings;
    this.port = port;
    directory = new Directory(feed.market(), false, port);
    catalog = new Catalog(feed.market(), directory, port);
    market = new Market(feed, settings.readings(), directory, port);
    sequencer = new Sequencer(market, port);
    lines = new Lines(settings, port);
    catalogLines = Lines.named("catalog_line_", settings.catalogLines(), port);
    everyLine = Stream.concat(Arrays.stream(lines.all), catalogLines.stream()).toList();
    recovery = new Recovery(settings, port, lines, sequencer, market);
    otherGroups = port.counter("other_group_packets");
    oldSessions = port.counter("old_session_packets");
    sessions = port.counter("session_changes");
    endpoint =
        settings.lines().stream()
            .map(l -> l.address().toString())
            .collect(Collectors.joining(", "));
  }

  @Override
  public void start(long nowNs) {
    running = true;
    state = null;
    reviewNs = nowNs + REVIEW_NS;
    keepTheDay(nowNs);
    if (!loaded) {
      loaded = true;
      directory.load(settings.instruments());
    }
    listen(nowNs);
    onTimer(nowNs);
  }

  @Override
  public void stop(long nowNs) {
    running = false;
    everyLine.forEach(Line::close);
    recovery.abandon(nowNs);
  }

  @Override
  public void onConnected(int link, long nowNs) {
    lineOf(link).ifPresentOrElse(Line::onListening, () -> recovery.onConnected(link, nowNs));
    settle(nowNs);
  }

  @Override
  public void onReceived(int link, byte[] bytes, long nowNs) {
    keepTheDay(nowNs);
    int index = lines.indexOf(link);
    if (index >= 0) {
      onDatagram(index, bytes, nowNs);
      if (state == FeedStatus.State.LIVE && damageNs == Times.NEVER && !recovery.hasWork()) {
        return;
      }
    } else {
      lineOf(link)
          .ifPresentOrElse(
              line -> onCatalogDatagram(line, bytes, nowNs),
              () -> recovery.onReceived(link, bytes, nowNs));
    }
    settle(nowNs);
  }

  @Override
  public void onClosed(int link, String cause, long nowNs) {
    lineOf(link)
        .ifPresentOrElse(
            line -> line.onClosed(cause, nowNs), () -> recovery.onClosed(link, cause, nowNs));
    heard &= lines.failure() == null;
    settle(nowNs);
  }

  @Override
  public void onTimer(long nowNs) {
    keepTheDay(nowNs);
    everyLine.forEach(line -> line.onTimer(nowNs));
    recovery.onTimer(nowNs);
    if (nowNs >= reviewNs) {
      reviewNs = nowNs + REVIEW_NS;
      review(nowNs);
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

  private void onDatagram(int index, byte[] packet, long nowNs) {
    String fault = Packet.fault(packet);
    if (fault != null) {
      onDamaged(lines.all[index], packet, fault, nowNs);
    } else if (Packet.group(packet) == settings.group()) {
      onPrices(index, packet, nowNs);
    } else {
      onOtherGroup(packet, nowNs);
    }
  }

  private void onPrices(int index, byte[] packet, long nowNs) {
    long first = Packet.sequence(packet);
    if (Packet.count(packet) == 0) {
      first = Math.max(1, first + (settings.readings().heartbeatCarriesLast() ? 1 : 0));
    }
    long end = first + Packet.count(packet);
    Lines.Verdict verdict = lines.hear(index, packet, first, end, sequencer.next(), nowNs);
    if (verdict == Lines.Verdict.OLD_SESSION) {
      oldSessions.increment();
      return;
    }
    boolean fresh = verdict != Lines.Verdict.CURRENT && verdict != Lines.Verdict.LATE;
    if (fresh) {
      startSession(verdict, first, nowNs);
    }
    if (end > sequencer.next() || first == sequencer.next()) {
      heard = true;
      damageNs = Times.NEVER;
    }
    if ((fresh || state != FeedStatus.State.LIVE)
        && first == sequencer.next()
        && sequencer.hole() == null) {
      report(nowNs);
    }
    sequencer.onPacket(packet, first, end, nowNs);
  }

  private void startSession(Lines.Verdict verdict, long first, long nowNs) {
    if (verdict != Lines.Verdict.FIRST) {
      sessions.increment();
      long lastHeardNs = sequencer.inSequenceNs();
      recovery.abandon(nowNs);
      String text =
          verdict == Lines.Verdict.NEW_SESSION
              ? "the venue began session " + lines.session()
              : "the venue's numbering began again";
      market.startSession(new Reason(Reason.Code.NEW_SESSION, text), lastHeardNs, nowNs);
    }
    recovery.onNewSession();
    sequencer.restart(verdict == Lines.Verdict.NEW_SESSION ? 0 : first, nowNs);
  }

  /** Its header cannot be believed enough to move the numbering, but it may have held a book. */
  private void onDamaged(Line line, byte[] packet, String fault, long nowNs) {
    port.refuse(fault);
    if (packet.length > Packet.HEADER_BYTES
        && Packet.group(packet) == settings.group()
        && Packet.session(packet) == lines.session()
        && Packet.sequence(packet) + Math.max(1, Packet.count(packet)) > sequencer.next()) {
      boolean covered = lines.mayBring(sequencer.next(), line, nowNs);
      damageNs = Math.min(damageNs, nowNs + (covered ? settings.waits().lineNs() : 0));
    }
  }

  private void onCatalogDatagram(Line line, byte[] packet, long nowNs) {
    String fault = Packet.fault(packet);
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
    } else {
      otherGroups.increment();
      otherGroup = Packet.group(packet);
    }
  }

  private void listen(long nowNs) {
    heard = false;
    listeningSinceNs = nowNs;
    everyLine.forEach(line -> line.open(nowNs));
  }

  /** The day is that of our clock, as nothing vouches for the times in packets. */
  private void keepTheDay(long nowNs) {
    if (nowNs >= dayEndsNs) {
      LocalDate day = Times.dateIn(feed.zone(), nowNs);
      dayEndsNs = Times.endOf(day, feed.zone());
      market.startDay(day);
      directory.startDay(day);
      lines.onNewDay();
    }
  }

  private void review(long nowNs) {
    lines.warnOfSilentLines(nowNs);
    int[] unnamed = market.unnamed();
    port.counter("unnamed_instruments").set(unnamed.length);
    if (unnamed.length == 0) {
      port.clearWarning("unnamed");
    } else {
      port.warn(
          "unnamed",
          "neither the catalog nor the instruments file names %d instruments, among them %s"
              .formatted(
                  unnamed.length,
                  Arrays.toString(
                      Arrays.copyOf(unnamed, Math.min(NUMBERS_SHOWN, unnamed.length)))));
    }
  }

  private void settle(long nowNs) {
    if (running) {
      recovery.advance(nowNs);
      report(nowNs);
    }
  }

  private void report(long nowNs) {
    long silentNs = Math.max(lines.aliveNs(), listeningSinceNs) + settings.waits().silenceNs();
    String failure = lines.failure();
    port.wakeAt(silentNs > nowNs ? silentNs : Times.NEVER);
    port.wakeAt(damageNs > nowNs ? damageNs : Times.NEVER);
    if (failure != null) {
      report(FeedStatus.State.DOWN, new Reason(Reason.Code.DISCONNECTED, failure));
    } else if (nowNs >= silentNs) {
      report(FeedStatus.State.DOWN, silence());
    } else if (recovery.reason() != null) {
      report(FeedStatus.State.RECOVERING, recovery.reason());
    } else if (!heard || (state != FeedStatus.State.LIVE && isUnproven())) {
      report(FeedStatus.State.CONNECTING, WAITING);
    } else if (nowNs >= damageNs) {
      report(FeedStatus.State.RECOVERING, DAMAGED);
    } else {
      report(FeedStatus.State.LIVE, market.distrust());
    }
  }

  /** A feed that was out of touch does not become live while it has a hole, evident or not. */
  private boolean isUnproven() {
    return state != FeedStatus.State.RECOVERING && sequencer.hole() != null;
  }

  private void report(FeedStatus.State newState, @Nullable Reason newReason) {
    if (newState != state || !Objects.equals(newReason, reason)) {
      state = newState;
      reason = newReason;
      port.report(newState, newReason, endpoint);
    }
  }

  private Reason silence() {
    String text =
        "nothing new from group %d on any line for %d ms"
            .formatted(settings.group(), settings.waits().silenceNs() / Times.MILLISECOND);
    boolean wrongGroup = otherGroup >= 0 && lines.end() == 0;
    return new Reason(
        Reason.Code.SILENCE, text + (wrongGroup ? ", but group " + otherGroup + " was heard" : ""));
  }

  private Optional<Line> lineOf(int link) {
    return everyLine.stream().filter(line -> line.has(link)).findFirst();
  }
}
