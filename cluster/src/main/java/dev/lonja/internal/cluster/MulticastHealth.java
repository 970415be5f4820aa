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
  private long firstLiveTick = Times.NEVER;
  private long dataTick;
  private long wholeTick;
  private long outrunSinceTick = Times.NEVER;
  private long changedTick;
  private boolean deaf;
  private boolean good;

  MulticastHealth(ClusterConfig config, long tick) {
    patienceNs = config.silenceNs() / 2;
    changedTick = tick;
  }

  /** The run is live, and the venue has just shown that it lacks nothing. */
  void onLive(long tick) {
    firstLiveTick = Math.min(firstLiveTick, tick);
    onWhole(tick);
  }

  /** By whatever means, this node lacked nothing at that time. */
  void onWhole(long tick) {
    wholeTick = Math.max(wholeTick, tick);
  }

  /** When this node last surely lacked nothing. A run that has gone deaf is live for longer. */
  long wholeTick() {
    return wholeTick;
  }

  void onData(long tick) {
    dataTick = tick;
    outrunSinceTick = Times.NEVER;
    deaf = false;
  }

  /** Compares this node's run with the best of another node's, if there is one. */
  void review(Mirror own, @Nullable Peer peer, Wire.FeedReport theirs, long tick) {
    // A node that has just fetched a snapshot has had later data too, but the same books.
    boolean outrun =
        peer != null
            && peer.heardTick - theirs.getQuietNs() - dataTick > patienceNs
            && own.differsFrom(theirs);
    outrunSinceTick = outrun ? Math.min(outrunSinceTick, tick) : Times.NEVER;
    deaf = own.isLive() && (deaf || tick - patienceNs >= outrunSinceTick);
    boolean goodNow = own.isLive() && !deaf && own.wholeBooks() >= theirs.getWholeBooks();
    if (goodNow != good) {
      good = goodNow;
      changedTick = tick;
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
  long steadyNs(long tick) {
    return tick - changedTick;
  }

  long quietNs(long tick) {
    return tick - dataTick;
  }

  long firstLiveTick() {
    return firstLiveTick;
  }
}
