package dev.lonja.internal.mexfix;

import dev.lonja.internal.fix.FixCodes;
import dev.lonja.internal.fix.FixMessage;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Levels;
import dev.lonja.internal.model.News;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Rfq;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** News (B) and indications of interest (6). */
final class Notices {
  private Notices() {}

  static News news(FixMessage message, String market, long sentNs) {
    List<String> lines = new ArrayList<>();
    News.Urgency urgency = FixCodes.urgency(message);
    String headline = "";
    long declared = -1;
    message.rewind();
    while (message.next()) {
      switch (message.tag()) {
        case 148 -> headline = message.text();
        case 33 -> declared = message.number();
        case 58 -> lines.add(message.text());
        default -> {}
      }
    }
    if (declared >= 0) {
      FixMessage.checkCount(33, declared, lines.size());
    }
    return new News(market, headline, String.join("\n", lines), urgency, sentNs);
  }

  /** All the interest in a contract, which replaces any before it. A size of 0 ends it. */
  static Rfq interest(InstrumentId instrument, String id, long size, long timeNs) {
    Rfq.Action action = size == 0 ? Rfq.Action.CANCEL : Rfq.Action.REPLACE;
    Levels none = Levels.EMPTY;
    return new Rfq(instrument, id, action, null, Prices.NONE, size, none, none, timeNs, Map.of());
  }
}
