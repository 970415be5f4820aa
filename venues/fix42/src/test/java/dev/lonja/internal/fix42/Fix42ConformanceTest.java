package dev.lonja.internal.fix42;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.fix.testkit.FixConformance;
import dev.lonja.internal.fix.testkit.FixPeer;
import dev.lonja.internal.testkit.FeedRig;
import java.util.Arrays;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class Fix42ConformanceTest extends FixConformance {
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
  protected FixPeer peer() {
    return broker.peer;
  }

  private static Stream<String> side(int type, String levels) {
    return Arrays.stream(levels.split(" ", -1))
        .filter(level -> !level.isEmpty())
        .map(level -> level.replaceAll("(.*)@(.*)", type + "|270=$2|271=$1"));
  }

  @Test
  void aBooksPositionIsTheNumberOfItsMessage() {
    sendBook("1@98", "1@99");
    assertThat(rig.seen.positions).endsWith("BOOK 0/" + (peer().nextSequence - 1));
  }
}
