package dev.lonja.internal.fix;

import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Reason;
import org.jspecify.annotations.Nullable;

/** What a {@link FixDialect} can ask of its session. All of it does nothing unless logged on. */
public interface FixSession {
  boolean isLoggedOn();

  /**
   * Sends a message at once, and returns its MsgSeqNum; 0 unless logged on. Except for what follows
   * each Logon, call this from within {@link #ask}.
   */
  long send(FixBody message);

  /**
   * Runs code that sends a request: now, or when the connection's {@code RequestBudget} allows.
   * What is still waiting when the connection ends is dropped.
   *
   * @param subject what the request is about; repeats about one subject meet a growing pause
   */
  void ask(Object subject, Runnable request);

  /** An id of at most 10 characters that no request has had, not even before a restart. */
  String newRequestId();

  /**
   * The request of this connection that a message answers or refuses, whether the message names the
   * request by its id or only by RefSeqNum (45). It moves the message's cursor.
   */
  @Nullable FixBody requestOf(FixMessage answer);

  /**
   * Says what state the feed is in, as far as the dialect knows. The session shows it unless
   * messages are missing. Repeating it costs next to nothing.
   */
  void report(FeedStatus.State state, @Nullable Reason reason);

  /**
   * Shows why the venue refused a request, as a warning and as the feed's reason, until the next
   * Logon. The state stays as it is.
   */
  void showRefusal(String topic, String text);

  /** Withdraws a refusal, once the request has been granted after all. */
  void withdrawRefusal(String topic);

  /** Logs out and tries the next endpoint. {@link FixDialect#onDisconnected} is called at once. */
  void reconnect(Reason reason);

  /** Logs out if need be, and connects no more. This works while not logged on too. */
  void stop();
}
