package dev.lonja.internal.mexfix;

import dev.lonja.internal.connector.FeedCommand;
import dev.lonja.internal.connector.Venue;
import dev.lonja.internal.fix.testkit.FixPeer;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.testkit.FeedRig;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;

/** A MexFix feed on a rig, and the venue's end of it. */
final class Gateway {
  static final String ID = "XEMD:IPC MR27";
  static final String SETTINGS =
      """
      market = XEMD, endpoints = ["127.0.0.1:9801"]
      sender-comp-id = MEMBER, sender-sub-id = "001", target-comp-id = XEMD, target-sub-id = M1
      username = MEMBER001, password = s3cr3tPw
      """;

  final FeedRig rig;
  final FixPeer peer;

  /** A feed of this type that has not been started. */
  Gateway(String type, String settings) {
    rig = new FeedRig(venue(type), SETTINGS + settings);
    peer = new FixPeer(rig, "FIX.4.4", "49=XEMD|56=MEMBER|50=M1|57=001");
  }

  static Venue venue(String type) {
    return Venue.installed().stream().filter(v -> v.type().equals(type)).findFirst().orElseThrow();
  }

  /** A feed that has logged on and subscribed. */
  static Gateway loggedOn(String type, String settings) {
    Gateway gateway = new Gateway(type, settings);
    gateway.rig.start();
    gateway.logOn();
    return gateway;
  }

  /** Accepts the next Logon, and returns what follows it. */
  List<String> logOn() {
    peer.logOn();
    return requests();
  }

  /** What the feed has sent, less its heartbeats, with each request id as {@code ID}. */
  List<String> requests() {
    return peer.take().stream()
        .filter(message -> !message.startsWith("35=0"))
        .map(message -> message.replaceFirst("\\|(335|320|262)=[^|]+", "|$1=ID"))
        .toList();
  }

  /** A feed that has logged on, and whose requests have not been taken. */
  static Gateway subscribing(String settings) {
    Gateway gateway = new Gateway("mexfix", settings);
    gateway.rig.start();
    gateway.peer.logOn();
    return gateway;
  }

  /** The ids of the requests sent since last asked, in their order. */
  List<String> requestIds() {
    return peer.take().stream()
        .filter(message -> message.matches("35=[gxV]\\|.*"))
        .map(message -> message.split("[|=]", -1)[3])
        .toList();
  }

  /** Sends a snapshot from {@link #book} or {@link #trade} in answer to a request. */
  void answer(String requestId, String snapshot) {
    peer.send(snapshot.replace("262=1|", "262=" + requestId + "|"));
  }

  /** A book of IPC MR27, from sides such as {@code 5@100 5@99}. */
  static String book(String bids, String asks) {
    String entries = side('0', bids) + side('1', asks);
    return "35=W|262=1|55=IPC MR27|268=" + (entries.split("\\|269=", -1).length - 1) + entries;
  }

  /** The statistics of IPC MR27, with a last trade such as {@code 4@101}. */
  static String trade(String last, long volume) {
    String[] parts = last.split("@", -1);
    return "35=W|262=1|55=IPC MR27|268=2|269=2|270=%s|271=%s|269=B|271=%d"
        .formatted(parts[1], parts[0], volume);
  }

  /** The same, with the trade's time and any further fields of its entry. */
  static String trade(String last, String time, long volume) {
    return trade(last, volume).replace("|269=B", "|273=" + time + "|269=B");
  }

  /** The trades and gaps that a subscriber gets, as {@code 4@101} and {@code DISCONNECTED 6}. */
  List<String> facts() {
    peer.idle(Duration.ofSeconds(5));
    return rig.seen.events.stream().flatMap(Gateway::describe).toList();
  }

  /** Stops the feed for this long, and logs on to a new FIX session. */
  void comeBackAfter(Duration pause) {
    rig.command(FeedCommand.of(FeedCommand.Action.STOP));
    rig.advance(pause);
    rig.command(FeedCommand.of(FeedCommand.Action.START));
    peer.nextSequence = 1;
    logOn();
  }

  private static Stream<String> describe(Event event) {
    if (event instanceof Trade trade) {
      return Stream.of(trade.size() + "@" + Prices.format(trade.price()));
    }
    return event instanceof Gap gap && gap.concernsTrades()
        ? Stream.of(gap.reason().code() + " " + gap.missedVolume())
        : Stream.of();
  }

  private static String side(char type, String levels) {
    if (levels.isEmpty()) {
      return "|269=" + type + "|270=0|271=0|290=1";
    }
    StringBuilder entries = new StringBuilder();
    int position = 0;
    for (String level : levels.split(" ", -1)) {
      String[] parts = level.split("@", -1);
      entries.append(
          "|269=%c|270=%s|271=%s|290=%d".formatted(type, parts[1], parts[0], ++position));
    }
    return entries.toString();
  }
}
