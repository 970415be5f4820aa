package dev.lonja.internal.mexfix;

import dev.lonja.internal.connector.Decoder;
import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.fix.BadMessage;
import dev.lonja.internal.fix.FixMessage;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Times;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads a recorded MexFix session, with both directions in it. */
final class LogDecoder implements Decoder, MarketListener {
  private final FixMessage message = new FixMessage();
  private final ZoneId zone;
  private final EventSink sink;
  private final MexFixMarket market;
  private long dayEndNs;
  private long newestSequence;
  private long logonSequence;

  LogDecoder(String marketCode, ZoneId zone, EventSink sink) {
    this.zone = zone;
    this.sink = sink;
    market = new MexFixMarket(marketCode, zone, Set.of(), sink, this);
  }

  @Override
  public void decode(byte[] bytes, long receivedNs) {
    boolean framed = false;
    try {
      message.wrap(bytes);
      framed = true;
      long timeNs = message.sendingTimeNs() == Times.NONE ? receivedNs : message.sendingTimeNs();
      if (timeNs >= dayEndNs) {
        LocalDate day = Times.dateIn(zone, timeNs);
        dayEndNs = Times.endOf(day, zone);
        market.beginDay(day, timeNs);
      }
      switch (message.type()) {
        case "A" -> {
          logonSequence = message.sequence();
          market.interrupt(timeNs);
          market.news.onLogon(timeNs, timeNs);
        }
        case "0", "1", "2", "4", "5", "g", "x", "e", "V", "BC" -> {}
        case "B" -> readNews(timeNs);
        case "3", "j" -> market.read(message, timeNs);
        default -> readUnlessOld(timeNs);
      }
    } catch (BadMessage e) {
      sink.refuse(e.why());
      if (framed) {
        market.prices.distrust(message, new Reason(Reason.Code.BAD_MESSAGE, e.why()));
      }
    }
  }

  private void readNews(long timeNs) {
    if (isFromBeforeLogon()) {
      market.readResent(message, timeNs);
    } else {
      market.read(message, timeNs);
    }
  }

  private boolean isFromBeforeLogon() {
    return message.isPossibleDuplicate() && message.sequence() < logonSequence;
  }

  /** In a log, what was resent comes after what it is older than. */
  private void readUnlessOld(long timeNs) {
    if (isFromBeforeLogon()) {
      market.readResent(message, timeNs);
    } else if (!message.isPossibleDuplicate() || message.sequence() > newestSequence) {
      newestSequence = message.sequence();
      market.read(message, timeNs);
    }
  }

  @Override
  public void onData() {}

  @Override
  public void onRefusal(MexFixRefusal refusal, FixMessage answer, long nowNs) {
    sink.warn(refusal.request(), refusal.describe(null));
  }

  @Override
  public void onLink(@Nullable Reason down, long nowNs) {
    if (down == null) {
      sink.clearWarning("link");
    } else {
      sink.warn("link", down.text());
    }
  }
}
