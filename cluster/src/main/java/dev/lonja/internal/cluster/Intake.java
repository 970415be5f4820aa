package dev.lonja.internal.cluster;

import dev.lonja.internal.cluster.wire.Wire;
import dev.lonja.internal.connector.EarlierRun;
import dev.lonja.internal.feed.Batch;
import dev.lonja.internal.feed.FeedConfig;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.EventType;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.PublishedEarlier;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Times;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The one way by which a feed reaches this node's engine, from this node's own run or from another
 * node's. It lets each fact through once, announces what fell between two of them, and shows the
 * feed as not live while there is any doubt that its data is current.
 */
final class Intake {
  /** Two nodes that both serve are within this many silences of each other. */
  private static final int OVERLAP = 4;

  private static final Reason MISSED =
      new Reason(
          Reason.Code.DISCONNECTED,
          "this node was without the feed, and no other could fill the time");

  final FactLog facts = new FactLog();

  private final FeedConfig feed;
  private final Host host;
  private final long overlapNs;
  private final @Nullable EarlierRun beforeStart;
  private FeedStatus told;
  private FeedStatus shown;
  private boolean doubted = true;
  private boolean engineKnowsEarlierRun;
  private long trustedNs;
  private long liveTick = Times.NONE;
  private long heardTick = Times.NONE;
  private long completeTick = Times.NONE;

  /** Since when facts may be missing, to be announced when the feed is next live; or NEVER. */
  private long holeSinceNs;

  Intake(FeedConfig feed, ClusterConfig config, Host host, @Nullable EarlierRun beforeStart) {
    this.feed = feed;
    this.host = host;
    this.beforeStart = beforeStart;
    overlapNs = OVERLAP * config.silenceNs();
    shown = status(FeedStatus.State.CONNECTING, new Reason(Reason.Code.CONNECTING, "starting"));
    told = shown;
    holeSinceNs = beforeStart == null ? Times.NEVER : beforeStart.untilNs();
    if (beforeStart != null) {
      facts.learn(beforeStart.facts(), host.tick());
    }
  }

  FeedStatus status(FeedStatus.State state, Reason reason) {
    return new FeedStatus(
        feed.name(), feed.type(), feed.market(), state, reason, null, host.nowNs(), List.of());
  }

  boolean isLive() {
    return shown.state() == FeedStatus.State.LIVE;
  }

  /** Whether the feed is not meant to deliver anything at present. */
  boolean isIdle() {
    return shown.state() == FeedStatus.State.CLOSED || shown.state() == FeedStatus.State.DISABLED;
  }

  /** When the feed was last live, on any node; or NONE. */
  long liveTick() {
    return liveTick;
  }

  /** When it was last known to work: a dead connection is live until a timer runs out. */
  long heardTick() {
    return heardTick;
  }

  /** When this node last had every fact that the cluster had; or NONE. */
  long completeTick() {
    return completeTick;
  }

  /** The facts that a node which left off then may lack. */
  List<Event> missedSince(long tick) {
    return facts.since(tick - overlapNs);
  }

  void pass(List<Event> events, long receivedNs, Runnable consumed) {
    if (beforeStart != null && !engineKnowsEarlierRun) {
      engineKnowsEarlierRun = true;
      tellEngine(new PublishedEarlier(beforeStart.facts()));
    }
    List<Event> admitted = new ArrayList<>(events.size());
    boolean heard = false;
    for (int i = 0; i < events.size(); i++) {
      Event event = events.get(i);
      if (event instanceof FeedStatus status) {
        told = status;
        if (!doubted) {
          show(status, admitted);
        }
      } else if (!FactLog.isFact(event) || facts.admit(event, host.tick())) {
        admitted.add(event);
        heard |=
            event.type() == EventType.BOOK
                || event.type() == EventType.TRADE
                || event.type() == EventType.TRADE_RECAP;
      }
    }
    if (heard && !doubted && isLive()) {
      heardTick = host.tick();
    }
    if (admitted.isEmpty()) {
      consumed.run();
    } else {
      host.deliver(new Batch(feed.name(), receivedNs, admitted), consumed);
    }
  }

  /** Takes the keys of facts that another node has published, and that are history here. */
  void learn(List<String> keys, long tick) {
    if (!keys.isEmpty()) {
      facts.learn(keys, tick);
      tellEngine(new PublishedEarlier(Set.copyOf(keys)));
    }
  }

  private void tellEngine(PublishedEarlier earlier) {
    host.deliver(new Batch(feed.name(), host.nowNs(), List.of(earlier)), () -> {});
  }

  /** Shows this state, whatever the feed says of itself, until {@link #trust}. */
  void doubt(FeedStatus.State state, Reason.Code code, String text) {
    Reason reason = new Reason(code, text);
    if (!doubted || !reason.equals(shown.reason())) {
      doubted = true;
      shown = status(state, reason);
      host.deliver(new Batch(feed.name(), host.nowNs(), List.of(shown)), () -> {});
    }
  }

  void trust() {
    if (doubted) {
      doubted = false;
      trustedNs = host.nowNs();
      pass(List.of(told), host.nowNs(), () -> {});
    }
  }

  /**
   * Notes how far this node has got.
   *
   * @param recoversItself whether every node's feed comes from one run, which makes up for or
   *     announces whatever it misses while it is not live
   */
  void review(boolean recoversItself, long tick) {
    if (!doubted && isLive()) {
      liveTick = tick;
    }
    if (!doubted && liveTick != Times.NONE && (isLive() || isIdle() || recoversItself)) {
      completeTick = tick;
    }
  }

  /** Facts since then may be missing after all, though the feed seemed live. */
  void goBackTo(long tick) {
    completeTick = Math.min(completeTick, tick);
  }

  /** The facts between the last source and the next cannot all be had. */
  void onHole() {
    if (completeTick != Times.NONE) {
      holeSinceNs = Math.min(holeSinceNs, host.timeOf(completeTick - overlapNs));
    }
  }

  /** Another node's state has all come. */
  void onOpening(Wire.Opening opening, long tick) {
    if (!opening.getCovered()) {
      onHole();
    }
    if (opening.hasSinceLiveNs() && liveTick == Times.NONE) {
      liveTick = tick - opening.getSinceLiveNs();
      heardTick = liveTick;
    }
    if (opening.hasKnownForNs()) {
      facts.onKeysLearnt(tick - opening.getKnownForNs());
    }
  }

  /** What a connector that takes the feed over must know, so that it neither repeats nor hides. */
  @Nullable EarlierRun handOver() {
    if (liveTick == Times.NONE) {
      holeSinceNs = Times.NEVER;
      return beforeStart;
    }
    long untilNs = host.timeOf(heardTick - overlapNs);
    long knownTick = facts.knownSinceTick();
    if (knownTick == Times.NEVER) {
      return new EarlierRun(untilNs, Times.NEVER, Set.of());
    }
    // Any time at which every fact is known will do to tell history from news. One well inside
    // that stretch does so even if the venue's clock is out.
    long insideNs = Math.min(Times.MINUTE, (liveTick - knownTick) / 2) - Times.SECOND;
    long sinceNs = host.timeOf(knownTick) + insideNs;
    return new EarlierRun(untilNs, sinceNs, Set.copyOf(facts.keys()));
  }

  private void show(FeedStatus status, List<Event> out) {
    // However long the feed has been live at its source, it has been so here only since the doubt.
    shown =
        new FeedStatus(
            status.feed(),
            status.venueType(),
            status.market(),
            status.state(),
            status.reason(),
            status.endpoint(),
            Math.max(status.sinceNs(), trustedNs),
            status.warnings());
    out.add(shown);
    if (isLive()) {
      liveTick = host.tick();
      heardTick = heardTick == Times.NONE ? liveTick : heardTick;
      completeTick = liveTick;
      facts.onLive(liveTick, holeSinceNs != Times.NEVER);
      if (holeSinceNs != Times.NEVER) {
        out.add(Gap.ofMarket(feed.market(), MISSED, holeSinceNs, host.nowNs(), Sizes.NONE));
        holeSinceNs = Times.NEVER;
      }
    }
  }
}
