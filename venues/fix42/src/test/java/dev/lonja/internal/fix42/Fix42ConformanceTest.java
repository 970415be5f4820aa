package dev.lonja.internal.fix42;

import dev.lonja.internal.testkit.ConnectorConformance;
import dev.lonja.internal.testkit.FeedRig;
import java.util.Arrays;
import java.util.stream.Stream;

class Fix42ConformanceTest extends ConnectorConformance {
  private Broker broker;
  private long volume;

  @Override
  protected FeedRig newRig() {
    broker = new Broker("");
    return broker.rig;
  }

  @Override
  protected String instrument() {
    return "XOFF:ABC";
  }

  @Override
  protected void connect() {
    broker.logOn();
    broker.snapshot("55=ABC|387=" + volume, "4|270=100");
  }

  @Override
  protected void sendBook(String bids, String asks) {
    broker.snapshot("55=ABC", Stream.concat(side(0, bids), side(1, asks)).toArray(String[]::new));
  }

  @Override
  protected void sendTrade(long size, String price) {
    volume += size;
    broker.snapshot("55=ABC|387=" + volume, "2|270=" + price + "|271=" + size);
  }

  @Override
  protected void restartVenue() {
    broker.peer.link().drop();
  }

  @Override
  protected void loseMessage() {
    broker.peer.nextSequence++;
    broker.peer.send("35=0");
  }

  @Override
  protected void sendMiscountedBook() {
    broker.peer.send("35=W|55=ABC|268=3|269=0|270=1|271=1|269=1|270=2|271=1");
  }

  @Override
  protected FeedRig.Link dataLink() {
    return broker.peer.link();
  }

  private static Stream<String> side(int type, String levels) {
    return Arrays.stream(levels.split(" ", -1))
        .filter(level -> !level.isEmpty())
        .map(level -> level.replaceAll("(.*)@(.*)", type + "|270=$2|271=$1"));
  }
}
