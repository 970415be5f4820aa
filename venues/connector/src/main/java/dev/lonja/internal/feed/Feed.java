package dev.lonja.internal.feed;

import dev.lonja.internal.connector.Connector;
import dev.lonja.internal.connector.Counter;
import dev.lonja.internal.connector.Counters;
import dev.lonja.internal.connector.FeedCommand;
import dev.lonja.internal.model.BooksVoided;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Times;
import java.util.Map;

/**
 * Runs one connector: starts and stops it by the calendar and on command, watches it for silence,
 * and delivers what each input gives rise to as one batch, or in slices if that is very large. One
 * thread owns it.
 */
public final class Feed {
  private static final String STOPPED_KEY = "feed.stopped";
  private static final long FAREWELL_NS = Times.SECOND;
  private static final Reason STARTING = new Reason(Reason.Code.CONNECTING, "starting");

  private final Port port;
  private final Counter bytes;
  private final long dataSilenceNs;
  private final Connector connector;
  private boolean running;
  private TradingCalendar calendar;

  /** Why the feed is ending; empty if it is not. */
  private String ending = "";

  private boolean silent;
  private boolean wasLive;
  private long lastDataNs;
  private long calendarChangeNs;
  private long cutLinksNs = Times.NEVER;

  /** A feed that begins with what an earlier run stored, once it is given {@code Start}. */
  public Feed(FeedConfig config, FeedHost host, Counters counters, Map<String, String> stored) {

    calendar = config.calendar();
    port = new Port(config, host, counters, stored);
    connector = config.connector().create(port);
    bytes = counters.named("bytes");
    dataSilenceNs = config.dataSilence().toNanos();
  }

  /**
   * Takes one input, and delivers its events, or the first slice of them, before returning.
   *
   * @return false for a command that has no meaning for this feed
   */
  public boolean accept(FeedInput input, long nowNs) {
    if (input instanceof FeedInput.Received received) {
      onReceived(received.link(), received.bytes(), received.bytes().length, nowNs);
      return true;
    }
    port.begin(nowNs);
    boolean understood = true;
    if (input instanceof FeedInput.Command command) {
      understood = onCommand(command.command(), nowNs);
    } else {
      onOther(input, nowNs);
    }
    endInput(input instanceof FeedInput.Timer, nowNs);
    return understood;
  }

  /** Takes a read as {@link #accept} does, with no allocation. The array may be used again. */
  public void onReceived(int link, byte[] read, int length, long nowNs) {
    port.begin(nowNs);
    if (port.isOpen(link)) {
      bytes.add(length);
      connector.onReceived(link, read, length, nowNs);
    }
    endInput(false, nowNs);
  }

  /** Whether a feed that was shut down has closed its links and saved its state. */
  public boolean isFinished() {
    return !ending.isEmpty() && !port.hasLinks() && port.state.isOnDisk();
  }

  private void endInput(boolean onTimer, long nowNs) {
    if (dataSilenceNs > 0 && running) {
      watchForSilence(onTimer, nowNs);
    }
    port.flush(!ending.isEmpty());
  }

  private void onOther(FeedInput input, long nowNs) {
    if (input instanceof FeedInput.Timer) {
      onTimer(nowNs);
    } else if (input instanceof FeedInput.Connected connected && port.isOpen(connected.link())) {
      connector.onConnected(connected.link(), nowNs);
    } else if (input instanceof FeedInput.Closed closed && port.forget(closed.link())) {
      connector.onClosed(closed.link(), closed.cause(), nowNs);
    } else if (input instanceof FeedInput.PutOff putOff && port.forget(putOff.link())) {
      connector.onPutOff(putOff.link(), putOff.untilNs(), nowNs);
    } else if (input instanceof FeedInput.Saved) {
      port.state.onSaved();
      if (port.state.isOnDisk()) {
        connector.onStored(nowNs);
      }
    } else if (input instanceof FeedInput.Warning warning) {
      port.warn(warning.topic(), warning.text());
    } else if (input instanceof FeedInput.ClockStep step) {
      port.lateness.onClockStep(step.byNs());
    } else if (input instanceof FeedInput.Recall recall) {
      port.downtime =
          new Downtime(recall.earlier(), connector.onEarlierRun(recall.earlier(), nowNs));
    } else if (input instanceof FeedInput.Start) {
      port.publish(new BooksVoided(STARTING));
      if (port.downtime != null) {
        port.publish(port.downtime.published());
      }
      reconsider(nowNs);
    } else if (input instanceof FeedInput.Shutdown) {
      ending = "Lonja is stopping";
      reconsider(nowNs);
    } else if (input instanceof FeedInput.Retire) {
      ending = "its configuration has changed";
      reconsider(nowNs);
    } else if (input instanceof FeedInput.Reschedule next) {
      calendar = next.calendar();
      reconsider(nowNs);
    }
  }

  private void onTimer(long nowNs) {
    port.timerFired();
    if (nowNs >= cutLinksNs) {
      cutLinksNs = Times.NEVER;
      port.closeAll();
    }
    if (nowNs >= calendarChangeNs) {
      reconsider(nowNs);
    }
    if (running) {
      connector.onTimer(nowNs);
    }
    port.wakeAt(Math.min(cutLinksNs, calendarChangeNs));
  }

  private boolean onCommand(FeedCommand command, long nowNs) {
    switch (command.action()) {
      case STOP -> port.store(Map.of(STOPPED_KEY, "true"));
      case START -> port.store(Map.of(STOPPED_KEY, ""));
      default -> {
        return connector.onCommand(command, nowNs);
      }
    }
    reconsider(nowNs);
    return true;
  }

  private void reconsider(long nowNs) {
    calendarChangeNs = calendar.nextChangeNs(nowNs);
    if (!ending.isEmpty()) {
      stop(FeedStatus.State.DOWN, Reason.Code.SHUTDOWN, ending, nowNs);
    } else if (port.stored().containsKey(STOPPED_KEY)) {
      stop(FeedStatus.State.DISABLED, Reason.Code.OPERATOR, "stopped by an operator", nowNs);
    } else if (!calendar.isOpen(nowNs)) {
      String until =
          calendarChangeNs == Times.NEVER ? "" : " until " + Times.toInstant(calendarChangeNs);
      stop(FeedStatus.State.CLOSED, Reason.Code.MARKET_CLOSED, "closed" + until, nowNs);
    } else if (!running) {
      start(nowNs);
    }
    port.wakeAt(calendarChangeNs);
  }

  private void start(long nowNs) {
    port.closeAll();
    cutLinksNs = Times.NEVER;
    running = true;
    silent = false;
    lastDataNs = nowNs;
    port.health.stopOverruling();
    port.report(FeedStatus.State.CONNECTING, STARTING, null);
    connector.start(nowNs);
  }

  private void stop(FeedStatus.State state, Reason.Code code, String text, long nowNs) {
    port.health.overrule(state, new Reason(code, text));
    port.publishHealth();
    if (running) {
      cutLinksNs = nowNs + FAREWELL_NS;
      port.wakeAt(cutLinksNs);
      connector.stop(nowNs);
    }
    running = false;
  }

  private void watchForSilence(boolean onTimer, long nowNs) {
    // A report that a live connector has held back, and publishes on a timer, is no new data.
    boolean sawData = port.sawData() && !(onTimer && wasLive && !silent);
    if (sawData && silent) {
      silent = false;
      port.health.stopOverruling();
      port.publishHealth();
    }
    // A spell of not being live brings no data, and so does not start the wait afresh.
    boolean live = port.health.connectorIsLive();
    boolean justLive = live && !wasLive;
    wasLive = live;
    if (sawData || (silent && !live)) {
      lastDataNs = nowNs;
    } else if (!live) {
      return;
    } else if (nowNs - lastDataNs >= dataSilenceNs) {
      silent = true;
      lastDataNs = nowNs;
      String text =
          "no market data for " + dataSilenceNs / Times.MILLISECOND + " ms (data-silence)";
      port.health.overrule(FeedStatus.State.DOWN, new Reason(Reason.Code.SILENCE, text));
      port.publishHealth();
      // A connection that has only just come up gets a whole wait before it is given up.
      if (!justLive) {
        connector.onDataSilence(nowNs);
      }
    }
    port.wakeAt(lastDataNs + dataSilenceNs);
  }
}
