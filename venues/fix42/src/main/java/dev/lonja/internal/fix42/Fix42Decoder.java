package dev.lonja.internal.fix42;

import dev.lonja.internal.connector.Counter;
import dev.lonja.internal.connector.Decoder;
import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.fix.BadMessage;
import dev.lonja.internal.fix.FixMessage;
import dev.lonja.internal.fix.UnreadMessages;
import dev.lonja.internal.model.Reason;

/** Reads a recorded session. Each snapshot stands alone, so a hole in the log spoils no book. */
final class Fix42Decoder implements Decoder {
  private final Fix42Market market;
  private final EventSink sink;
  private final FixMessage message = new FixMessage();
  private final UnreadMessages unread;
  private final Counter unknownMessages;
  private long newestSnapshot;

  Fix42Decoder(Fix42Market market, EventSink sink) {
    this.market = market;
    this.sink = sink;
    unread = new UnreadMessages(sink);
    unknownMessages = sink.counter(Counter.UNKNOWN_MESSAGES);
  }

  @Override
  public void decode(byte[] bytes, long receivedNs) {
    boolean framed = false;
    try {
      message.wrap(bytes);
      framed = true;
      switch (message.type()) {
        case "A" -> {
          newestSnapshot = 0;
          market.onLogon(message, receivedNs);
        }
        case "W" -> {
          if (!message.isPossibleDuplicate() || message.sequence() > newestSnapshot) {
            newestSnapshot = message.sequence();
            market.read(message, receivedNs);
          }
        }
        case "Y", "j", "3" -> sink.warn("refused", Fix42Market.rejection(message, null));
        case "B" -> market.readNews(message, receivedNs);
        case "X" -> unread.passOver(message);
        default -> unknownMessages.increment();
      }
    } catch (BadMessage e) {
      sink.refuse(e.why());
      Reason reason = new Reason(Reason.Code.BAD_MESSAGE, e.why());
      if (!framed) {
        market.lose(reason, receivedNs);
      } else if (message.type().equals("W") || message.type().equals("X")) {
        market.skip(message, reason, receivedNs);
      }
    }
  }
}
