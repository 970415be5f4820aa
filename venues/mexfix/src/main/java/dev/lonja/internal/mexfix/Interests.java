package dev.lonja.internal.mexfix;

import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.model.Levels;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Rfq;
import java.util.Map;

/**
 * Indications of interest (6). Each gives the whole interest in a contract under a new message id,
 * so one request keeps the id of its first message until its size falls to 0.
 */
final class Interests {
  private Interests() {}

  /** A snapshot repeats the interest, which is no news unless its size has changed. */
  static void update(
      MexFixContract contract, String messageId, long size, long timeNs, EventSink sink) {
    Rfq open = contract.interest;
    if (size == (open == null ? 0 : open.size())) {
      return;
    }
    Rfq.Action change = size == 0 ? Rfq.Action.CANCEL : Rfq.Action.REPLACE;
    Rfq request =
        new Rfq(
            contract.id,
            open == null ? messageId : open.id(),
            open == null ? Rfq.Action.NEW : change,
            null,
            Prices.NONE,
            size,
            Levels.EMPTY,
            Levels.EMPTY,
            timeNs,
            messageId.isEmpty() ? Map.of() : Map.of("IOIid", messageId));
    contract.interest = size == 0 ? null : request;
    contract.published = true;
    sink.publish(request);
  }

  static void end(MexFixContract contract, long timeNs, EventSink sink) {
    update(contract, "", 0, timeNs, sink);
  }
}
