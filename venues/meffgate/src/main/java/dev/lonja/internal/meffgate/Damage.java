package dev.lonja.internal.meffgate;

import dev.lonja.internal.fix.BadMessage;
import dev.lonja.internal.fix.FixMessage;
import dev.lonja.internal.fix.UnreadMessages;
import org.jspecify.annotations.Nullable;

/**
 * What a refused message might have changed, judged from as much of it as can be read.
 *
 * @param contract null if it could be any
 * @param state whether it was a definition or a status
 * @param facts whether it may have held a trade, news or a request for quote
 */
record Damage(@Nullable MeffGateContract contract, boolean book, boolean state, boolean facts) {
  static Damage of(FixMessage message, MeffGateContracts contracts) {
    MeffGateContract contract = null;
    boolean quotes = false;
    boolean others = false;
    boolean rfq = false;
    try {
      message.rewind();
      while (message.next()) {
        if (message.tag() == 55 && contract == null && !message.is(MeffGateContracts.NO_SYMBOL)) {
          contract = contracts.obtain(message);
        } else if (message.tag() == 269) {
          boolean isQuote = message.code() == '0' || message.code() == '1';
          quotes |= isQuote;
          others |= !isQuote && message.code() != 0;
        }
        rfq |= message.tag() == 1500;
      }
    } catch (BadMessage unreadable) {
      // Bids and offers never share a message with other entries, so the first entry still tells.
    }
    return switch (message.type()) {
      case "W" ->
          new Damage(contract, !rfq && (quotes || !others), false, rfq || others || !quotes);
      case "h", "f", "y", "BK" -> new Damage(contract, false, true, false);
      case "6", "B" -> new Damage(contract, false, false, true);
      default -> {
        boolean harmful = UnreadMessages.mayChangeBook(message.type());
        yield new Damage(null, harmful, false, harmful);
      }
    };
  }

  boolean isHarmless() {
    return !book && !state && !facts;
  }
}
