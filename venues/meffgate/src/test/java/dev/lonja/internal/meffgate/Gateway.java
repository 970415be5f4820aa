package dev.lonja.internal.meffgate;

import dev.lonja.internal.fix.testkit.Fix;
import dev.lonja.internal.fix.testkit.FixPeer;
import dev.lonja.internal.testkit.FeedRig;
import java.time.Duration;
import java.util.ArrayList;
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
  String environment = "N";
  String applId = "S1";
  List<String> requests = List.of();

  private final List<String> history = new ArrayList<>();
  private String offered = "none";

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
    peer.send("35=A|98=0|108=5|464=" + environment + "|1137=9|1408=M5.4");
    requests = peer.take();
    offered = pairOf(logon);
    return offered;
  }

  /** Accepts the next Logon and replays what was sent after its pair, which it returns. */
  String resume() {
    logOn();
    replay();
    return offered;
  }

  /** Sends again every message that came after the last one with the Logon's pair. */
  void replay() {
    int next = history.size();
    while (next > 0 && !pairOf(history.get(next - 1)).equals(offered)) {
      next--;
    }
    history.subList(next, history.size()).forEach(peer::send);
  }

  /** Makes a message with the next pair, which only a replay brings. */
  void withhold(String type, String fields) {
    history.add("35=" + type + "|1180=" + applId + "|1181=" + ++applSeqNum + "|" + fields);
  }

  /** Lets time pass as a quiet gateway does that answers every Test Request at once. */
  void answerFor(long milliseconds) {
    for (long passed = 0; passed < milliseconds && peer.link().isOpen(); passed += 50) {
      pass(50);
      peer.take().stream()
          .filter(request -> request.startsWith("35=1|"))
          .forEach(request -> peer.send("35=0|112=" + Fix.field(request, 112)));
    }
  }

  /** A bid of 1 for the future, which was made so many milliseconds ago. */
  void bid(String price, long ageMs) {
    String time = ago(ageMs).substring("YYYYMMDD-".length());
    send("W", "55=FIBXH7|268=1|269=0|270=" + price + "|271=1|273=" + time);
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
    withhold(type, fields);
    peer.send(history.get(history.size() - 1));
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
