package dev.lonja.internal.fix;

import dev.lonja.internal.model.News;
import java.util.ArrayList;
import java.util.List;

/** Reads the standard's News (B). */
public final class NewsFields {
  private NewsFields() {}

  /** The Headline (148), the lines of Text (58) and the Urgency (61). It moves the cursor. */
  public static News read(FixMessage message, String market, long timeNs) {
    List<String> lines = new ArrayList<>();
    News.Urgency urgency =
        switch (message.textOf(61, "")) {
          case "1" -> News.Urgency.FLASH;
          case "2" -> News.Urgency.BACKGROUND;
          default -> News.Urgency.NORMAL;
        };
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
    return new News(market, headline, String.join("\n", lines), urgency, timeNs);
  }
}
