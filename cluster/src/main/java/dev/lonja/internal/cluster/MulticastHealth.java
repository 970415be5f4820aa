package dev.lonja.internal.cluster;

import dev.lonja.internal.cluster.wire.Wire;
import dev.lonja.internal.model.Times;
import org.jspecify.annotations.Nullable;

/**
 * How well this node's own run of a multicast feed does, beside another node's. A node that has
 * stopped hearing the group cannot tell that from a quiet market for many seconds; a peer can.
 */
final class MulticastHealth {
  private final long patienceNs;
  private long firstLiveMonotonicNs = Times.NEVER;
  private long dataMonotonicNs;
  private long wholeMonotonicNs;
  private long outrunSinceMonotonicNs = Times.NEVER;
  private long changedMonotonicNs;
  private boolean deaf;
  private boolean good;

  MulticastHealth(ClusterConfig config, long monotonicNs) {
    patienceNs = config.silenceNs() / 2;
    changedMonotonicNs = monotonicNs;
  }

  /** The run is live, and the venue has just shown that it lacks nothing. */
  void onLive(long monotonicNs) {
    firstLiveMonotonicNs = Math.min(firstLiveMonotonicNs, monotonicNs);
    onWhole(monotonicNs);
  }

  /** By whatever means, this node lacked nothing at that time. */
  void onWhole(long monotonicNs) {
    wholeMonotonicNs = Math.max(wholeMonotonicNs, monotonicNs);
  }

  /** When this node last surely lacked nothing. A run that has gone deaf is live for longer. */
  long wholeMonotonicNs() {
    return wholeMonotonicNs;
  }

  void onData(long monotonicNs) {
    dataMonotonicNs = monotonicNs;
    outrunSinceMonotonicNs = Times.NEVER;
    deaf = false;
  }

  /** Compares this node's run with the best of another node's, if there is one. */
  void review(Mirror own, @Nullable Peer peer, Wire.FeedReport theirs, long monotonicNs) {
    // A node that has just fetched a snapshot has had later data too, but the same books.
    boolean outrun =
        peer != null
            && peer.heardMonotonicNs - theirs.getQuietNs() - dataMonotonicNs > patienceNs
            && own.differsFrom(theirs);
    outrunSinceMonotonicNs = outrun ? Math.min(outrunSinceMonotonicNs, monotonicNs) : Times.NEVER;
    deaf = own.isLive() && (deaf || monotonicNs - patienceNs >= outrunSinceMonotonicNs);
    boolean goodNow = own.isLive() && !deaf && own.wholeBooks() >= theirs.getWholeBooks();
    if (goodNow != good) {
      good = goodNow;
      changedMonotonicNs = monotonicNs;
    }
  }

  /** Whether another node has had data that this one, which thinks itself live, has not. */
  boolean isDeaf() {
    return deaf;
  }

  /** Whether this node's run is live, and no other has more. */
  boolean isGood() {
    return good;
  }

  /** For how long it has been good, or has not. */
  long steadyNs(long monotonicNs) {
    return monotonicNs - changedMonotonicNs;
  }

  long quietNs(long monotonicNs) {
    return monotonicNs - dataMonotonicNs;
  }

  long firstLiveMonotonicNs() {
    return firstLiveMonotonicNs;
  }
}
