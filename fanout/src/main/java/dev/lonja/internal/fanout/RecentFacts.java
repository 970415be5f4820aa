package dev.lonja.internal.fanout;

import static java.util.Objects.requireNonNull;

import dev.lonja.internal.log.Entry;
import dev.lonja.internal.log.EventLog;
import dev.lonja.internal.log.FactRing;
import dev.lonja.internal.log.LastValues;
import dev.lonja.internal.log.Topic;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.records.EventRecord;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Which cursors can be resumed from the ring of facts. The hub's thread owns it. */
public final class RecentFacts {
  private final long epoch;
  private final FactRing ring;
  private final LastValues store;

  /** By market, since when this run would have had any fact of it. */
  private final Map<String, Long> heardSinceNs = new HashMap<>();

  /** By market, the receive time of its last fact that is no longer kept. */
  private final Map<String, long[]> marketForgottenNs = new HashMap<>();

  private long forgottenSeq;
  private long forgottenNs = Long.MIN_VALUE;

  RecentFacts(long epoch, EventLog log) {
    this.epoch = epoch;
    ring = log.facts();
    store = log.store();
    ring.onForgotten(this::onForgotten);
  }

  /** Gives the facts in order. */
  public void forEach(Consumer<Entry> action) {
    ring.forEach(action);
  }

  /** The latest receive time of a fact that is no longer kept. */
  public long forgottenNs() {
    return forgottenNs;
  }

  /** By market, when a feed of it first missed nothing, or {@link Times#NEVER}. */
  public Map<String, Long> heardSinceNs() {
    return Collections.unmodifiableMap(heardSinceNs);
  }

  void onFeed(FeedStatus feed, long nowNs) {
    boolean missesNothing =
        feed.state() == FeedStatus.State.LIVE || feed.state() == FeedStatus.State.CLOSED;
    heardSinceNs.merge(feed.market(), missesNothing ? nowNs : Times.NEVER, Math::min);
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
    return forgotten
        ? "the cursor is older than the " + ring.limit() + " facts that are kept"
        : null;
  }

  /** The outages of another server's cursor that these cannot make good. */
  List<Gap> unfilled(Cursor cursor) {
    return cursor.epoch() == epoch
        ? List.of()
        : cursor.unheardBefore(market -> filledFromNs(cursor, market));
  }

  private void onForgotten(EventRecord fact) {
    Topic topic = store.topicOf(fact);
    long[] lastNs =
        marketForgottenNs.computeIfAbsent(
            topic != null ? topic.market() : fact.market(), unused -> new long[] {Long.MIN_VALUE});
    lastNs[0] = Math.max(lastNs[0], fact.receivedNs());
    forgottenSeq = fact.seq();
    forgottenNs = Math.max(forgottenNs, fact.receivedNs());
  }

  private long filledFromNs(Cursor cursor, String market) {
    long sentFromNs = cursor.elsewhereFromNs(market);
    long neededNs = Math.max(sentFromNs, requireNonNull(cursor.outages().get(market)).wholeNs());
    long[] lastNs = marketForgottenNs.get(market);
    boolean kept =
        (lastNs == null || neededNs > lastNs[0])
            && neededNs >= heardSinceNs.getOrDefault(market, Times.NEVER);
    return kept ? sentFromNs : cursor.elsewhereFromNs();
  }

  private boolean hasHeard(Selection selection, long sinceNs) {
    return !heardSinceNs.isEmpty()
        && heardSinceNs.entrySet().stream()
            .allMatch(heard -> heard.getValue() <= sinceNs || !selection.concerns(heard.getKey()));
  }
}
