package dev.lonja.internal.fix;

import dev.lonja.internal.connector.Counter;
import dev.lonja.internal.connector.FeedPort;
import dev.lonja.internal.connector.LogonSpacing;
import dev.lonja.internal.connector.RequestBudget;
import dev.lonja.internal.connector.Rule;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.settings.Endpoint;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** One TCP link, from its first byte to its last: frames what comes, orders it and hands it on. */
final class Connection implements Sequencer.Listener {
  /** The feed that a connection serves, and what outlives the connection. */
  record Context(
      String market,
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

  private record Resend(long first, long last) {}

  private enum Phase {
    CONNECTING,
    RESERVING,
    LOGON_SENT,
    LOGGED_ON,
    LEAVING,
    CLOSED
  }

  static final Rule RESET =
      new Rule(
          "reset_while_logged_on",
          "The venue sent a Logon with 141=Y on a live connection, which was answered in kind.");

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
  private final SendingClock clock;
  private final SilenceProbe probe;
  private final Delivery delivery;
  private final Counter messages;
  private final SentRequests requests = new SentRequests();
  private final RequestBudget budget;

  private Sequencer sequencer;
  private SessionRules rules;
  private Phase phase = Phase.CONNECTING;
  private long nowNs;
  private long deadlineNs;
  private long healthySinceNs = Times.NEVER;
  private long resetNs;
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
    link = connect(context, to);
    rules = newRules(context, link, nowNs);
    framer = new FixFramer(context.protocol().beginString(), this::onGarbled);
    counterparty = new Counterparty(context.settings());
    clock = new SendingClock(dialect.timestampZone());
    probe = new SilenceProbe(context.settings(), port, status, this::sendOwn);
    delivery = new Delivery(context, probe);
    sequencer = new Sequencer(numbers, port, this);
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
    boolean reset = context.protocol().numbering() == FixProtocol.Numbering.RESET_ON_LOGON;
    phase = Phase.LOGON_SENT;
    deadlineNs = timeNs + context.settings().logonTimeout().toNanos();
    numbers.lastLogonNs = timeNs;
    sendLogon(reset, timeNs);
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
      port.wakeAt(Math.min(sequencer.dueNs(), probe.onTimer(timeNs)));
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
    budget.clear();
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

  private static int connect(Context context, Endpoint to) {
    FixSettings settings = context.settings();
    Duration least = context.protocol().logonSpacing();
    String member = settings.sender().compId() + " at " + settings.target().compId();
    return least.isZero()
        ? context.port().connect(to, settings.tls())
        : context.port().connectSpaced(to, settings.tls(), new LogonSpacing(member, least));
  }

  private static SessionRules newRules(Context context, int link, long nowNs) {
    return new QuickFixRules(
        context.protocol().beginString(),
        context.settings(),
        context.numbers(),
        bytes -> context.port().send(link, bytes),
        nowNs);
  }

  private void sendLogon(boolean reset, long timeNs) {
    FixSettings settings = context.settings();
    FixBody logon = new FixBody("A");
    if (reset) {
      logon.add(141, "Y");
    }
    if (settings.username() != null) {
      logon.add(553, settings.username());
    }
    if (settings.password() != null) {
      logon.add(554, settings.password().reveal());
    }
    dialect.addLogonFields(logon, timeNs);
    rules.logOn(logon, timeNs);
  }

  /** Sends a message of the session level, and returns its MsgSeqNum. */
  private long sendOwn(FixBody body) {
    long sequence = numbers.nextOutgoing();
    rules.send(body, nowNs);
    return sequence;
  }

  private void onMessage() {
    String type = message.type();
    if (type.equals("5")) {
      onLogout();
    } else if (isLoggedOn() && isFromVenue()) {
      onHeard(probe.askedNs(message));
      onInSession(type);
    } else if (phase == Phase.LOGON_SENT && type.equals("A")) {
      onLogon();
    } else if (phase == Phase.LOGON_SENT && type.equals("3")) {
      onLogonRefused();
    }
  }

  /** A resent message may keep its first SendingTime, so it says nothing about lateness. */
  private void onHeard(long askedNs) {
    heard = true;
    if (message.sendingTimeNs() == Times.NONE || message.isPossibleDuplicate()) {
      return;
    }
    long sentNs = clock.toUtc(message.sendingTimeNs(), nowNs);
    if (askedNs == Times.NONE) {
      port.onSendingTime(sentNs);
    } else {
      port.onAnswer(askedNs, sentNs);
    }
  }

  private void onInSession(String type) {
    SessionFault fault = SessionFault.ofResent(message);
    if (fault != null) {
      reject(message, fault);
    } else if (type.equals("1") || type.equals("2")) {
      answer();
    } else if (type.equals("A") && asksForReset()) {
      onReset();
      return;
    }
    boolean showsNoLoss = sequencer.hasGap() || message.sequence() == numbers.nextIncoming;
    sequencer.accept(message, nowNs);
    if (isLoggedOn()) {
      if (status.hasDoubt() && showsNoLoss && !sequencer.hasGap()) {
        status.doubt(null);
      }
      probe.onHeard(nowNs);
    }
  }

  /** Ends the connection if the message is not between the configured parties. */
  private boolean isFromVenue() {
    String fault = counterparty.faultIn(message);
    if (fault == null) {
      return true;
    }
    port.count(Counterparty.WRONG);
    sendOwn(SessionFault.ofIds(fault).rejectionOf(message));
    rules.logOut(FixBody.carriable(fault), nowNs);
    Reason reason = new Reason(Reason.Code.LOGON_REFUSED, "the wrong counterparty: " + fault);
    owner.onFailed(reason, Rotation.Failure.LOGON);
    return false;
  }

  /** A request is answered even from behind a gap, or two gaps could wait for each other. */
  private void answer() {
    try {
      if (message.sequence() >= numbers.nextIncoming) {
        rules.receive(message, nowNs);
        if (message.type().equals("2")) {
          onResent(message.require(7).number());
        }
      }
    } catch (BadMessage e) {
      port.refuse(e.whyIn(message));
    }
  }

  private void onResent(long first) {
    probe.forget();
    if (first == 1 && numbers.onAskedFromOne()) {
      sequencer.fetchBacklog(nowNs);
    }
  }

  private void onLogon() {
    long askedNs = numbers.lastLogonNs;
    numbers.lastLogonNs = nowNs;
    rules.receive(message, nowNs);
    if (!isFromVenue()) {
      return;
    }
    phase = Phase.LOGGED_ON;
    long dataWaitNs = Math.max(SHORTEST_DATA_WAIT_NS, context.settings().heartbeat().toNanos());
    deadlineNs = context.settings().endpoints().size() > 1 ? nowNs + dataWaitNs : Times.NEVER;
    String warning = numbers.onLogon(message.sequence());
    onHeard(askedNs);
    status.loggedOn(endpoint);
    if (warning != null) {
      status.warn("sequence", warning);
    }
    probe.onHeard(nowNs);
    port.wakeAt(probe.onTimer(nowNs));
    sequencer.fetchBacklog(nowNs);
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

  private boolean asksForReset() {
    return context.protocol().numbering() != FixProtocol.Numbering.PER_CONNECTION
        && message.sequence() == 1
        && !message.isPossibleDuplicate()
        && "Y".equals(message.peek(141));
  }

  /**
   * The venue starts both sides' numbers again, and the subscriptions go on. A second such Logon
   * right after the first only confirms our answer.
   */
  private void onReset() {
    probe.onHeard(nowNs);
    if (numbers.nextIncoming == 2 && nowNs - resetNs < Times.SECOND) {
      return;
    }
    boolean lost = sequencer.isWaiting() || status.hasDoubt();
    resetNs = nowNs;
    port.count(RESET);
    sequencer.close();
    sequencer = new Sequencer(numbers, port, this);
    requests.forgetNumbers();
    probe.forgetNumbers();
    numbers.startAgain();
    numbers.onLogon(1);
    numbers.reserve();
    rules = newRules(context, link, nowNs);
    sendLogon(true, nowNs);
    rules.receive(message, nowNs);
    if (lost) {
      String text = "the venue started its numbers again while a message was missing";
      dialect.onLoss(new Reason(Reason.Code.SEQUENCE_GAP, text), nowNs);
    }
    if (lost && isLoggedOn()) {
      status.doubt(null);
    }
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
    rules.receive(message, nowNs);
    numbers.onLoggedOut(logout);
    owner.onFailed(logout.reason(), logout.failure());
  }

  /** Only the next number can tell whether a message was lost, so the venue is asked for one. */
  private void onGarbled(String why) {
    if (isLoggedOn() && !status.hasDoubt()) {
      status.doubt(new Reason(Reason.Code.BAD_MESSAGE, "a message may have been lost: " + why));
      probe.forget();
      ask(SilenceProbe.class, probe::askAfterGarbage, nowNs);
    }
    port.refuse(why);
  }

  private void reject(FixMessage faulty, SessionFault fault) {
    port.count(SessionFault.REJECTED);
    sendOwn(fault.rejectionOf(faulty));
  }

  @Override
  public void onNext(FixMessage next) {
    if (delivery.deliver(next, nowNs)) {
      markHealthy(nowNs);
    }
  }

  @Override
  public void onFault(FixMessage faulty, SessionFault fault) {
    reject(faulty, fault);
    port.refuse(new BadMessage(fault.text()).whyIn(faulty));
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
    probe.forget();
    dialect.onLoss(missing(first, last), nowNs);
    if (isLoggedOn() && !sequencer.hasGap()) {
      status.doubt(null);
    }
  }

  @Override
  public void onBacklogMissing(long first, long last) {
    askToResend(first, last);
    port.wakeAt(sequencer.dueNs());
  }

  @Override
  public void onBacklog(FixMessage old) {
    delivery.deliverBacklog(old, nowNs);
  }

  @Override
  public void onBroken(String why) {
    rules.logOut(why, nowNs);
    fail(Reason.Code.SEQUENCE_GAP, why);
  }

  private void askToResend(long first, long last) {
    FixBody request = new FixBody("2").add(7, first).add(16, last);
    ask(new Resend(first, last), () -> sendOwn(request), nowNs);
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
