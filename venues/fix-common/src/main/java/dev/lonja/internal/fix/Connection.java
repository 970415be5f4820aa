package dev.lonja.internal.fix;

import dev.lonja.internal.connector.Counter;
import dev.lonja.internal.connector.FeedPort;
import dev.lonja.internal.connector.RequestBudget;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.settings.Endpoint;
import org.jspecify.annotations.Nullable;

/** One TCP link, from its first byte to its last: frames what comes, orders it and hands it on. */
final class Connection implements Sequencer.Listener {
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
  private final Sequencer sequencer;
  private final SessionRules rules;
  private final Counter messages;
  private final SentRequests requests = new SentRequests();
  private final RequestBudget budget;

  private Phase phase = Phase.CONNECTING;
  private long nowNs;
  private long deadlineNs;
  private long healthySinceNs = Times.NEVER;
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
    budget = new RequestBudget(port);
    String version = context.protocol().beginString();
    int number = port.connect(to, context.settings().tls());
    link = number;
    rules =
        new QuickFixRules(
            version,
            context.settings(),
            numbers,
            bytes -> context.port().send(number, bytes),
            nowNs);
    framer = new FixFramer(version, this::onGarbled);
    sequencer = new Sequencer(numbers, this);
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
    return healthySinceNs;
  }

  void markHealthy(long timeNs) {
    if (healthySinceNs == Times.NEVER) {
      healthySinceNs = timeNs;
      deadlineNs = Times.NEVER;
    }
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
    FixSettings settings = context.settings();
    FixBody logon = new FixBody("A");
    if (context.protocol().numbering() == FixProtocol.Numbering.RESET_ON_LOGON) {
      logon.add(141, "Y");
    }
    if (settings.username() != null) {
      logon.add(553, settings.username());
    }
    if (settings.password() != null) {
      logon.add(554, settings.password().reveal());
    }
    dialect.addLogonFields(logon, timeNs);
    phase = Phase.LOGON_SENT;
    deadlineNs = timeNs + settings.logonTimeout().toNanos();
    numbers.lastLogonNs = timeNs;
    rules.logOn(logon, timeNs);
  }

  void onReceived(byte[] bytes, long timeNs) {
    nowNs = timeNs;
    framer.add(bytes);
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
    nowNs = timeNs;
    if (timeNs >= deadlineNs) {
      fail(Reason.Code.SILENCE, overdue());
    } else if (isLoggedOn() && !rules.tick(heard, timeNs)) {
      fail(Reason.Code.SILENCE, "the venue has stopped sending heartbeats");
    } else if (isLoggedOn()) {
      heard = false;
      numbers.saveIfDue(timeNs);
      sequencer.onTimer(timeNs);
    }
    if (isLoggedOn()) {
      dialect.onTimer(timeNs);
      port.wakeAt(budget.runDue(timeNs));
    }
    long tickNs = Math.min(Times.SECOND, context.settings().heartbeat().toNanos() / 10);
    return Math.min(deadlineNs, timeNs + tickNs);
  }

  long send(FixBody body, long timeNs) {
    long sequence = numbers.nextOutgoing();
    rules.send(body, timeNs);
    requests.add(sequence, body);
    return sequence;
  }

  void ask(Object subject, Runnable request, long timeNs) {
    budget.submit(subject, request, timeNs);
    port.wakeAt(budget.dueNs());
  }

  @Nullable FixBody requestOf(FixMessage answer) {
    return requests.namedBy(answer);
  }

  /** Logs out, and keeps the link until the venue answers. */
  void leave(long timeNs) {
    rules.logOut("", timeNs);
    phase = Phase.LEAVING;
    sequencer.close();
    numbers.settle();
  }

  /** Ends the connection, with a Logout if it is logged on and the venue may still listen. */
  void close(boolean politely, long timeNs) {
    if (politely && isLoggedOn()) {
      rules.logOut("", timeNs);
    }
    if (phase == Phase.LOGON_SENT) {
      numbers.lastLogonNs = timeNs;
    }
    if (phase != Phase.CONNECTING) {
      numbers.settle();
    }
    phase = Phase.CLOSED;
    budget.clear();
    sequencer.close();
    port.close(link);
  }

  private void onMessage() {
    String type = message.type();
    if (type.equals("5")) {
      onLogout();
    } else if (isLoggedOn()) {
      heard = true;
      if (status.hasDoubt() && !sequencer.hasGap() && message.sequence() == numbers.nextIncoming) {
        status.doubt(null);
      }
      if (type.equals("1") || type.equals("2")) {
        answer();
      }
      boolean hadGap = sequencer.hasGap();
      sequencer.accept(message, nowNs);
      if (hadGap && !sequencer.hasGap() && isLoggedOn()) {
        status.doubt(null);
      }
    } else if (phase == Phase.LOGON_SENT && type.equals("A")) {
      onLogon();
    } else if (phase == Phase.LOGON_SENT && type.equals("3")) {
      Logout refusal = Logout.read(message, false);
      owner.onFailed(refusal.reason(), refusal.failure());
    }
  }

  /** A request is answered even from behind a gap, or two gaps could wait for each other. */
  private void answer() {
    try {
      if (message.sequence() >= numbers.nextIncoming) {
        rules.receive(message, nowNs);
      }
    } catch (BadMessage e) {
      port.refuse(e.whyIn(message));
    }
  }

  private void onLogon() {
    long expected = numbers.nextIncoming;
    long sequence = message.sequence();
    phase = Phase.LOGGED_ON;
    numbers.lastLogonNs = nowNs;
    long dataWaitNs = Math.max(SHORTEST_DATA_WAIT_NS, context.settings().heartbeat().toNanos());
    deadlineNs = context.settings().endpoints().size() > 1 ? nowNs + dataWaitNs : Times.NEVER;
    rules.receive(message, nowNs);
    sequencer.begin(sequence);
    status.loggedOn(endpoint);
    if (sequence < expected) {
      String text = "the venue's Logon has MsgSeqNum %d, lower than the %d expected: following it";
      status.warn("sequence", text.formatted(sequence, expected));
    } else if (sequence > expected && context.protocol().numbering().isStored()) {
      askToResend(expected, sequence - 1);
    }
    try {
      dialect.onLogon(message, nowNs);
    } catch (BadMessage e) {
      port.refuse(e.whyIn(message));
      fail(Reason.Code.BAD_MESSAGE, e.whyIn(message));
    }
  }

  /** The Logout that refuses a Logon may be numbered outside the session, so it is not counted. */
  private void onLogout() {
    boolean inSession = isLoggedOn() || phase == Phase.LEAVING;
    if (inSession && message.sequence() == numbers.nextIncoming) {
      numbers.nextIncoming++;
    }
    if (phase == Phase.LEAVING) {
      close(false, nowNs);
      return;
    }
    Logout logout = Logout.read(message, inSession);
    if (inSession) {
      rules.receive(message, nowNs);
    }
    if (logout.expectedSequence() > numbers.nextOutgoing()) {
      numbers.advanceOutgoing((int) logout.expectedSequence());
    }
    owner.onFailed(logout.reason(), logout.failure());
  }

  /** Only the next number can tell whether a message was lost, so the venue is asked for one. */
  private void onGarbled(String why) {
    if (isLoggedOn() && !status.hasDoubt()) {
      status.doubt(new Reason(Reason.Code.BAD_MESSAGE, "a message may have been lost: " + why));
      rules.send(new FixBody("1").add(112, "garbled"), nowNs);
    }
    port.refuse(why);
  }

  @Override
  public void onNext(FixMessage next) {
    boolean data;
    switch (next.type()) {
      case "1", "2", "A" -> {
        return;
      }
      case "0", "3", "j", "B", "Y", "BD" -> data = false;
      default -> data = true;
    }
    long refusals = status.refusals();
    try {
      dialect.onMessage(next, nowNs);
      if (data && status.refusals() == refusals) {
        markHealthy(nowNs);
      }
    } catch (BadMessage e) {
      if (data) {
        markHealthy(nowNs);
      }
      String why = e.whyIn(next);
      next.rewind();
      dialect.onRefused(next, new Reason(Reason.Code.BAD_MESSAGE, why), nowNs);
      port.refuse(why);
    }
  }

  @Override
  public void onGap(long first, long last) {
    port.counter(Counter.GAPS).increment();
    Reason reason = missing(first, last);
    if (context.protocol().numbering() == FixProtocol.Numbering.PER_CONNECTION) {
      owner.onFailed(reason, Rotation.Failure.LINK);
    } else {
      status.doubt(reason);
      askToResend(first, last);
    }
  }

  @Override
  public void onSkipped(long first, long last) {
    if (context.protocol().numbering() == FixProtocol.Numbering.PER_CONNECTION) {
      onGap(first, last);
      return;
    }
    if (!sequencer.hasGap()) {
      port.counter(Counter.GAPS).increment();
    }
    dialect.onLoss(missing(first, last), nowNs);
    if (isLoggedOn() && !sequencer.hasGap()) {
      status.doubt(null);
    }
  }

  @Override
  public void onBacklog(FixMessage old) {
    try {
      dialect.onBacklog(old, nowNs);
    } catch (BadMessage e) {
      port.refuse(e.whyIn(old));
    }
  }

  @Override
  public void onBroken(String why) {
    rules.logOut(why, nowNs);
    fail(Reason.Code.SEQUENCE_GAP, why);
  }

  private void askToResend(long first, long last) {
    rules.send(new FixBody("2").add(7, first).add(16, last), nowNs);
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

  private static Reason missing(long first, long last) {
    String which = first == last ? "message " + first : "messages " + first + " to " + last;
    return new Reason(Reason.Code.SEQUENCE_GAP, "missed " + which);
  }
}
