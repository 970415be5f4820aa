package dev.lonja.internal.intra;

import static dev.lonja.internal.intra.Bytes.asks;
import static dev.lonja.internal.intra.Bytes.bids;
import static dev.lonja.internal.intra.Bytes.strategy;
import static dev.lonja.internal.intra.Bytes.trade;

import dev.lonja.internal.testkit.ConnectorConformance;
import dev.lonja.internal.testkit.FeedRig;

class IntraConformanceTest extends ConnectorConformance {
  private Exchange exchange;
  private int trades;

  @Override
  protected FeedRig newRig() {
    exchange = new Exchange("");
    return exchange.rig;
  }

  @Override
  protected String instrument() {
    return "XEMD:IPC M7J7";
  }

  @Override
  protected void connect() {
    exchange.list(strategy(9, "IPC", "M7J7", 'R', 7, 8));
    exchange.send();
    exchange.pass(300);
  }

  @Override
  protected void sendBook(String bids, String asks) {
    exchange.send(bids(9, bids), asks(9, asks));
  }

  @Override
  protected void sendTrade(long size, String price) {
    exchange.send(trade(9, ++trades, (int) size, price));
  }

  @Override
  protected void restartVenue() {
    exchange.pass(13_000);
    exchange.session++;
    exchange.next = 1;
  }

  @Override
  protected void loseMessage() {
    exchange.next++;
    exchange.send();
  }

  @Override
  protected void sendMiscountedBook() {
    byte[] message = bids(9, "1@97 1@96");
    message[6] = 3;
    exchange.send(message);
  }

  @Override
  protected FeedRig.Link dataLink() {
    return rig.link(Exchange.A);
  }
}
