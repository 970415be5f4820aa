package dev.lonja.internal.fix42;

import dev.lonja.internal.fix.BadMessage;
import dev.lonja.internal.fix.FixMessage;
import java.util.LinkedHashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Tells what a W or an X that is not applied may have changed. */
final class RefusedMessages {
  private RefusedMessages() {}

  /** The symbols that a message names, with a null if some entry may be of another symbol. */
  static Set<@Nullable String> symbolsOf(FixMessage message) {
    Set<@Nullable String> symbols = new LinkedHashSet<>();
    if (message.type().equals("W")) {
      symbols.add(message.textOf(55));
      return symbols;
    }
    boolean hasEntryId = false;
    boolean hasSymbol = false;
    message.rewind();
    for (boolean more = true; more; ) {
      more = message.next();
      if (!more || message.tag() == 279) {
        if (!hasSymbol && hasEntryId) {
          symbols.add(null);
        }
        hasEntryId = false;
        hasSymbol = false;
      } else if (message.tag() == 55) {
        hasSymbol = true;
        symbols.add(message.text());
      } else {
        hasEntryId |= message.tag() == 278 || message.tag() == 280;
      }
    }
    if (symbols.isEmpty()) {
      symbols.add(null);
    }
    return symbols;
  }

  /** A well-formed X shows the types of its entries. Any other refused message may hide a trade. */
  static boolean mayHoldTrade(FixMessage message) {
    if (!message.type().equals("X")) {
      return true;
    }
    int untyped = 0;
    try {
      for (message.rewind(); message.next(); ) {
        untyped += message.tag() == 279 ? 1 : 0;
        untyped -= message.tag() == 269 && !message.is("2") ? 1 : 0;
      }
      return untyped != 0;
    } catch (BadMessage e) {
      return true;
    }
  }
}
