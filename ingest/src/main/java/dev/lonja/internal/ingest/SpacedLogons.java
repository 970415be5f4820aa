package dev.lonja.internal.ingest;

import dev.lonja.internal.connector.LogonSpacing;
import dev.lonja.internal.model.Times;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the logons of one member's feeds apart, and gives the feeds their turns in the order in
 * which they asked. A feed keeps its own logons apart by itself. One thread owns this.
 */
public final class SpacedLogons {
  private static final long ASK_AGAIN_NS = 250 * Times.MILLISECOND;

  /** A feed that is this late for its turn has stopped, and loses its place. */
  private static final long PLACE_KEPT_NS = 2 * Times.SECOND;

  private static final class Member {
    /** Each waiting feed, with the time at which it loses its place. */
    final Map<String, Long> waiting = new LinkedHashMap<>();

    String lastFeed = "";
    long lastLogonNs;
    @Nullable Object attempt;
    String attemptFeed = "";
  }

  /** It has no more entries than the configurations have had members. */
  private final Map<String, Member> members = new HashMap<>();

  /**
   * Asks for a feed's turn. If the result is {@code nowNs}, the link has the turn until {@link
   * #onAnswered} or {@link #onEnded}. Any later result is the time to ask again.
   */
  public long ask(LogonSpacing spacing, String feed, Object link, long nowNs) {
    Member member = members.computeIfAbsent(spacing.member(), unused -> new Member());
    member.waiting.values().removeIf(keptUntilNs -> keptUntilNs < nowNs);
    boolean isFirst = member.waiting.keySet().stream().findFirst().orElse(feed).equals(feed);
    long freeNs =
        member.lastFeed.isEmpty() || member.lastFeed.equals(feed)
            ? nowNs
            : Math.min(member.lastLogonNs, nowNs) + spacing.least().toNanos();
    if (isFirst && member.attempt == null && nowNs >= freeNs) {
      member.waiting.remove(feed);
      member.attempt = link;
      member.attemptFeed = feed;
      return nowNs;
    }
    long againNs = freeNs > nowNs ? freeNs : nowNs + ASK_AGAIN_NS;
    member.waiting.put(feed, againNs + PLACE_KEPT_NS);
    return againNs;
  }

  /** The link has sent its Logon. */
  public void onSent(Object link, long nowNs) {
    for (Member member : members.values()) {
      if (link.equals(member.attempt)) {
        member.lastFeed = member.attemptFeed;
        member.lastLogonNs = nowNs;
      }
    }
  }

  /** The venue has answered, so the spacing cannot have begun later than now. */
  public void onAnswered(Object link, long nowNs) {
    onSent(link, nowNs);
    onEnded(link);
  }

  /** A link has ended, whether or not it had a turn. One that sent nothing has delayed nobody. */
  public void onEnded(Object link) {
    for (Member member : members.values()) {
      if (link.equals(member.attempt)) {
        member.attempt = null;
      }
    }
  }
}
