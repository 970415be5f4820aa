package dev.lonja.internal.mexfix;

import dev.lonja.internal.fix.testkit.FixConformance;
import dev.lonja.internal.fix.testkit.FixPeer;
import dev.lonja.internal.testkit.FeedRig;

class MexFixConformanceTest extends FixConformance {
  private Gateway gateway;
  private long volume;

  String type() {
    return "mexfix";
  }

  @Override
  protected FeedRig newRig() {
    gateway = new Gateway(type(), "");
    return gateway.rig;
  }

  @Override
  protected String instrument() {
    return Gateway.ID;
  }

  @Override
  protected void connect() {
    gateway.logOn();
    gateway.peer.send("35=h|335=1|336=MexDer|340=2");
    gateway.peer.send("35=y|320=2|322=1|560=0|393=1|893=Y|146=1|55=IPC MR27|461=FMXXSX");
    gateway.peer.send("35=W|262=3|55=IPC MR27|268=1|269=B|271=0");
  }

  @Override
  protected void sendBook(String bids, String asks) {
    gateway.peer.send(Gateway.book(bids, asks));
  }

  @Override
  protected void sendTrade(long size, String price) {
    volume += size;
    gateway.peer.send(Gateway.trade(size + "@" + price, volume));
  }

  @Override
  protected void restartVenue() {
    gateway.peer.link().drop();
  }

  @Override
  protected FixPeer peer() {
    return gateway.peer;
  }
}
