package dev.lonja.internal.fix;

import dev.lonja.internal.connector.Counter;
import dev.lonja.internal.connector.FeedPort;
import dev.lonja.internal.connector.LogonSpacing;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.settings.Endpoint;
import java.time.Duration;

/** One TCP link, from its first byte to its last: the Logon, the counterparty and the Logout. */
final class Connection {
  /** The feed that a connection serves, and what outlives the connection. */
  record Context(
      FeedPort port,
      FixProtocol protocol,
      FixSettings settings,
      SequenceNumbers numbers,
      SessionStatus status,
      FixDialect dialect) {}

  /** Told when the connection cannot go on. It then calls {@link #close}. */
  interface Owner {
    void onFailed(Reason reason, Rotation.Failure failure);
  }

  private enum Phase {
    CONNECTING,
    RESERVING,
    LOGON_SENT,
    LOGGED_ON,
    LEAVING,
    CLOSED
  }

  private static final long SHORTEST_DATA_WAIT_NS = 10 * Times.SECOND;

  private final Context context;
  private final Owner owner;
  private final FeedPort port;
  private final SequenceNumbers numbers;
  private final SessionStatus status;
  private final FixDialect dialect;
  private final String endpoint;
  private final int link;
  private final FixMessage message = new FixMessage();
  private final FixFramer framer;
  private final Counterparty counterparty;
  private final Outbound outbound;
  private final Inbound inbound;
  private final Counter messages;

  private Phase phase = Phase.CONNECTING;
  private long nowNs;
  private long deadlineNs;
  private boolean heard;

  Connection(Context context, Owner owner, Endpoint to, long nowNs) {
    this.context = context;
    this.owner = owner;
    port = context.port();
    numbers = context.numbers();
    status = context.status();
    dialect = context.dialect();
    endpoint = to.toString();
    messages = port.counter(Counter.MESSAGES);
    link = connect(context, to);
    framer = new FixFramer(context.protocol().beginString(), this::onGarbled);
    counterparty = new Counterparty(context.settings());
    outbound = new Outbound(context, link, nowNs);
    inbound = new Inbound(context, owner, outbound);
    deadlineNs = nowNs + context.settings().logonTimeout().toNanos();
  }

  int link() {
    return link;
  }

  boolean isLoggedOn() {
    return phase == Phase.LOGGED_ON;
  }

  /** When the endpoint first gave data, or {@link Times#NEVER}. */
  long healthySinceNs() {
    return inbound.firstDataNs();
  }

  void markHealthy(long timeNs) {
    inbound.onData(timeNs);
  }

  void onConnected(long timeNs) {
    phase = Phase.RESERVING;
    if (!numbers.prepareLogon(timeNs)) {
      onStored(timeNs);
    }
  }

  void onStored(long timeNs) {
    if (phase != Phase.RESERVING) {
      return;
    }
    boolean reset = context.protocol().numbering() == FixProtocol.Numbering.RESET_ON_LOGON;
    phase = Phase.LOGON_SENT;
    deadlineNs = timeNs + context.settings().logonTimeout().toNanos();
    numbers.lastLogonNs = timeNs;
    outbound(timeNs).logOn(reset);
  }

  void onReceived(byte[] bytes, int length, long timeNs) {
    setTime(timeNs);
    framer.add(bytes, length);
    while (phase != Phase.CLOSED && framer.next(message)) {
      messages.increment();
      try {
        onMessage();
      } catch (BadMessage e) {
        onGarbled(e.whyIn(message));
      }
    }
  }

  /** Sends and checks what is due, and says when to be called again. */
  long onTimer(long timeNs) {
    setTime(timeNs);
    if (healthySinceNs() != Times.NEVER) {
      deadlineNs = Times.NEVER;
    }
    if (timeNs >= deadlineNs) {
      fail(Reason.Code.SILENCE, overdue());
    } else if (isLoggedOn() && !outbound.tick(heard)) {
      fail(Reason.Code.SILENCE, "the venue has stopped sending heartbeats");
    } else if (isLoggedOn()) {
      heard = false;
      numbers.saveIfDue(timeNs);
      inbound.onTimer(timeNs);
    }
    if (isLoggedOn()) {
      dialect.onTimer(timeNs);
      outbound.sendDue();
    }
    long tickNs = Math.min(Times.SECOND, context.settings().heartbeat().toNanos() / 10);
    return Math.min(deadlineNs, timeNs + tickNs);
  }

  /** The sending side, set to this time. */
  Outbound outbound(long timeNs) {
    setTime(timeNs);
    return outbound;
  }

  /** Logs out, and keeps the link until the venue answers. */
  void leave(long timeNs) {
    outbound(timeNs).logOut("");
    phase = Phase.LEAVING;
    outbound.dropWaiting();
    inbound.close();
    numbers.settle();
  }

  /** Ends the connection, with a Logout if it is logged on and the venue may still listen. */
  void close(boolean politely, long timeNs) {
    if (politely && isLoggedOn()) {
      outbound(timeNs).logOut("");
    }
    if (phase == Phase.LOGON_SENT) {
      numbers.lastLogonNs = timeNs;
    }
    if (phase != Phase.CONNECTING) {
      numbers.settle();
    }
    phase = Phase.CLOSED;
    outbound.dropWaiting();
    inbound.close();
    port.close(link);
  }

  private static int connect(Context context, Endpoint to) {
    FixSettings settings = context.settings();
    Duration least = context.protocol().logonSpacing();
    String member = settings.sender().compId() + " at " + settings.target().compId();
    return least.isZero()
        ? context.port().connect(to, settings.tls())
        : context.port().connectSpaced(to, settings.tls(), new LogonSpacing(member, least));
  }

  private void setTime(long timeNs) {
    nowNs = timeNs;
    outbound.setTime(timeNs);
  }

  private void onMessage() {
    String type = message.type();
    if (type.equals("5")) {
      onLogout();
    } else if (isLoggedOn() && isFromVenue()) {
      heard = true;
      inbound.accept(message, nowNs);
    } else if (phase == Phase.LOGON_SENT && type.equals("A")) {
      onLogon();
    } else if (phase == Phase.LOGON_SENT && type.equals("3")) {
      onLogonRefused();
    }
  }

  /** Ends the connection if the message is not between the configured parties. */
  private boolean isFromVenue() {
    String fault = counterparty.faultIn(message);
    if (fault == null) {
      return true;
    }
    port.count(Counterparty.WRONG);
    outbound.send(SessionFault.ofIds(fault).rejectionOf(message));
    outbound.logOut(fault);
    Reason reason = new Reason(Reason.Code.LOGON_REFUSED, "the wrong counterparty: " + fault);
    owner.onFailed(reason, Rotation.Failure.LOGON);
    return false;
  }

  private void onLogon() {
    long askedNs = numbers.lastLogonNs;
    numbers.lastLogonNs = nowNs;
    outbound.answer(message);
    if (!isFromVenue()) {
      return;
    }
    phase = Phase.LOGGED_ON;
    long dataWaitNs = Math.max(SHORTEST_DATA_WAIT_NS, context.settings().heartbeat().toNanos());
    deadlineNs = context.settings().endpoints().size() > 1 ? nowNs + dataWaitNs : Times.NEVER;
    String warning = numbers.onLogon(message.sequence());
    status.loggedOn(endpoint);
    if (warning != null) {
      status.warn("sequence", warning);
    }
    inbound.begin(message, askedNs, nowNs);
    try {
      message.rewind();
      dialect.onLogon(message, nowNs);
    } catch (BadMessage e) {
      port.refuse(e.whyIn(message));
      fail(Reason.Code.BAD_MESSAGE, e.whyIn(message));
    }
  }

  private void onLogonRefused() {
    Logout refusal = Logout.read(message, false);
    numbers.onLogonRefused(refusal);
    owner.onFailed(refusal.reason(), refusal.failure());
  }

  /** The Logout that refuses a Logon may be numbered outside the session, so it is not counted. */
  private void onLogout() {
    if (!isLoggedOn() && phase != Phase.LEAVING) {
      onLogonRefused();
      return;
    }
    if (isLoggedOn() && !isFromVenue()) {
      return;
    }
    if (message.sequence() == numbers.nextIncoming) {
      numbers.nextIncoming++;
    }
    if (phase == Phase.LEAVING) {
      close(false, nowNs);
      return;
    }
    Logout logout = Logout.read(message, true);
    outbound.answer(message);
    numbers.onLoggedOut(logout);
    owner.onFailed(logout.reason(), logout.failure());
  }

  private void onGarbled(String why) {
    if (isLoggedOn()) {
      inbound.onGarbled(why);
    }
    port.refuse(why);
  }

  private void fail(Reason.Code code, String text) {
    owner.onFailed(new Reason(code, text), Rotation.Failure.LINK);
  }

  private String overdue() {
    return switch (phase) {
      case CONNECTING -> "no connection within logon-timeout";
      case RESERVING -> "the sequence numbers were not stored within logon-timeout";
      case LOGON_SENT -> "no answer to the Logon within logon-timeout";
      default -> "logged on, but no data came";
    };
  }
}
