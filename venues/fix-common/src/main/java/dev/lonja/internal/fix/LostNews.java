package dev.lonja.internal.fix;

import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.connector.Rule;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Times;

/**
 * Announces that News may have been lost. Books are fetched again and trades are accounted for by
 * their volume, but nothing brings back News whose number the venue has given up.
 *
 * <p>A gap fill does not say what it covers, and no count of Heartbeats can show that none of its
 * numbers was News. Nor does anything show what was issued during a break after which the numbers
 * start again. So each of these is a gap.
 */
final class LostNews {
  static final Rule ANNOUNCED =
      new Rule(
          "news_may_be_lost",
          "Messages that may have been News were unreadable or will not be resent, which made a gap.");

  private static final Reason CUT_OFF =
      new Reason(
          Reason.Code.NEW_SESSION,
          "the numbers started again after a break, so News of that time cannot be asked for");

  private final String market;
  private final EventSink sink;
  private boolean enabled = true;

  private long heardNs = Times.NONE;
  private long heardBeforeNs = Times.NONE;

  /** When the last message before the first missing one came. */
  private long sinceNs = Times.NEVER;

  /** When the last message before the latest Logon came, if this run had heard any. */
  private long breakNs = Times.NONE;

  private long notOwed;
  private long lost;
  private boolean renumbered;
  private boolean cutOff;

  /** What the last connection knew to be missing when it ended. */
  private long leftMissing;

  LostNews(String market, EventSink sink) {
    this.market = market;
    this.sink = sink;
  }

  /** The dialect recovers News, or announces its loss, without the session's numbers. */
  void leaveToDialect() {
    enabled = false;
  }

  /** A message has come, in its turn or not. */
  void onHeard(long nowNs) {
    heardBeforeNs = heardNs;
    heardNs = nowNs;
  }

  /** The message that came last has shown that others are missing. */
  void onMissing() {
    sinceNs = Math.min(sinceNs, heardBeforeNs);
  }

  /** A connection has ended, or its numbers have, while this many messages were missing. */
  void onEnded(long missing) {
    sinceNs = Math.min(sinceNs, heardNs);
    leftMissing = missing;
  }

  /** A Logon has been accepted. The time before a run's first Logon has a gap of its own. */
  void onLogon(long nowNs) {
    breakNs = heardNs;
    if (renumbered) {
      onBreakCutOff();
    }
    heardNs = nowNs;
    renumbered = false;
    leftMissing = 0;
  }

  /** This many of the missing numbers were applied earlier, or are from before our first Logon. */
  void excuse(long numbers) {
    notOwed += numbers;
  }

  /** The numbers start again, so what the last connection missed cannot be asked for. */
  void onRenumbered() {
    onLost(leftMissing);
    leftMissing = 0;
    renumbered = true;
  }

  /** The numbers went on after all, or they started again with no break. */
  void onUnbroken() {
    renumbered = false;
  }

  /** The numbers started again during the break before the latest Logon. */
  void onBreakCutOff() {
    if (breakNs != Times.NONE) {
      cutOff = true;
      sinceNs = Math.min(sinceNs, breakNs);
    }
  }

  /** This many numbers will never come. */
  void onLost(long numbers) {
    lost += numbers;
  }

  /** Announces what has been lost, and starts afresh unless more is missing. */
  void settle(boolean moreIsMissing, long nowNs) {
    long fromNs = sinceNs == Times.NEVER ? Times.NONE : sinceNs;
    long owed = lost - notOwed;
    if (cutOff) {
      announce(CUT_OFF, fromNs, nowNs, Sizes.NONE);
    } else if (owed > 0) {
      String text = "the venue did not resend %d of its messages, which may have held News";
      announce(new Reason(Reason.Code.SEQUENCE_GAP, text.formatted(owed)), fromNs, nowNs, owed);
    }
    cutOff = false;
    lost = 0;
    notOwed = moreIsMissing ? Math.max(0, -owed) : 0;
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
}
