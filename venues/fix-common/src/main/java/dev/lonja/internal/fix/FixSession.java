package dev.lonja.internal.fix;

import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Reason;
import org.jspecify.annotations.Nullable;

/** What a {@link FixDialect} can ask of its session. All of it does nothing unless logged on. */
public interface FixSession {
  boolean isLoggedOn();

  /** Sends a message, and returns its MsgSeqNum; 0 unless logged on. */
  long send(FixBody message);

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
}
