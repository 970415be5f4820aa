package dev.lonja.internal.fix;

import dev.lonja.internal.connector.Connector;
import dev.lonja.internal.connector.EarlierRun;
import dev.lonja.internal.connector.FeedCommand;
import dev.lonja.internal.connector.FeedIdentity;
import dev.lonja.internal.connector.FeedPort;
import dev.lonja.internal.connector.Rule;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Times;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Keeps a FIX feed connected to one of its endpoints, for a {@link FixDialect} to use. */
public final class FixConnector implements Connector {
  private static final Rule WAITED =
      new Rule("logon_waited", "A Logon waited, because another feed of the member had its turn.");
  private static final Reason AWAITING_TURN =
      new Reason(
          Reason.Code.CONNECTING,
          "waiting until another feed of this member has had its turn to log on (logon-spacing)");

  private final FeedPort port;
  private final ZoneId zone;
  private final FixProtocol protocol;
  private final SequenceNumbers numbers;
  private final SessionStatus status;
  private final Rotation rotation;
  private final FixDialect dialect;
  private final Connection.Context context;

  private @Nullable Connection connection;
  private boolean running;
  private long nowNs;
  private long dayEndNs;
  private long lastRequestId;
  private long connectNs = Times.NEVER;

  /** The dialect is made at once, and must not use its session before it is called. */
  public FixConnector(
      FeedPort port,
      FeedIdentity feed,
      FixProtocol protocol,
      FixSettings settings,
      Function<FixSession, FixDialect> newDialect) {
    this.port = port;
    this.zone = feed.zone();
    this.protocol = protocol;
    LostNews lostNews = new LostNews(feed.market(), port);
    numbers = new SequenceNumbers(port, protocol.numbering(), lostNews);
    status = new SessionStatus(port);
    rotation = new Rotation(settings.endpoints(), settings.passwordRetry());
    dialect = newDialect.apply(new Session());
    if (dialect.accountsForNews()) {
      lostNews.leaveToDialect();
    }
    context = new Connection.Context(port, protocol, settings, numbers, status, dialect);
  }

  @Override
  public boolean onEarlierRun(EarlierRun earlier, long timeNs) {
    return dialect.onEarlierRun(earlier, Times.dateIn(zone, timeNs));
  }

  @Override
  public void start(long timeNs) {
    nowNs = timeNs;
    running = true;
    connection = null;
    rotation.reset();
    connectAt(timeNs);
    if (connectNs > timeNs) {
      String text = "waiting until " + Times.toInstant(connectNs) + " to log on (logon-spacing)";
      port.report(FeedStatus.State.CONNECTING, new Reason(Reason.Code.CONNECTING, text), null);
    }
    onTimer(timeNs);
  }

  @Override
  public void stop(long timeNs) {
    nowNs = timeNs;
    running = false;
    Reason reason = new Reason(Reason.Code.DISCONNECTED, "the feed was stopped");
    if (connection != null && connection.isLoggedOn()) {
      connection.leave(timeNs);
      dialect.onDisconnected(reason, true, timeNs);
    } else {
      disconnect(reason, false);
    }
  }

  @Override
  public void onConnected(int link, long timeNs) {
    nowNs = timeNs;
    if (connection != null && connection.link() == link) {
      connection.onConnected(timeNs);
    }
  }

  @Override
  public void onStored(long timeNs) {
    nowNs = timeNs;
    if (connection != null) {
      connection.onStored(timeNs);
    }
  }

  @Override
  public void onReceived(int link, byte[] bytes, int length, long timeNs) {
    nowNs = timeNs;
    if (timeNs >= dayEndNs && running) {
      followCalendar();
    }
    if (connection != null && connection.link() == link) {
      connection.onReceived(bytes, length, timeNs);
    }
  }

  @Override
  public void onClosed(int link, String cause, long timeNs) {
    nowNs = timeNs;
    if (running && connection != null && connection.link() == link) {
      fail(new Reason(Reason.Code.DISCONNECTED, cause), Rotation.Failure.LINK, false);
    }
  }

  @Override
  public void onPutOff(int link, long untilNs, long timeNs) {
    nowNs = timeNs;
    if (running && connection != null && connection.link() == link) {
      awaitTurn(untilNs);
    }
  }

  @Override
  public void onTimer(long timeNs) {
    nowNs = timeNs;
    followCalendar();
    connectIfDue();
    if (connection != null) {
      port.wakeAt(connection.onTimer(timeNs));
    }
    port.wakeAt(Math.min(connectNs, dayEndNs));
  }

  @Override
  public void onDataSilence(long timeNs) {
    nowNs = timeNs;
    Reason reason = new Reason(Reason.Code.SILENCE, "heartbeats came, but no market data");
    fail(reason, Rotation.Failure.LINK, true);
  }

  @Override
  public boolean onCommand(FeedCommand command, long timeNs) {
    nowNs = timeNs;
    switch (command.action()) {
      case RECONNECT -> restart(new Reason(Reason.Code.OPERATOR, "reconnecting, as asked"));
      case SET_SEQUENCE -> {
        if (!protocol.numbering().isStored()
            || command.nextOutgoing() > SequenceNumbers.MAX_OUTGOING) {
          return false;
        }
        Reason reason = new Reason(Reason.Code.OPERATOR, "the sequence numbers were set");
        disconnect(reason, true);
        numbers.enterDay(Times.dateIn(zone, timeNs));
        numbers.set(command.nextOutgoing(), command.nextIncoming());
        restart(reason);
      }
      default -> {
        return dialect.onCommand(command, timeNs);
      }
    }
    return true;
  }

  private void awaitTurn(long turnNs) {
    connection = null;
    connectAt(turnNs);
    port.wakeAt(connectNs);
    port.count(WAITED);
    port.report(FeedStatus.State.CONNECTING, AWAITING_TURN, null);
  }

  private void followCalendar() {
    if (nowNs < dayEndNs) {
      return;
    }
    LocalDate today = Times.dateIn(zone, nowNs);
    dayEndNs = Times.endOf(today, zone);
    if (connection != null && protocol.numbering() == FixProtocol.Numbering.DAILY) {
      disconnect(new Reason(Reason.Code.NEW_SESSION, "a new trading day, " + today), true);
      connectAt(nowNs);
      port.wakeAt(connectNs);
    }
    numbers.enterDay(today);
    dialect.onTradingDay(today, nowNs);
  }

  /** Connects again to the same endpoint, without any pause that failures have earned. */
  private void restart(Reason reason) {
    disconnect(reason, true);
    rotation.reset();
    connectAt(nowNs);
    connectIfDue();
  }

  private void fail(Reason reason, Rotation.Failure failure, boolean politely) {
    if (connection != null) {
      long healthySinceNs = connection.healthySinceNs();
      disconnect(reason, politely);
      connectAt(rotation.next(failure, healthySinceNs, nowNs));
      connectIfDue();
    }
  }

  private void disconnect(Reason reason, boolean politely) {
    Connection ending = connection;
    if (ending != null) {
      boolean wasLoggedOn = ending.isLoggedOn();
      connection = null;
      ending.close(politely, nowNs);
      port.report(FeedStatus.State.DOWN, reason, rotation.current().toString());
      dialect.onDisconnected(reason, wasLoggedOn, nowNs);
    }
  }

  private void connectAt(long timeNs) {
    long spacedNs = Math.min(numbers.lastLogonNs, nowNs) + protocol.logonSpacing().toNanos();
    connectNs = running ? Math.max(timeNs, spacedNs) : Times.NEVER;
  }

  private void connectIfDue() {
    if (running && nowNs >= connectNs) {
      connectNs = Times.NEVER;
      Connection.Owner owner = (reason, failure) -> fail(reason, failure, true);
      connection = new Connection(context, owner, rotation.current(), nowNs);
      port.wakeAt(connection.onTimer(nowNs));
    }
    port.wakeAt(connectNs);
  }

  private final class Session implements FixSession {
    @Override
    public boolean isLoggedOn() {
      return connection != null && connection.isLoggedOn();
    }

    @Override
    public long send(FixBody message) {
      return connection != null && isLoggedOn()
          ? connection.outbound(nowNs).sendRequest(message)
          : 0;
    }

    @Override
    public void ask(Object subject, Runnable request) {
      if (connection != null && isLoggedOn()) {
        connection.outbound(nowNs).ask(subject, request);
      }
    }

    /** The time in microseconds keeps ids apart across restarts, which a session may outlast. */
    @Override
    public String newRequestId() {
      lastRequestId = Math.max(lastRequestId + 1, nowNs / 1000);
      return Long.toString(lastRequestId, Character.MAX_RADIX);
    }

    @Override
    public @Nullable FixBody requestOf(FixMessage answer) {
      return connection == null ? null : connection.outbound(nowNs).requestOf(answer);
    }

    @Override
    public void report(FeedStatus.State state, @Nullable Reason reason) {
      if (connection != null && isLoggedOn()) {
        if (state == FeedStatus.State.LIVE) {
          connection.markHealthy(nowNs);
        }
        status.report(state, reason);
      }
    }

    @Override
    public void showRefusal(String topic, String text) {
      if (isLoggedOn()) {
        status.refusal(topic, text);
      }
    }

    @Override
    public void withdrawRefusal(String topic) {
      if (isLoggedOn()) {
        status.withdrawRefusal(topic);
      }
    }

    @Override
    public void stop() {
      FixConnector.this.stop(nowNs);
    }

    @Override
    public void reconnect(Reason reason) {
      if (isLoggedOn()) {
        fail(reason, Rotation.Failure.LINK, true);
      }
    }
  }
}
