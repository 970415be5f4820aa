package dev.lonja.internal.fix;

import dev.lonja.internal.connector.EarlierRun;
import dev.lonja.internal.connector.FeedCommand;
import dev.lonja.internal.model.Reason;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.ZoneOffset;

/**
 * One venue's application messages, on a session that {@link FixConnector} keeps. The feed's thread
 * calls it. A message is valid only during the call, and comes with its cursor before the body.
 */
public interface FixDialect {
  /** As {@code Connector.onEarlierRun}. */
  default boolean onEarlierRun(EarlierRun earlier, LocalDate today) {
    return false;
  }

  /** A trading day begins: before the first Logon, and at each midnight of the feed's zone. */
  default void onTradingDay(LocalDate day, long nowNs) {}

  /** The zone in which the venue writes SendingTime (52). It is asked once for each connection. */
  default ZoneId timestampZone() {
    return ZoneOffset.UTC;
  }

  /** Whether the dialect itself has News replayed after a break, or else announces a gap. */
  default boolean accountsForNews() {
    return false;
  }

  /** Adds the venue's own fields to a Logon that is about to be sent. */
  default void addLogonFields(FixBody logon, long nowNs) {}

  /** The venue has accepted the Logon, and the feed is {@code RECOVERING}: subscribe. */
  void onLogon(FixMessage reply, long nowNs);

  /**
   * The next application message, Reject or Heartbeat, in sequence and once only. The answers to
   * the session's own Test Requests do not come here.
   *
   * @throws BadMessage to refuse it whole, before anything of it is published
   */
  void onMessage(FixMessage message, long nowNs);

  /**
   * {@link #onMessage} refused this, and it has been counted: distrust what it may have changed.
   */
  void onRefused(FixMessage message, Reason reason, long nowNs);

  /**
   * Messages of this connection will never come, as the venue filled a gap instead of resending.
   * Never called with {@code PER_CONNECTION} numbers.
   */
  default void onLoss(Reason reason, long nowNs) {}

  /**
   * This message shows a gap that no resend can fill, so the connection is about to end. The
   * message must not be applied. Called only with {@code PER_CONNECTION} numbers.
   */
  default void onBeyondGap(FixMessage message) {}

  /**
   * The venue has started the numbers again on a live connection. That may have ended the
   * subscriptions, and messages may have been lost.
   *
   * @return whether the dialect has distrusted its books and subscribes again; if not, the session
   *     reconnects
   */
  default boolean onReset(FixMessage logon, long nowNs) {
    return false;
  }

  /**
   * A message missed before this Logon, resent, once only. The backlog comes before the first
   * {@link #onMessage}, unless the venue stalls for a second; then the rest may come at any time.
   */
  default void onBacklog(FixMessage message, long nowNs) {}

  /**
   * A connection or an attempt at one has ended, and the feed is no longer live. The code is {@code
   * LOGON_REFUSED} if the venue sent a Logout.
   */
  void onDisconnected(Reason reason, boolean wasLoggedOn, long nowNs);

  /** Called on each of the feed's timers while logged on. Ask for one with the port. */
  default void onTimer(long nowNs) {}

  /** Obeys {@code RESYNC} or {@code DROP_RESUME_POINT}; false if it has no meaning here. */
  boolean onCommand(FeedCommand command, long nowNs);
}
