package dev.lonja.internal.fix;

import dev.lonja.internal.fix.testkit.FixPeer;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.testkit.FeedRig;
import java.time.Duration;

/** A {@link PlainVenue} feed on a rig, with the venue's end of its session. */
abstract class SessionFixture {
  static final String SUBSCRIPTION = "35=V|262=r|267=2|269=1|269=0|146=0";
  static final String ONE = "endpoints = [\"127.0.0.1:1\"]";
  static final String TWO = "endpoints = [\"127.0.0.1:1\", \"127.0.0.1:2\"]";

  PlainVenue venue;
  FeedRig rig;
  FixPeer peer;

  final void start(FixProtocol.Numbering numbering, String settings) {
    start(new FixProtocol("FIX.4.4", numbering, Duration.ZERO), settings);
  }

  final void start(FixProtocol protocol, String settings) {
    String common =
        """
        market = XEMD, sender-comp-id = US, sender-sub-id = "001", target-comp-id = THEM
        username = user, password = s3cr3tPw
        """;
    venue = new PlainVenue(protocol);
    rig = new FeedRig(venue, common + settings).start();
    peer = new FixPeer(rig, protocol.beginString(), "49=THEM|56=US");
  }

  /** Logs on and sends data, and returns the connector's Logon. */
  final String goLive() {
    String logon = peer.logOn();
    peer.send("35=W|58=first");
    peer.take();
    venue.notes.clear();
    return logon;
  }

  final FeedStatus.State state() {
    return rig.seen.status().state();
  }

  final String reason() {
    return rig.seen.status().reason().text();
  }
}
