package dev.lonja.internal.simulator.fix;

import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/** Puts a logged-on client's messages in sequence, and answers those of the session level. */
final class Inbox {
  private static final int MAX_EARLY = 1_000;

  private final Session session;
  private final Gateway<?> gateway;
  private final Outbox outbox;
  private final Account account;
  private final Application application;
  private final NavigableMap<Long, Request> early = new TreeMap<>();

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
    if (number == expected) {
      inSequence(request);
      drainEarly();
    } else if (number > expected && gateway.dialect().resends()) {
      keep(number, request);
    } else if (number > expected || !request.is(43, "Y")) {
      session.refuseAndLogOut(outOfSequence(expected, number));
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
    try {
      gateway.dialect().check(request);
      Refusal.unless(account.sent(request) && gateway.isAddressee(request), 9, "CompID problem");
      dispatch(request);
    } catch (Refusal refusal) {
      gateway.refused("35=" + request.type() + ": " + refusal.text());
      session.send(
          new Body("3")
              .add(45, request.number(34))
              .add(373, refusal.code())
              .add(58, refusal.text()));
    }
  }

  private void dispatch(Request request) throws Refusal {
    switch (request.type()) {
      case "0" -> {}
      case "1" -> session.send(new Body("0").add(112, request.get(112)));
      case "2" -> resend(request.number(7), request.number(16));
      case "3", "j" -> gateway.refused("The client rejected a message: " + request.get(58));
      case "4" -> fillGap(request);
      case "5" -> session.logOut("");
      case "A" -> throw new Refusal(99, "Already logged on");
      default -> application.handle(request);
    }
  }

  private void resend(long first, long last) throws Refusal {
    long latest = outbox.sequences().nextOut() - 1;
    Refusal.unless(first >= 1 && first <= latest, 5, "BeginSeqNo is out of range");
    Refusal.unless(last == 0 || last >= first, 5, "EndSeqNo is out of range");
    if (gateway.resends() != Gateway.Resends.IGNORED) {
      long end = last == 0 ? latest : Math.min(last, latest);
      outbox.resend(first, end, gateway.resends() == Gateway.Resends.GAP_FILLED);
    }
  }

  private void fillGap(Request request) throws Refusal {
    Refusal.unless(request.is(123, "Y"), 5, "GapFillFlag must be Y");
    Refusal.unless(request.number(36) >= nextIn(), 5, "NewSeqNo may not go back");
    outbox.sequences().nextIn(request.number(36));
  }
}
