package dev.lonja.internal.fix;

import dev.lonja.internal.connector.FeedPort;
import dev.lonja.internal.connector.Rule;
import dev.lonja.internal.model.Reason;

/** Hands one connection's messages, once they are in order, to the dialect. */
final class Delivery {
  static final Rule TIME_AHEAD =
      new Rule(
          "time_after_sending",
          "A time in a message was after its sending time, so it was read as an earlier time.");

  private final FeedPort port;
  private final SequenceNumbers numbers;
  private final SessionStatus status;
  private final FixDialect dialect;
  private final SilenceProbe probe;

  Delivery(Connection.Context context, SilenceProbe probe) {
    port = context.port();
    numbers = context.numbers();
    status = context.status();
    dialect = context.dialect();
    this.probe = probe;
  }

  /** Delivers the next message, and says whether it shows that the endpoint gives market data. */
  boolean deliver(FixMessage message, long nowNs) {
    numbers.backlog.onApplied(message.sendingTimeNs());
    boolean data;
    switch (message.type()) {
      case "1", "2", "A" -> {
        return false;
      }
      case "0", "3", "j", "B", "Y", "BD" -> data = false;
      default -> data = true;
    }
    port.setPosition(0, message.sequence());
    long refusals = status.refusals();
    try {
      checkResent(message);
      if (data || !isForProbe(message, nowNs)) {
        dialect.onMessage(message, nowNs);
        afterReading(message, data);
      }
      return data && status.refusals() == refusals;
    } catch (BadMessage e) {
      String why = e.whyIn(message);
      message.rewind();
      dialect.onRefused(message, new Reason(Reason.Code.BAD_MESSAGE, why), nowNs);
      refuse(message, why, nowNs);
      return data;
    }
  }

  /** Delivers a resent message from before the Logon. */
  void deliverBacklog(FixMessage message, long nowNs) {
    try {
      checkResent(message);
      if (!numbers.backlog.isRepeat(message)) {
        port.setPosition(0, message.sequence());
        dialect.onBacklog(message, nowNs);
        afterReading(message, false);
      }
    } catch (BadMessage e) {
      refuse(message, e.whyIn(message), nowNs);
    }
  }

  private boolean isForProbe(FixMessage message, long nowNs) {
    return switch (message.type()) {
      case "0" -> probe.takeHeartbeat(message, nowNs);
      case "3", "j" -> probe.takeReject(message);
      default -> false;
    };
  }

  private void afterReading(FixMessage message, boolean data) {
    if (message.hadTimeAhead) {
      port.count(TIME_AHEAD);
    }
    if (!data && message.type().equals("B")) {
      numbers.onNews(message);
    }
  }

  /** State can be asked for again, but News is lost. */
  private void refuse(FixMessage message, String why, long nowNs) {
    port.refuse(why);
    if (message.type().equals("B")) {
      numbers.lostNews.onRefused(why, nowNs);
    }
  }

  private static void checkResent(FixMessage message) {
    SessionFault fault = SessionFault.ofResent(message);
    if (fault != null) {
      throw new BadMessage(fault.text());
    }
  }
}
