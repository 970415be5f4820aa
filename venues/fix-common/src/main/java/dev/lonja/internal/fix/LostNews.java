package dev.lonja.internal.fix;

import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.connector.Rule;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Times;
import java.time.Duration;

/**
 * Announces that News may have been lost. Books are fetched again and trades are accounted for by
 * their volume, but nothing brings back News whose number the venue has given up.
 *
 * <p>A gap fill does not say what it covers, and it always covers the session's own messages. So
 * this class counts how many of those the venue had cause to send, and only a loss of more numbers
 * than that is a gap.
 */
final class LostNews {
  static final Rule ANNOUNCED =
      new Rule(
          "news_may_be_lost",
          "Messages that may have been News were unreadable or not resent, which made a gap.");

  /** A Logon or a Logout, and a ResendRequest. */
  private static final int ANSWERS_TO_A_LOGON = 2;

  /** A venue drops a silent connection within this many heartbeats. */
  private static final int LONGEST_SILENCE = 3;

  /** The stored number lags by several answers to probes, and a connection has ended since. */
  private static final int BEFORE_A_RESTART = 9;

  private static final int MAX_UNANSWERED = 2;

  private final String market;
  private final EventSink sink;
  private final long heartbeatNs;
  private final boolean enabled;

  private long heardNs = Times.NONE;
  private long heardBeforeNs = Times.NONE;
  private int unanswered;
  private boolean loggedOut;

  /** When the last message before the first missing one came. */
  private long sinceNs = Times.NEVER;

  private long explained;
  private long lost;
  private boolean unexplained;

  /** What the last connection knew to be missing when it ended. */
  private long leftMissing;

  /** With {@code PER_CONNECTION} numbers, the session has no way to tell what was lost. */
  LostNews(String market, EventSink sink, FixProtocol.Numbering numbering, Duration heartbeat) {
    this.market = market;
    this.sink = sink;
    heartbeatNs = heartbeat.toNanos();
    enabled = numbering != FixProtocol.Numbering.PER_CONNECTION;
  }

  void onTestRequest() {
    unanswered = Math.min(unanswered + 1, MAX_UNANSWERED);
  }

  /** A message has come, in its turn or not. */
  void onHeard(String type, long nowNs) {
    heardBeforeNs = heardNs;
    heardNs = nowNs;
    if (unanswered > 0 && (type.equals("0") || type.equals("3") || type.equals("j"))) {
      unanswered--;
    }
  }

  /** The message that came last has shown that others are missing. */
  void onMissing() {
    sinceNs = Math.min(sinceNs, heardBeforeNs);
    explained += heartbeatsIn(heardNs - heardBeforeNs);
  }

  /** The venue's Logout has come in its turn, so nothing of that connection is missing. */
  void onLoggedOut() {
    loggedOut = true;
  }

  /** A connection has ended, or its numbers have, while this many messages were missing. */
  void onEnded(long missing) {
    sinceNs = Math.min(sinceNs, heardNs);
    leftMissing = missing;
    explainAnswers();
  }

  void onLogonFailed() {
    explained += ANSWERS_TO_A_LOGON;
  }

  /** A Logon has been accepted. What is still missing from before it can be asked for. */
  void onLogon(long nowNs) {
    if (heardNs == Times.NONE) {
      explained += BEFORE_A_RESTART;
    } else if (!loggedOut) {
      explained += 1 + heartbeatsIn(Math.min(nowNs - heardNs, LONGEST_SILENCE * heartbeatNs));
    }
    heardNs = nowNs;
    loggedOut = false;
    leftMissing = 0;
  }

  /** This many of the missing numbers were applied earlier, or are from before our first Logon. */
  void explain(long numbers) {
    explained += numbers;
  }

  /** The numbers start again, so what the last connection missed cannot be asked for. */
  void onRenumbered() {
    onLost(leftMissing);
    leftMissing = 0;
  }

  /** This many numbers will never come. */
  void onLost(long numbers) {
    if (numbers > 0) {
      explainAnswers();
      lost += numbers;
      unexplained |= lost > explained;
    }
  }

  /** Announces what has been lost, and starts afresh unless more is missing. */
  void settle(boolean moreIsMissing, long nowNs) {
    if (unexplained) {
      String text = "the venue did not resend %d of its messages, which may have held News";
      long fromNs = sinceNs == Times.NEVER ? Times.NONE : sinceNs;
      announce(new Reason(Reason.Code.SEQUENCE_GAP, text.formatted(lost)), fromNs, nowNs, lost);
    }
    if (unexplained || !moreIsMissing) {
      unexplained = false;
      lost = 0;
      explained = 0;
    }
    sinceNs = moreIsMissing ? sinceNs : Times.NEVER;
  }

  /** News has come, and has been refused. */
  void onRefused(String why, long nowNs) {
    announce(new Reason(Reason.Code.BAD_MESSAGE, "News was rejected: " + why), nowNs, nowNs, 1);
  }

  private void announce(Reason reason, long fromNs, long toNs, long messages) {
    if (enabled) {
      sink.count(ANNOUNCED);
      sink.publish(Gap.ofNews(market, reason, fromNs, toNs, messages));
    }
  }

  private void explainAnswers() {
    explained += unanswered;
    unanswered = 0;
  }

  /** The venue's timer may run a little ahead of ours. */
  private long heartbeatsIn(long silenceNs) {
    return (silenceNs + heartbeatNs / 10) / heartbeatNs;
  }
}
