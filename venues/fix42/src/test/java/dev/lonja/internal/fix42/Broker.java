package dev.lonja.internal.fix42;

import dev.lonja.internal.connector.FeedCommand;
import dev.lonja.internal.fix.testkit.Fix;
import dev.lonja.internal.fix.testkit.FixPeer;
import dev.lonja.internal.testkit.FeedRig;
import java.time.Duration;
import java.util.List;

/** Plays a FIX 4.2 venue. */
final class Broker {
  final FeedRig rig;
  final FixPeer peer;
  private List<String> subscriptions = List.of();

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
    subscriptions = peer.take();
    return subscriptions;
  }

  /** The MDReqID of the subscription that followed the last Logon. */
  String requestId(String symbol) {
    return subscriptions.stream()
        .filter(request -> request.endsWith("|55=" + symbol))
        .map(request -> Fix.field(request, 262))
        .findFirst()
        .orElseThrow();
  }

  /** The Market Data Requests sent since last asked. */
  List<String> takeRequests() {
    return peer.take().stream().filter(message -> message.startsWith("35=V")).toList();
  }

  /** Loses a message for good, as the venue fills the gap. */
  void loseMessage() {
    long lost = peer.nextSequence++;
    peer.send("35=0");
    peer.resend(lost, "35=4|123=Y|36=" + (lost + 1));
  }

  void idle(long seconds) {
    peer.idle(Duration.ofSeconds(seconds));
  }

  /** Stops the feed for a time, then logs on again. */
  void stayAway(Duration time) {
    rig.command(FeedCommand.of(FeedCommand.Action.STOP));
    rig.advance(time);
    rig.command(FeedCommand.of(FeedCommand.Action.START));
    logOn();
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
