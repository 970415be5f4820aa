package dev.lonja.internal.meffgate;

import dev.lonja.internal.fix.testkit.FixConformance;
import dev.lonja.internal.fix.testkit.FixPeer;
import dev.lonja.internal.testkit.FeedRig;

class MeffGateConformanceTest extends FixConformance {
  private Gateway gateway;
  private boolean restarted;
  private int trades;

  @Override
  protected FeedRig newRig() {
    gateway = new Gateway(new FeedRig(new MeffGateVenue(), Gateway.CONFIG));
    return gateway.rig;
  }

  @Override
  protected String instrument() {
    return "XMRV:SPREAD";
  }

  @Override
  protected void connect() {
    if (restarted) {
      for (int refusal = 0; refusal < 4; refusal++) {
        gateway.refuseLogon("Invalid ApplID");
      }
    }
    restarted = false;
    gateway.logOn();
    gateway.send("y", "146=1|55=SPREAD|555=2|600=FIBXH7|624=1|600=FIBXJ7|624=2");
  }

  @Override
  protected void sendBook(String bids, String asks) {
    gateway.book("SPREAD", bids, asks);
    gateway.settle();
  }

  @Override
  protected void sendTrade(long size, String price) {
    gateway.send("W", "55=SPREAD|268=1|269=2|270=" + price + "|271=" + size + "|880=" + ++trades);
  }

  @Override
  protected void restartVenue() {
    restarted = true;
    gateway.drop();
  }

  @Override
  protected FixPeer peer() {
    return gateway.peer;
  }
}
