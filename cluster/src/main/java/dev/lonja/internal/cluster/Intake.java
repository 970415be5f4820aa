package dev.lonja.internal.cluster;

import dev.lonja.internal.cluster.wire.Wire;
import dev.lonja.internal.connector.EarlierRun;
import dev.lonja.internal.feed.Batch;
import dev.lonja.internal.feed.FeedConfig;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.PublishedEarlier;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.model.TradeRecap;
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
  private final Batch admitted;
  private FeedStatus told;
  private FeedStatus shown;
  private boolean doubted = true;
  private boolean engineKnowsEarlierRun;
  private long trustedNs;
  private long liveMonotonicNs = Times.NONE;
  private long heardMonotonicNs = Times.NONE;
  private long completeMonotonicNs = Times.NONE;

  /** Since when facts may be missing, to be announced when the feed is next live; or NEVER. */
  private long holeSinceNs;

  Intake(FeedConfig feed, ClusterConfig config, Host host, @Nullable EarlierRun beforeStart) {
    this.feed = feed;
    this.host = host;
    this.beforeStart = beforeStart;
    admitted = new Batch(feed.name());
    overlapNs = OVERLAP * config.silenceNs();
    shown = status(FeedStatus.State.CONNECTING, new Reason(Reason.Code.CONNECTING, "starting"));
    told = shown;
    holeSinceNs = beforeStart == null ? Times.NEVER : beforeStart.untilNs();
    if (beforeStart != null) {
      facts.learn(beforeStart.facts(), host.monotonicNs());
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
  long liveMonotonicNs() {
    return liveMonotonicNs;
  }

  /** When it was last known to work: a dead connection is live until a timer runs out. */
  long heardMonotonicNs() {
    return heardMonotonicNs;
  }

  /** When this node last had every fact that the cluster had; or NONE. */
  long completeMonotonicNs() {
    return completeMonotonicNs;
  }

  /** The facts that a node which left off then may lack. */
  Batch missedSince(long monotonicNs) {
    Batch missed = new Batch(feed.name(), host.nowNs(), List.of());
    if (monotonicNs != Times.NONE) {
      facts.addSince(monotonicNs - overlapNs, missed);
    }
    return missed;
  }

  /** Gives the engine a batch, in which each book must have both sides. */
  void pass(Batch batch) {
    if (beforeStart != null && !engineKnowsEarlierRun) {
      engineKnowsEarlierRun = true;
      tellEngine(new PublishedEarlier(beforeStart.facts()));
    }
    admitted.begin(batch.receivedNs());
    boolean heard = false;
    for (int i = 0; i < batch.size(); i++) {
      Batch.Item item = batch.get(i);
      Event event = item.event();
      if (event instanceof FeedStatus status) {
        told = status;
        if (!doubted) {
          show(status);
        }
      } else if (event == null || !FactLog.isFact(event) || facts.admit(item, host.monotonicNs())) {
        admitted.add(item);
        heard |= event == null || event instanceof Trade || event instanceof TradeRecap;
      }
    }
    if (heard && !doubted && isLive()) {
      heardMonotonicNs = host.monotonicNs();
    }
    if (admitted.size() > 0) {
      host.deliver(admitted);
    }
  }

  /** Takes the keys of facts that another node has published, and that are history here. */
  void learn(List<String> keys, long monotonicNs) {
    if (!keys.isEmpty()) {
      facts.learn(keys, monotonicNs);
      tellEngine(new PublishedEarlier(Set.copyOf(keys)));
    }
  }

  private void tellEngine(Event event) {
    host.deliver(new Batch(feed.name(), host.nowNs(), List.of(event)));
  }

  /** Shows this state, whatever the feed says of itself, until {@link #trust}. */
  void doubt(FeedStatus.State state, Reason.Code code, String text) {
    Reason reason = new Reason(code, text);
    if (!doubted || !reason.equals(shown.reason())) {
      doubted = true;
      shown = status(state, reason);
      tellEngine(shown);
    }
  }

  void trust() {
    if (doubted) {
      doubted = false;
      trustedNs = host.nowNs();
      pass(new Batch(feed.name(), host.nowNs(), List.of(told)));
    }
  }

  /**
   * Notes how far this node has got.
   *
   * @param recoversItself whether every node's feed comes from one run, which makes up for or
   *     announces whatever it misses while it is not live
   */
  void review(boolean recoversItself, long monotonicNs) {
    if (!doubted && isLive()) {
      liveMonotonicNs = monotonicNs;
    }
    if (!doubted && liveMonotonicNs != Times.NONE && (isLive() || isIdle() || recoversItself)) {
      completeMonotonicNs = monotonicNs;
    }
  }

  /** Facts since then may be missing after all, though the feed seemed live. */
  void goBackTo(long monotonicNs) {
    completeMonotonicNs = Math.min(completeMonotonicNs, monotonicNs);
  }

  /** The facts between the last source and the next cannot all be had. */
  void onHole() {
    if (completeMonotonicNs != Times.NONE) {
      holeSinceNs = Math.min(holeSinceNs, host.timeOf(completeMonotonicNs - overlapNs));
    }
  }

  /** Another node's state has all come. */
  void onOpening(Wire.Opening opening, long monotonicNs) {
    if (!opening.getCovered()) {
      onHole();
    }
    if (opening.hasSinceLiveNs() && liveMonotonicNs == Times.NONE) {
      liveMonotonicNs = monotonicNs - opening.getSinceLiveNs();
      heardMonotonicNs = liveMonotonicNs;
    }
    if (opening.hasKnownForNs()) {
      facts.onKeysLearnt(monotonicNs - opening.getKnownForNs());
    }
  }

  /** What a connector that takes the feed over must know, so that it neither repeats nor hides. */
  @Nullable EarlierRun handOver() {
    if (liveMonotonicNs == Times.NONE) {
      holeSinceNs = Times.NEVER;
      return beforeStart;
    }
    long untilNs = host.timeOf(heardMonotonicNs - overlapNs);
    long knownMonotonicNs = facts.knownSinceMonotonicNs();
    if (knownMonotonicNs == Times.NEVER) {
      return new EarlierRun(untilNs, Times.NEVER, Set.of());
    }
    // Any time at which every fact is known will do to tell history from news. One well inside
    // that stretch does so even if the venue's clock is out.
    long insideNs = Math.min(Times.MINUTE, (liveMonotonicNs - knownMonotonicNs) / 2) - Times.SECOND;
    long sinceNs = host.timeOf(knownMonotonicNs) + insideNs;
    return new EarlierRun(untilNs, sinceNs, Set.copyOf(facts.keys()));
  }

  private void show(FeedStatus status) {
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
    admitted.setPosition(0, 0);
    admitted.add(shown);
    if (isLive()) {
      liveMonotonicNs = host.monotonicNs();
      heardMonotonicNs = heardMonotonicNs == Times.NONE ? liveMonotonicNs : heardMonotonicNs;
      completeMonotonicNs = liveMonotonicNs;
      facts.onLive(liveMonotonicNs, holeSinceNs != Times.NEVER);
      if (holeSinceNs != Times.NEVER) {
        admitted.add(Gap.ofMarket(feed.market(), MISSED, holeSinceNs, host.nowNs(), Sizes.NONE));
        holeSinceNs = Times.NEVER;
      }
    }
  }
}
