package dev.lonja.internal.fix;

import dev.lonja.internal.connector.FeedPort;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Reason;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Makes a logged-on feed's state from the dialect's word, the session's doubts and refusals. */
final class SessionStatus {
  private static final int MAX_TOPICS = 16;
  private static final Reason SUBSCRIBING =
      new Reason(Reason.Code.AWAITING_REFRESH, "logged on, and waiting for data");

  private final FeedPort port;
  private final Set<String> topics = new HashSet<>();
  private String endpoint = "";
  private FeedStatus.State state = FeedStatus.State.RECOVERING;
  private @Nullable Reason reason;
  private @Nullable Reason doubt;
  private @Nullable Reason silence;
  private @Nullable Reason refusal;
  private String refusalTopic = "";
  private long refusals;

  SessionStatus(FeedPort port) {
    this.port = port;
  }

  void loggedOn(String newEndpoint) {
    endpoint = newEndpoint;
    state = FeedStatus.State.RECOVERING;
    reason = SUBSCRIBING;
    doubt = null;
    silence = null;
    refusal = null;
    show();
    topics.forEach(port::clearWarning);
    topics.clear();
  }

  void report(FeedStatus.State newState, @Nullable Reason newReason) {
    if (newState != state || (newReason == null ? reason != null : !newReason.equals(reason))) {
      state = newState;
      reason = newReason;
      show();
    }
  }

  boolean hasDoubt() {
    return doubt != null;
  }

  /** Says why a message may be missing; null once none is. */
  void doubt(@Nullable Reason why) {
    doubt = why;
    show();
  }

  /** Says that the venue has fallen silent; null once it is heard again. */
  void silence(@Nullable Reason why) {
    silence = why;
    show();
  }

  /** How many refusals have been shown. */
  long refusals() {
    return refusals;
  }

  void refusal(String topic, String text) {
    refusals++;
    refusal = new Reason(Reason.Code.REQUEST_REFUSED, text);
    refusalTopic = topic;
    show();
    warn(topic, text);
  }

  void withdrawRefusal(String topic) {
    if (topic.equals(refusalTopic) && refusal != null) {
      refusal = null;
      show();
    }
    if (topics.remove(topic)) {
      port.clearWarning(topic);
    }
  }

  /** Warns until the next Logon. */
  void warn(String topic, String text) {
    if (topics.size() < MAX_TOPICS || topics.contains(topic)) {
      topics.add(topic);
      port.warn(topic, text);
    }
  }

  private void show() {
    Reason concern = silence != null ? silence : doubt;
    if (concern != null && state != FeedStatus.State.DOWN) {
      port.report(FeedStatus.State.RECOVERING, concern, endpoint);
    } else {
      boolean routine = reason == null || reason.code() == Reason.Code.AWAITING_REFRESH;
      port.report(state, refusal != null && routine ? refusal : reason, endpoint);
    }
  }
}
