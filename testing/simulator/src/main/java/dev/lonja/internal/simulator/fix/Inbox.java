package dev.lonja.internal.simulator.fix;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/** Puts a logged-on client's messages in sequence, and answers those of the session level. */
final class Inbox {
  private static final int MAX_EARLY = 1_000;
  private static final long SLOW_RESEND_NS = 300_000_000;

  private record Resend(long first, long last, boolean fillOnly, long dueNs) {}

  private final Session session;
  private final Gateway<?> gateway;
  private final Outbox outbox;
  private final Account account;
  private final Application application;
  private final NavigableMap<Long, Request> early = new TreeMap<>();
  private final Deque<Resend> slowResends = new ArrayDeque<>();
  private long handledNumber;
  private boolean awaitingReset;

  Inbox(
      Session session,
      Gateway<?> gateway,
      Outbox outbox,
      Account account,
      Application application) {
    this.session = session;
    this.gateway = gateway;
    this.outbox = outbox;
    this.account = account;
    this.application = application;
  }

  /** Takes any message, the accepted Logon included. */
  void take(Request request) {
    long number = request.number(34);
    long expected = outbox.sequences().nextIn();
    if (awaitingReset) {
      takeDuringReset(request);
    } else if (number == expected) {
      inSequence(request);
      drainEarly();
    } else if (number > expected && gateway.dialect().resends()) {
      keep(number, request);
    } else if (number > expected || !request.is(43, "Y")) {
      session.refuseAndLogOut(outOfSequence(expected, number));
    }
  }

  /** The number of the message that is being handled. */
  long handledNumber() {
    return handledNumber;
  }

  /** Sends the resends that are due. */
  void tick() {
    while (!slowResends.isEmpty() && slowResends.getFirst().dueNs <= session.nowNs()) {
      Resend resend = slowResends.removeFirst();
      outbox.resend(resend.first, resend.last, resend.fillOnly);
    }
  }

  /** Whether no resend is under way in either direction. */
  boolean isSettled() {
    return early.isEmpty() && slowResends.isEmpty() && !awaitingReset;
  }

  /** The venue has sent a Logon with 141=Y, and awaits the same from the client. */
  void awaitReset() {
    awaitingReset = true;
    application.numbersReset();
  }

  /**
   * What the client sent before it saw the reset is still served, unless that needs old numbers.
   */
  private void takeDuringReset(Request request) {
    if (request.type().equals("A") && request.is(141, "Y") && request.number(34) == 1) {
      awaitingReset = false;
      outbox.sequences().nextIn(2);
    } else if (!request.type().equals("2") && !request.type().equals("4")) {
      process(request);
    }
  }

  static String outOfSequence(long expected, long number) {
    String side = number < expected ? "low" : "high";
    return "MsgSeqNum too " + side + ", expecting " + expected + " but received " + number;
  }

  private void keep(long number, Request request) {
    if (request.type().equals("2") || request.type().equals("5")) {
      process(request);
    }
    if (early.isEmpty()) {
      session.send(new Body("2").add(7, outbox.sequences().nextIn()).add(16, 0));
    }
    early.put(number, request);
    if (early.size() > MAX_EARLY) {
      session.refuseAndLogOut("The ResendRequest was not answered");
    }
  }

  /** What a gap fill passes over is dropped, as the client has said that it does not matter. */
  private void drainEarly() {
    while (session.isOpen() && !early.isEmpty() && early.firstKey() <= nextIn()) {
      Map.Entry<Long, Request> next = early.pollFirstEntry();
      if (next.getKey() == nextIn() && next.getValue().type().equals("2")) {
        outbox.sequences().nextIn(nextIn() + 1);
      } else if (next.getKey() == nextIn()) {
        inSequence(next.getValue());
      }
    }
  }

  private long nextIn() {
    return outbox.sequences().nextIn();
  }

  private void inSequence(Request request) {
    outbox.sequences().nextIn(nextIn() + 1);
    if (!request.type().equals("A") || !session.isOpening(request)) {
      process(request);
    }
  }

  private void process(Request request) {
    handledNumber = request.number(34);
    try {
      gateway.dialect().check(request);
      SessionRefusal.unless(
          account.sent(request) && gateway.isAddressee(request), 9, "CompID problem");
      dispatch(request);
    } catch (SessionRefusal refusal) {
      gateway.refused("35=" + request.type() + ": " + refusal.text());
      session.send(
          new Body("3")
              .add(45, request.number(34))
              .add(373, refusal.code())
              .add(58, refusal.text()));
    }
  }

  private void dispatch(Request request) throws SessionRefusal {
    switch (request.type()) {
      case "0" -> {}
      case "1" -> answerTest(request);
      case "2" -> resend(request.number(7), request.number(16));
      case "3", "j" -> gateway.refused("The client rejected a message: " + request.get(58));
      case "4" -> fillGap(request);
      case "5" -> session.logOut("");
      case "A" -> throw new SessionRefusal(99, "Already logged on");
      default -> application.handle(request);
    }
  }

  /** A Reject of a sound Test Request is the venue's choice, and no fault of the client. */
  private void answerTest(Request request) {
    if (gateway.plays(FixSessionReading.TEST_REQUEST_REJECTED)) {
      session.send(new Body("3").add(45, request.number(34)).add(373, 99).add(58, "Not allowed"));
    } else if (gateway.plays(FixSessionReading.HEARTBEAT_WITHOUT_ID)
        && gateway.dialect().resends()) {
      session.send(new Body("0"));
    } else {
      session.send(new Body("0").add(112, request.get(112)));
    }
  }

  private void resend(long first, long last) throws SessionRefusal {
    long latest = outbox.sequences().nextOut() - 1;
    SessionRefusal.unless(first >= 1 && first <= latest, 5, "BeginSeqNo is out of range");
    SessionRefusal.unless(last == 0 || last >= first, 5, "EndSeqNo is out of range");
    if (gateway.resends() != Gateway.Resends.IGNORED) {
      boolean toTheEnd = last == 0 || gateway.plays(FixSessionReading.RESEND_GOES_TO_THE_END);
      long end = toTheEnd ? latest : Math.min(last, latest);
      boolean fillOnly = gateway.resends() == Gateway.Resends.GAP_FILLED;
      if (gateway.plays(FixSessionReading.RESEND_IS_SLOW) && slowResends.size() < MAX_EARLY) {
        slowResends.addLast(new Resend(first, end, fillOnly, session.nowNs() + SLOW_RESEND_NS));
      } else {
        outbox.resend(first, end, fillOnly);
      }
    }
  }

  private void fillGap(Request request) throws SessionRefusal {
    SessionRefusal.unless(request.is(123, "Y"), 5, "GapFillFlag must be Y");
    SessionRefusal.unless(request.number(36) >= nextIn(), 5, "NewSeqNo may not go back");
    outbox.sequences().nextIn(request.number(36));
  }
}
