package dev.lonja.internal.fix;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

/** Looks for the marks that a venue leaves on a recorded message, even on a damaged one. */
public final class Marks {
  private final String text;

  public Marks(byte[] message) {
    text = "\u0001" + new String(message, ISO_8859_1);
  }

  public boolean hasVersion(String beginString) {
    return text.startsWith("\u00018=" + beginString + "\u0001");
  }

  /** How many of these occur. Each is a whole field, as {@code 35=W}, or a tag, as {@code 48=}. */
  public int count(String... marks) {
    int found = 0;
    for (String mark : marks) {
      found += text.contains("\u0001" + mark + (mark.endsWith("=") ? "" : "\u0001")) ? 1 : 0;
    }
    return found;
  }
}
