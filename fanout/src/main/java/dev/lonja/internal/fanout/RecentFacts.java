package dev.lonja.internal.fanout;

import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.Times;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The latest facts of one run, and which cursors can be resumed from them. */
public final class RecentFacts {
  private final long epoch;
  private final int limit;
  private final ArrayDeque<Entry> facts = new ArrayDeque<>();

  /** By market, since when this run would have had any fact of it. */
  private final Map<String, Long> heardSinceNs = new HashMap<>();

  /** By market, the receive time of its last fact that is no longer kept. */
  private final Map<String, Long> marketForgottenNs = new HashMap<>();

  private long forgottenSeq;
  private long forgottenNs = Long.MIN_VALUE;

  RecentFacts(long epoch, int limit) {
    this.epoch = epoch;
    this.limit = limit;
  }

  /** In order. */
  public Collection<Entry> all() {
    return Collections.unmodifiableCollection(facts);
  }

  /** The latest receive time of a fact that is no longer kept. */
  public long forgottenNs() {
    return forgottenNs;
  }

  /** By market, when a feed of it first missed nothing, or {@link Times#NEVER}. */
  public Map<String, Long> heardSinceNs() {
    return Collections.unmodifiableMap(heardSinceNs);
  }

  void note(Entry entry) {
    if (entry.isFact()) {
      facts.add(entry);
      if (facts.size() > limit) {
        Entry oldest = facts.remove();
        forgottenSeq = oldest.seq();
        marketForgottenNs.merge(oldest.market(), oldest.receivedNs(), Math::max);
        forgottenNs = Math.max(forgottenNs, oldest.receivedNs());
      }
    } else if (entry.event() instanceof FeedStatus feed) {
      heardSinceNs.merge(
          feed.market(), missesNothing(feed) ? entry.receivedNs() : Times.NEVER, Math::min);
    }
  }

  private static boolean missesNothing(FeedStatus feed) {
    return feed.state() == FeedStatus.State.LIVE || feed.state() == FeedStatus.State.CLOSED;
  }

  /** Why the facts since a cursor cannot be told from these; null if they can. */
  @Nullable String lack(Cursor cursor, Selection selection) {
    if (cursor.epoch() != epoch && !hasHeard(selection, cursor.elsewhereFromNs())) {
      return "the cursor is from another server, or from before a restart";
    }
    boolean forgotten =
        cursor.epoch() == epoch
            ? cursor.seq() < forgottenSeq
            : cursor.elsewhereFromNs() <= forgottenNs;
    return forgotten ? "the cursor is older than the " + limit + " facts that are kept" : null;
  }

  /** For another server's cursor, these begin a little early. */
  List<Entry> since(Cursor cursor) {
    return facts.stream()
        .filter(
            fact ->
                cursor.epoch() == epoch
                    ? fact.seq() > cursor.seq()
                    : fact.receivedNs() >= cursor.elsewhereFromNs(fact.market()))
        .toList();
  }

  /** The outages of another server's cursor that these cannot make good. */
  List<Gap> unfilled(Cursor cursor) {
    return cursor.epoch() == epoch
        ? List.of()
        : cursor.unheardBefore(market -> filledFromNs(cursor, market));
  }

  private long filledFromNs(Cursor cursor, String market) {
    long sentFromNs = cursor.elsewhereFromNs(market);
    long neededNs =
        Math.max(sentFromNs, Objects.requireNonNull(cursor.outages().get(market)).wholeNs());
    boolean kept =
        neededNs > marketForgottenNs.getOrDefault(market, Long.MIN_VALUE)
            && neededNs >= heardSinceNs.getOrDefault(market, Times.NEVER);
    return kept ? sentFromNs : cursor.elsewhereFromNs();
  }

  private boolean hasHeard(Selection selection, long sinceNs) {
    return !heardSinceNs.isEmpty()
        && heardSinceNs.entrySet().stream()
            .allMatch(heard -> heard.getValue() <= sinceNs || !selection.concerns(heard.getKey()));
  }
}
