package dev.lonja.internal.fix;

import dev.lonja.internal.connector.FeedPort;
import dev.lonja.internal.connector.RequestBudget;
import org.jspecify.annotations.Nullable;

/** All that one connection sends: the session's own messages, and the dialect's requests. */
final class Outbound {
  private record Resend(long first, long last) {}

  private final Connection.Context context;
  private final FeedPort port;
  private final int link;
  private final SentRequests requests = new SentRequests();
  private final RequestBudget budget;
  private QuickFixRules rules;

  /** The time of the input that is being handled. */
  private long nowNs;

  Outbound(Connection.Context context, int link, long nowNs) {
    this.context = context;
    this.link = link;
    this.nowNs = nowNs;
    port = context.port();
    budget = new RequestBudget(port);
    rules = newRules(context, link, nowNs);
  }

  void setTime(long timeNs) {
    nowNs = timeNs;
  }

  void logOn(boolean reset) {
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
    context.dialect().addLogonFields(logon, nowNs);
    rules.logOn(logon, nowNs);
  }

  /** Answers a Logon with 141=Y in kind, once the numbers have started again. */
  void answerReset(FixMessage logon) {
    requests.forgetNumbers();
    rules = newRules(context, link, nowNs);
    logOn(true);
    answer(logon);
  }

  /** As {@link QuickFixRules#receive}. */
  void answer(FixMessage message) {
    rules.receive(message, nowNs);
  }

  /** As {@link QuickFixRules#tick}. */
  boolean tick(boolean heard) {
    return rules.tick(heard, nowNs);
  }

  /** Sends a Logout; the text may be empty. */
  void logOut(String text) {
    rules.logOut(FixBody.carriable(text), nowNs);
  }

  /** Sends a message of the session level, and returns its MsgSeqNum. */
  long send(FixBody body) {
    long sequence = context.numbers().nextOutgoing();
    rules.send(body, nowNs);
    return sequence;
  }

  /** Sends a dialect's request, and remembers it for {@link #requestOf}. */
  long sendRequest(FixBody request) {
    long sequence = send(request);
    requests.add(sequence, request);
    return sequence;
  }

  @Nullable FixBody requestOf(FixMessage answer) {
    return requests.namedBy(answer);
  }

  void reject(FixMessage faulty, SessionFault fault) {
    port.count(SessionFault.REJECTED);
    send(fault.rejectionOf(faulty));
  }

  void askToResend(long first, long last) {
    ask(new Resend(first, last), () -> send(new FixBody("2").add(7, first).add(16, last)));
  }

  /** As {@link FixSession#ask}. */
  void ask(Object subject, Runnable request) {
    budget.submit(subject, request, nowNs);
    port.wakeAt(budget.dueNs());
  }

  /** Sends the waiting requests whose time has come. */
  void sendDue() {
    port.wakeAt(budget.runDue(nowNs));
  }

  void dropWaiting() {
    budget.clear();
  }

  private static QuickFixRules newRules(Connection.Context context, int link, long nowNs) {
    return new QuickFixRules(
        context.protocol().beginString(),
        context.settings(),
        context.numbers(),
        bytes -> context.port().send(link, bytes),
        nowNs);
  }
}
