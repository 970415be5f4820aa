package dev.lonja.internal.fix42;

import dev.lonja.internal.fix.testkit.FixPeer;
import dev.lonja.internal.testkit.FeedRig;
import java.util.List;

/** Plays a FIX 4.2 venue. */
final class Broker {
  final FeedRig rig;
  final FixPeer peer;

  Broker(String moreConfig) {
    String config =
        """
        market = XOFF, endpoints = ["a:1"], sender-comp-id = US, target-comp-id = THEM
        username = us, password = s3cr3tPw, symbols = [ABC, XYZ]
        """;
    rig = new FeedRig(new Fix42Venue(), config + moreConfig);
    peer = new FixPeer(rig, "FIX.4.2", "49=THEM|56=US");
  }

  static Broker loggedOn(String moreConfig) {
    Broker broker = new Broker(moreConfig);
    broker.rig.start();
    broker.logOn();
    return broker;
  }

  /** Accepts the next Logon, and returns the requests that follow it. */
  List<String> logOn() {
    peer.nextSequence = 1;
    peer.logOn();
    return peer.take();
  }

  /** Sends a W with these fields, and then these entries, each begun by its MDEntryType. */
  void snapshot(String fields, String... entries) {
    StringBuilder message = new StringBuilder("35=W|" + fields + "|268=" + entries.length);
    for (String entry : entries) {
      message.append("|269=").append(entry);
    }
    peer.send(message.toString());
  }
}
