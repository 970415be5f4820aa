package dev.lonja.internal.meffgate;

import dev.lonja.internal.connector.Decoder;
import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.fix.BadMessage;
import dev.lonja.internal.fix.FixMessage;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Times;
import java.time.ZoneId;
import org.jspecify.annotations.Nullable;

/** Reads a recorded session, which may hold one direction only, or begin in the middle. */
final class MeffGateDecoder implements Decoder {
  private static final Reason MIDWAY =
      new Reason(Reason.Code.AWAITING_REFRESH, "the recording has shown only one side so far");

  private final EventSink sink;
  private final MeffGateMarket market;
  private final FixMessage message = new FixMessage();
  private @Nullable String client;
  private @Nullable Pair offered;
  private boolean sawOffer;

  /** A Logon was accepted whose request was not recorded: what follows tells what it asked for. */
  private boolean undecided;

  /** The gateway's next MsgSeqNum, or 0 if that is unknown. */
  private long expected;

  MeffGateDecoder(String marketCode, ZoneId zone, EventSink sink) {
    this.sink = sink;
    market = new MeffGateMarket(marketCode, zone, false, sink);
    market.contracts.setBlindness(MIDWAY);
  }

  @Override
  public void decode(byte[] bytes, long receivedNs) {
    try {
      message.wrap(bytes);
    } catch (BadMessage e) {
      sink.refuse(e.why());
      expected = 0;
      market.skip(
          new Damage(null, true, false, true), new Reason(Reason.Code.BAD_MESSAGE, e.why()));
      return;
    }
    try {
      read(receivedNs != Times.NONE ? receivedNs : message.sendingTimeNs());
    } catch (BadMessage e) {
      String why = e.whyIn(message);
      sink.refuse(why);
      market.skip(Damage.of(message, market.contracts), new Reason(Reason.Code.BAD_MESSAGE, why));
    }
  }

  @Override
  public void finish() {
    market.tape.revisions.settleDue(Times.NEVER);
  }

  private void read(long nowNs) {
    switch (message.type()) {
      case "g", "x", "e", "V", "BC", "BE" -> client = message.textOf(49);
      case "A" -> onLogon(nowNs);
      case "0", "1", "5", "3" -> {
        if (isFromGateway()) {
          onGateway(nowNs);
        } else if (client == null) {
          expected = 0;
        }
      }
      default -> onGateway(nowNs);
    }
  }

  /** Until a request names the client, only the number that is due tells the gateway's messages. */
  private boolean isFromGateway() {
    return client != null ? !client.equals(message.textOf(49)) : message.sequence() == expected;
  }

  private void onLogon(long nowNs) {
    if (message.find(21501)) {
      market.clock.useMarketTime(message.is("Y"));
    }
    boolean answers = client != null && !client.equals(message.textOf(49));
    if (!answers && message.find(554)) {
      client = message.textOf(49);
      String applId = message.textOf(1180);
      offered = applId != null && message.find(1181) ? new Pair(applId, message.number()) : null;
      sawOffer = true;
      market.clock.useMarketTime(message.find(21501) && message.is("Y"));
      return;
    }
    expected = message.sequence() + 1;
    market.onHeard(message, nowNs);
    undecided = !sawOffer && market.lastDataNs() != Times.NONE;
    if (!undecided) {
      begin(sawOffer ? offered : null);
    }
    sawOffer = false;
  }

  private void begin(@Nullable Pair pair) {
    if (pair == null && market.lastDataNs() != Times.NONE) {
      String text = "the session began again without a resume point";
      market.expectHole(new Reason(Reason.Code.NEW_SESSION, text));
    }
    undecided = false;
    market.begin(pair);
  }

  private void onGateway(long nowNs) {
    market.onHeard(message, nowNs);
    if (expected != 0 && message.sequence() > expected) {
      String text = "messages " + expected + " to " + (message.sequence() - 1) + " are missing";
      Reason why = new Reason(Reason.Code.SEQUENCE_GAP, text);
      sink.warn("sequence", text);
      market.contracts.distrustAll(why);
      market.announceGap(why, message.sequence() - expected);
    }
    expected = message.sequence() + 1;
    MeffGateRefusal refusal = message.type().equals("W") ? null : MeffGateRefusal.in(message);
    if (refusal != null) {
      sink.warn(refusal.topic(), refusal.text());
    } else {
      onAccepted();
    }
    market.progress.advance(nowNs);
    market.tape.revisions.settleDue(nowNs);
  }

  private void onAccepted() {
    switch (message.type()) {
      case "0" -> {
        if (message.find(112)) {
          market.progress.onFence();
        }
      }
      case "1", "BF" -> {}
      case "5" -> warn("logout", "the gateway logged out: ", message.textOf(58));
      case "BD" -> {
        Reason fault = CentralLink.fault(message);
        warn("link", "", fault == null ? null : fault.text());
      }
      case "y" -> {
        if (undecided) {
          begin(null);
        } else if (MIDWAY.equals(market.contracts.blindness())) {
          market.contracts.setBlindness(null);
        }
        market.read(message);
      }
      default -> {
        undecided &= !message.type().equals("W");
        market.read(message);
      }
    }
  }

  private void warn(String topic, String lead, @Nullable String text) {
    if (text == null) {
      sink.clearWarning(topic);
    } else {
      sink.warn(topic, lead + text);
    }
  }
}
