package dev.lonja.internal.simulator.fix;

import dev.lonja.internal.simulator.wire.Connection;
import dev.lonja.internal.simulator.wire.Link;
import dev.lonja.internal.simulator.wire.Now;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** One client's connection to a FIX gateway: the logon, heartbeats, and what is sent to it. */
public final class Session extends Connection {
  private static final long LOGON_TIMEOUT_NS = TimeUnit.SECONDS.toNanos(30);
  private static final long MAX_HEARTBEAT_SECONDS = 86_400;
  private static final int MAX_WITHHELD = 200_000;
  private static final long QUEUED_NS = TimeUnit.MILLISECONDS.toNanos(400);
  private static final long RESET_AFTER_NS = TimeUnit.SECONDS.toNanos(3);

  private final Gateway<?> gateway;
  private final Now now;
  private final Framer framer = new Framer();
  private final Outbox outbox;
  private final Deque<Body> withheld = new ArrayDeque<>();
  private @Nullable Inbox inbox;
  private long logonNumber;
  private long heartbeatNs;
  private long lastHeardNs;
  private long toldUntilNs;
  private long quietSinceNs;
  private boolean hasPublished;
  private boolean probing;
  private long logonNs;
  private boolean queuing;
  private boolean resetDue;

  /** Until when the client may still ask for a message that a fault has lost or damaged. */
  private long repairUntilNs;

  Session(Gateway<?> gateway, Link link, Now now) {
    super(gateway, link);
    this.gateway = gateway;
    this.now = now;
    this.outbox = new Outbox(gateway, now, this::transmit);
    this.lastHeardNs = now.ns();
    this.quietSinceNs = now.ns();
  }

  /** How this session's times are written. */
  public Stamps stamps() {
    return outbox.stamps();
  }

  /** Changes how times are written, from the Logon answer on. */
  public void stamps(Stamps stamps) {
    outbox.stamps(stamps);
  }

  /** Sends a message at once, whatever faults are set. It is never sent again. */
  public void send(Body body) {
    if (isOpen()) {
      outbox.write(outbox.number(body, false));
    }
  }

  /** Sends market data, unless a fault withholds, loses or damages it. */
  public void publish(Body body) {
    if (!isOpen()) {
      return;
    }
    if (gateway.withholdsData() || (queuing && !body.type().equals("B"))) {
      withheld.addLast(body);
      if (withheld.size() > MAX_WITHHELD) {
        abort();
      }
      return;
    }
    hasPublished = true;
    byte[] message = outbox.number(body, true);
    repairUntilNs = Math.min(repairUntilNs, now.ns() + RESET_AFTER_NS);
    if (gateway.takeDamage()) {
      repairUntilNs = Long.MAX_VALUE;
      message[message.length - 2] ^= 1;
    }
    if (gateway.takeLoss()) {
      repairUntilNs = Long.MAX_VALUE;
    } else {
      outbox.write(message);
    }
  }

  /** Sends the venue's answer to a request that it refuses, and notes the reason. */
  public void refuse(Body answer, String why) {
    gateway.refused("35=" + answer.type() + ": " + why);
    if (inbox != null
        && answer.type().equals("Y")
        && gateway.plays(FixSessionReading.REQUEST_REFUSED_BY_NUMBER)) {
      send(new Body("3").add(45, inbox.handledNumber()).add(58, why));
    } else {
      send(answer.add(58, why));
    }
  }

  /** Sends a Logout, with a text unless that is empty, and closes. */
  public void logOut(String text) {
    send(text.isEmpty() ? new Body("5") : new Body("5").add(58, text));
    close();
  }

  void refuseAndLogOut(String why) {
    gateway.refused(why);
    logOut(gateway.plays(FixSessionReading.REFUSALS_IN_SPANISH) ? inSpanish(why) : why);
  }

  long nowNs() {
    return now.ns();
  }

  /**
   * The rest of a replay begins with data of this time. If a fault withholds that data, the client
   * sees only a quiet market from then on.
   */
  public void goesOnFrom(long timeNs) {
    toldUntilNs = gateway.withholdsData() ? Math.min(toldUntilNs, timeNs) : toldUntilNs;
  }

  long toldUntilNs() {
    return toldUntilNs;
  }

  long quietSinceNs() {
    return quietSinceNs;
  }

  void skipNumber() {
    outbox.number(new Body("0"), false);
  }

  void releaseWithheld() {
    while (!withheld.isEmpty() && !gateway.withholdsData() && !queuing) {
      publish(withheld.removeFirst());
    }
  }

  boolean isOpening(Request logon) {
    return logon.number(34) == logonNumber;
  }

  @Override
  protected void read(byte[] bytes) {
    lastHeardNs = now.ns();
    probing = false;
    framer.add(bytes);
    try {
      for (Request request = framer.next(); request != null && isOpen(); request = framer.next()) {
        gateway.heard(request.type());
        if (inbox == null) {
          logOn(request);
        } else {
          inbox.take(request);
        }
      }
    } catch (SessionRefusal garbled) {
      gateway.refused(garbled.text());
      close();
    }
  }

  @Override
  protected void tick() {
    gateway.tickClient(this);
    if (inbox != null) {
      playReadings(inbox);
    }
    long quietNs = now.ns() - lastHeardNs;
    if (inbox == null) {
      if (quietNs > LOGON_TIMEOUT_NS) {
        close();
      }
    } else if (quietNs > 3 * heartbeatNs) {
      refuseAndLogOut("The TestRequest was not answered");
    } else if (quietNs > heartbeatNs * 3 / 2 && !probing) {
      probing = true;
      send(new Body("1").add(112, "ALIVE"));
    } else if (now.ns() - outbox.lastSentNs() >= heartbeatNs) {
      send(new Body("0"));
    }
  }

  @Override
  protected void ended() {
    withheld.clear();
    gateway.loggedOff(this);
  }

  private void playReadings(Inbox open) {
    open.tick();
    if (queuing && now.ns() - logonNs >= QUEUED_NS) {
      queuing = false;
      releaseWithheld();
    }
    boolean isCalm = open.isSettled() && now.ns() >= repairUntilNs;
    if (resetDue && isCalm && now.ns() - logonNs >= RESET_AFTER_NS) {
      resetDue = false;
      outbox.sequences().reset();
      long heartbeatSeconds = TimeUnit.NANOSECONDS.toSeconds(heartbeatNs);
      send(new Body("A").add(98, 0).add(108, heartbeatSeconds).flag(141, true));
      open.awaitReset();
    }
  }

  private static String inSpanish(String why) {
    if (why.startsWith("MsgSeqNum")) {
      return "El numero de secuencia no es el esperado";
    }
    if (why.startsWith("Too soon")) {
      return "Logon bloqueado";
    }
    return why.contains("password") ? "Usuario o contraseña incorrectos" : "Acceso denegado";
  }

  private void transmit(byte[] message) {
    if (!isSilenced() && !gateway.isDataSilent()) {
      quietSinceNs = now.ns();
      toldUntilNs = hasPublished ? now.ns() : 0;
    }
    write(message);
  }

  private void logOn(Request logon) throws SessionRefusal {
    SessionRefusal.unless(logon.type().equals("A"), "The first message must be a Logon");
    outbox.addressTo(logon.get(49), logon.get(50));
    try {
      Account account = identify(logon);
      Application application = gateway.admit(this, account, logon);
      long number = logon.number(34);
      long expected = outbox.sequences().nextIn();
      SessionRefusal.unless(
          number == expected || (number > expected && gateway.dialect().resends()),
          Inbox.outOfSequence(expected, number));
      begin(account, application, logon);
    } catch (SessionRefusal refusal) {
      if (gateway.plays(FixSessionReading.REFUSAL_OUTSIDE_NUMBERING)) {
        outbox.sequences(new Sequences());
      }
      refuseAndLogOut(refusal.text());
    }
  }

  private Account identify(Request logon) throws SessionRefusal {
    Account account = gateway.account(logon);
    SessionRefusal.unless(!account.inUse(), "This user is already logged on");
    if (gateway.dialect().resends()) {
      if (gateway.plays(FixSessionReading.NUMBERS_START_WITH_EACH_LOGON)) {
        account.resetSequences();
      }
      outbox.sequences(account.sequences());
    }
    gateway.dialect().check(logon);
    SessionRefusal.unless(gateway.isAddressee(logon), "Unknown TargetCompID or TargetSubID");
    long seconds = logon.number(108);
    SessionRefusal.unless(
        seconds >= 1 && seconds <= MAX_HEARTBEAT_SECONDS, "HeartBtInt is out of range");
    return account;
  }

  private void begin(Account account, Application application, Request logon) {
    account.use(this);
    logonNs = now.ns();
    queuing = gateway.plays(FixSessionReading.TEST_REQUEST_OVERTAKES_DATA);
    resetDue =
        application.wantsReset()
            || (gateway.plays(FixSessionReading.RESET_WHILE_LOGGED_ON)
                && gateway.dialect().beginString().equals("FIX.4.2"));
    logonNumber = logon.number(34);
    heartbeatNs = TimeUnit.SECONDS.toNanos(logon.number(108));
    Body answer = new Body("A").add(98, 0).add(108, logon.number(108));
    application.describe(answer);
    send(answer);
    inbox = new Inbox(this, gateway, outbox, account, application);
    inbox.take(logon);
    gateway.loggedOn(this, application);
  }
}
