package dev.lonja.internal.model;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** {@code MARKET:SYMBOL}. A connector makes each id once and reuses it: lookups are then free. */
public final class InstrumentId implements Comparable<InstrumentId> {
  /** The market of the configuration's cross-market instruments. */
  public static final String CONFIGURED = "CROSS";

  /** The market of the cross-market instruments that a request defines for itself. */
  public static final String REQUESTED = "MY";

  private static final Pattern SPACES = Pattern.compile(" {2,}");

  private final String market;
  private final String text;
  private final byte[] utf8;
  private final int hash;

  private InstrumentId(String market, String symbol) {
    this.market = market;
    this.text = market + ':' + symbol;
    this.utf8 = text.getBytes(UTF_8);
    this.hash = text.hashCode();
  }

  /** The id of a venue's symbol, trimmed and with runs of spaces made one. */
  public static InstrumentId of(String market, String venueSymbol) {
    return new InstrumentId(market, tidy(venueSymbol));
  }

  /** Reads {@code MARKET:SYMBOL}, or throws {@link IllegalArgumentException}. */
  public static InstrumentId parse(String text) {
    int colon = text.indexOf(':');
    if (colon < 0 || text.substring(0, colon).isBlank() || text.substring(colon + 1).isBlank()) {
      throw new IllegalArgumentException(
          "'" + text + "' is not an instrument id: write MARKET:SYMBOL, as in XMRV:FIBXH7");
    }
    return of(text.substring(0, colon).strip(), text.substring(colon + 1));
  }

  /** Trims, and makes runs of spaces one. */
  public static String tidy(String symbol) {
    String stripped = symbol.strip();
    return stripped.contains("  ") ? SPACES.matcher(stripped).replaceAll(" ") : stripped;
  }

  public String market() {
    return market;
  }

  /** Whether it is worked out from other instruments, rather than being a venue's. */
  public boolean isCross() {
    return market.equals(CONFIGURED) || market.equals(REQUESTED);
  }

  /** The text of the id in UTF-8. The caller must not change the array. */
  public byte[] utf8() {
    return utf8;
  }

  public String symbol() {
    return text.substring(market.length() + 1);
  }

  @Override
  public int compareTo(InstrumentId other) {
    return text.compareTo(other.text);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return this == other || (other instanceof InstrumentId id && text.equals(id.text));
  }

  @Override
  public int hashCode() {
    return hash;
  }

  @Override
  public String toString() {
    return text;
  }
}
