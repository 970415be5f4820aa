package dev.lonja.internal.meffgate;

import dev.lonja.internal.fix.testkit.Fix;
import dev.lonja.internal.fix.testkit.FixPeer;
import dev.lonja.internal.testkit.FeedRig;
import java.time.Duration;
import java.util.List;

/** Plays MEFFGate, in messages written out from its specification. */
final class Gateway {
  static final String PASSWORD = "s3cr3tPw";
  static final String CONFIG =
      """
      market = XMRV, endpoints = ["a:1", "b:2"]
      sender-comp-id = A001, sender-sub-id = "001", target-comp-id = BMEX, target-sub-id = M3
      username = A001001, password = s3cr3tPw
      """;
  static final String FUTURE = "XMRV:FIBXH7";

  final FeedRig rig;
  final FixPeer peer;
  long applSeqNum = 100;
  List<String> requests = List.of();

  Gateway(FeedRig rig) {
    this.rig = rig;
    peer = new FixPeer(rig, "FIXT.1.1", "49=BMEX|50=M3|56=A001|57=001");
  }

  static Gateway started(String moreConfig) {
    return new Gateway(new FeedRig(new MeffGateVenue(), CONFIG + moreConfig).start());
  }

  /** A feed that is past its snapshot of one future, with bid 2@9014 and offer 10@9015. */
  static Gateway live() {
    Gateway gateway = started("");
    gateway.logOn();
    gateway.snapshot();
    return gateway;
  }

  /** Accepts the next Logon, and returns its pair as {@code 1180/1181}, or {@code none}. */
  String logOn() {
    peer.nextSequence = 1;
    String logon = peer.accept();
    peer.send("35=A|98=0|108=5|464=Y|1137=9|1408=M5.4");
    requests = peer.take();
    return pairOf(logon);
  }

  String refuseLogon(String text) {
    peer.nextSequence = 1;
    String logon = peer.accept();
    peer.send("35=5|58=" + text);
    return pairOf(logon);
  }

  void snapshot() {
    send("y", "320=list|560=0|146=1|55=FIBXH7|48=FIE|22=8|461=FFICSX|232=1|233=100|234=Y");
    book("FIBXH7", "2@9014", "10@9015");
    send("W", "55=FIBXH7|268=2|269=B|271=0|269=C|271=500");
    settle();
  }

  /** Sends a message with the next pair. */
  void send(String type, String fields) {
    peer.send("35=" + type + "|1180=S1|1181=" + ++applSeqNum + "|" + fields);
  }

  /** Sends sides such as {@code 5@100 5@99}: empty if blank, and absent if null. */
  void book(String symbol, String bids, String asks) {
    String entries = side('0', bids) + side('1', asks);
    send("W", "55=" + symbol + "|268=" + (entries.split("\\|269=", -1).length - 1) + entries);
  }

  void trade(String matchId, long size, String price) {
    send("W", "55=FIBXH7|268=1|269=2|270=" + price + "|271=" + size + "|880=" + matchId);
  }

  void fence() {
    String request = requests.get(requests.size() - 1);
    peer.send("35=0|112=" + Fix.field(request, 112));
  }

  void settle() {
    fence();
    pass(300);
  }

  void pass(long milliseconds) {
    rig.advance(Duration.ofMillis(milliseconds));
  }

  /** Sends heartbeats until the feed leaves, and returns the seconds that took. */
  int idleUntilLeft() {
    for (int seconds = 0; seconds < 120; seconds++) {
      if (!peer.link().isOpen()) {
        return seconds;
      }
      peer.idle(Duration.ofSeconds(1));
    }
    throw new AssertionError("the feed stays on this connection");
  }

  void drop() {
    peer.link().drop();
  }

  /** The time so many milliseconds ago, as a FIX timestamp. */
  String ago(long milliseconds) {
    return Fix.timestamp(rig.nowNs() - milliseconds * 1_000_000);
  }

  private static String pairOf(String logon) {
    String applId = Fix.field(logon, 1180);
    return applId == null ? "none" : applId + "/" + Fix.field(logon, 1181);
  }

  private static String side(char type, String levels) {
    if (levels == null || levels.isEmpty()) {
      return levels == null ? "" : "|269=" + type + "|271=0";
    }
    StringBuilder entries = new StringBuilder();
    for (String level : levels.split(" ", -1)) {
      String[] parts = level.split("@", -1);
      entries.append("|269=" + type + "|270=" + parts[1] + "|271=" + parts[0]);
    }
    return entries.toString();
  }
}
