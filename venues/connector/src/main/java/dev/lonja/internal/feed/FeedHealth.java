package dev.lonja.internal.feed;

import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Text;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Makes a feed's status from what its connector reports and what overrules that. */
final class FeedHealth {
  private static final int MAX_WARNINGS = 16;
  private static final int MAX_TEXT = 500;

  private record Verdict(FeedStatus.State state, @Nullable Reason reason) {}

  private final FeedConfig config;
  private final Map<String, String> warnings = new LinkedHashMap<>();
  private Verdict reported =
      new Verdict(FeedStatus.State.CONNECTING, new Reason(Reason.Code.CONNECTING, "starting"));
  private @Nullable Verdict overruled;
  private String lateness = "";
  private @Nullable String endpoint;
  private @Nullable FeedStatus published;

  FeedHealth(FeedConfig config) {
    this.config = config;
  }

  void report(FeedStatus.State state, @Nullable Reason reason, @Nullable String endpoint) {
    this.reported = new Verdict(state, reason == null ? null : safe(reason));
    this.endpoint = endpoint;
  }

  boolean connectorIsLive() {
    return reported.state == FeedStatus.State.LIVE;
  }

  /** Shows this state, whatever the connector reports, until {@link #stopOverruling}. */
  void overrule(FeedStatus.State state, Reason reason) {
    overruled = new Verdict(state, reason);
  }

  void stopOverruling() {
    overruled = null;
  }

  /** Sets how late the data is, or an empty text if it is current. Says whether that changed. */
  boolean setLateness(String text) {
    boolean changed = !text.equals(lateness);
    lateness = text;
    return changed;
  }

  /** Sets a warning, or withdraws it if the text is empty. The oldest makes way for a new one. */
  void warn(String topic, String text) {
    if (text.isEmpty()) {
      warnings.remove(topic);
      return;
    }
    warnings.put(topic, safe(text));
    if (warnings.size() > MAX_WARNINGS) {
      warnings.remove(warnings.keySet().iterator().next());
    }
  }

  /** The status, if it differs from the one last taken. */
  @Nullable FeedStatus takeChange(long nowNs) {
    Verdict verdict = Objects.requireNonNullElse(overruled, reportedWithLateness());
    FeedStatus last = published;
    FeedStatus status =
        new FeedStatus(
            config.name(),
            config.type(),
            config.market(),
            verdict.state,
            verdict.reason,
            endpoint,
            last != null && last.state() == verdict.state ? last.sinceNs() : nowNs,
            List.copyOf(warnings.values()));
    published = status;
    return status.equals(last) ? null : status;
  }

  private Verdict reportedWithLateness() {
    if (lateness.isEmpty()
        || !(connectorIsLive() || reported.state == FeedStatus.State.RECOVERING)) {
      return reported;
    }
    Reason own = connectorIsLive() ? null : reported.reason;
    return new Verdict(
        FeedStatus.State.RECOVERING,
        own == null
            ? new Reason(Reason.Code.AWAITING_REFRESH, lateness)
            : new Reason(own.code(), own.text() + "; " + lateness));
  }

  Reason safe(Reason reason) {
    return new Reason(reason.code(), safe(reason.text()));
  }

  private String safe(String text) {
    return Text.abridged(config.mask(text), MAX_TEXT);
  }
}
