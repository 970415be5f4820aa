package dev.lonja.internal.settings;

/** A password. It prints as stars, so that no record or message can give it away. */
public record Secret(String reveal) {
  public static final String MASK = "***";

  /** The text with this secret masked wherever it occurs. */
  public String maskIn(String text) {
    return reveal.isEmpty() ? text : text.replace(reveal, MASK);
  }

  /** The text with each of these secrets masked. */
  public static String maskAll(Iterable<Secret> secrets, String text) {
    String masked = text;
    for (Secret secret : secrets) {
      masked = secret.maskIn(masked);
    }
    return masked;
  }

  @Override
  public String toString() {
    return MASK;
  }
}
