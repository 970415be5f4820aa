package dev.lonja.internal.cluster;

import dev.lonja.internal.cluster.wire.Wire;
import dev.lonja.internal.feed.FeedConfig;
import java.util.List;

/** What this node knows of another. */
final class Peer {
  final String address;

  /** Its last beat, and when that came. */
  Wire.Beat beat = Wire.Beat.getDefaultInstance();

  long heardMonotonicNs;
  long incarnation;

  /**
   * When our last beats were sent that it has answered: at all, as a member, and with a promise.
   */
  long echoMonotonicNs;

  long confirmedMonotonicNs;
  long promiseMonotonicNs;

  /** The last of its claims that we have answered with a promise. */
  long promisedMonotonicNs;

  /** Not 0 if it speaks this version of the protocol, which this release cannot work with. */
  int otherVersion;

  /** What has been logged of how it differs from this node. */
  List<String> warnings = List.of();

  Peer(String address) {
    this.address = address;
  }

  String name() {
    return beat.getName().isEmpty() ? address : beat.getName();
  }

  /** What it says of a feed, if it has one of that name for the same venue and market. */
  Wire.FeedReport report(FeedConfig feed) {
    for (Wire.FeedReport report : beat.getFeedsList()) {
      if (report.getName().equals(feed.name())
          && report.getType().equals(feed.type())
          && report.getMarket().equals(feed.market())) {
        return report;
      }
    }
    return Wire.FeedReport.getDefaultInstance();
  }
}
