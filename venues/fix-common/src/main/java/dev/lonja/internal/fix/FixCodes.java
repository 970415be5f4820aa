package dev.lonja.internal.fix;

import dev.lonja.internal.model.Side;
import java.util.Map;

/** The standard's codes that several venues use alike. */
public final class FixCodes {
  private FixCodes() {}

  /** The current field as a LegSide (624), or throws {@link BadMessage}. */
  public static Side legSide(FixFields field) {
    return switch (field.code()) {
      case '1' -> Side.BUY;
      case '2' -> Side.SELL;
      default -> throw field.invalid("a leg's side, 1 or 2");
    };
  }

  /**
   * A tag's code in words: as {@code 281=7} if it has none, and empty if there is no code. It moves
   * the cursor.
   */
  public static String meaning(FixMessage message, int tag, Map<String, String> meanings) {
    String code = message.textOf(tag, "");
    return code.isEmpty() ? "" : meanings.getOrDefault(code, tag + "=" + code);
  }
}
