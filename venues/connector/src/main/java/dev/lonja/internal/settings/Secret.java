package dev.lonja.internal.settings;

/** A password. It prints as stars, so that no record or message can give it away. */
public record Secret(String reveal) {
  public static final String MASK = "***";

  /** The text with this secret masked wherever it occurs. */
  public String maskIn(String text) {
    return reveal.isEmpty() ? text : text.replace(reveal, MASK);
  }

  @Override
  public String toString() {
    return MASK;
  }
}
