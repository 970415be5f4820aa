package dev.lonja.internal.model;

/** Makes text from venues and users safe to put on one line of a log or a terminal. */
public final class Text {
  private Text() {}

  /** Replaces control characters and line breaks by their escapes. */
  public static String printable(String text) {
    StringBuilder out = new StringBuilder(text.length());
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      int type = Character.getType(c);
      if (type == Character.CONTROL
          || type == Character.FORMAT
          || type == Character.LINE_SEPARATOR
          || type == Character.PARAGRAPH_SEPARATOR) {
        out.append(String.format("\\u%04x", (int) c));
      } else {
        out.append(c);
      }
    }
    return out.toString();
  }

  /** The text, or else its first characters and three dots. */
  public static String abridged(String text, int characters) {
    return text.length() <= characters ? text : text.substring(0, characters) + "...";
  }
}
