package dev.lonja.internal.mexfix;

import dev.lonja.internal.fix.FixBody;
import dev.lonja.internal.fix.FixSettings;
import dev.lonja.internal.model.Levels;
import dev.lonja.internal.settings.Setting;
import dev.lonja.internal.settings.Settings;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;

/**
 * The contracts that a feed asks for. Each criterion has requests of its own, so that a refusal of
 * one leaves the others running.
 *
 * @param depth levels on each side; 0 for all
 * @param added when a contract added during the day gets a price request of its own
 */
record Selection(List<Criterion> criteria, int depth, Added added) {
  private static final int MAX_CRITERIA = 200;
  private static final int MAX_SYMBOL_LENGTH = 16;
  private static final String ANY = "";

  static final Criterion EVERYTHING = new Criterion(ANY, ANY, "XXXXXX", ANY);

  /** The values of {@code subscribe-to-added}: unset, true and false. */
  enum Added {
    AS_NEEDED,
    ALWAYS,
    NEVER
  }

  /** One Instrument block: a symbol alone, or any of the others. What is empty is not sent. */
  record Criterion(String symbol, String securityId, String cfi, String maturity) {
    static Criterion ofSymbol(String symbol) {
      return new Criterion(symbol, ANY, ANY, ANY);
    }

    boolean isSymbol() {
      return !symbol.isEmpty();
    }

    FixBody addTo(FixBody request) {
      request.add(55, isSymbol() ? symbol : "[N/A]");
      if (!securityId.isEmpty()) {
        request.add(48, securityId).add(22, 8);
      }
      if (!cfi.isEmpty()) {
        request.add(461, cfi);
      }
      return maturity.isEmpty() ? request : request.add(200, maturity);
    }

    @Override
    public String toString() {
      return String.join(" ", symbol, securityId, cfi, maturity).strip().replaceAll(" +", " ");
    }
  }

  Set<String> symbols() {
    return criteria.stream()
        .filter(Criterion::isSymbol)
        .map(Criterion::symbol)
        .collect(Collectors.toSet());
  }

  static Selection read(Settings feed, boolean byGroup) {
    List<String> symbols = values(feed, "symbols", Selection::symbol);
    List<String> cfis = values(feed, "cfi-codes", Selection::cfi);
    List<String> ids = byGroup ? values(feed, "security-ids", FixSettings::value) : List.of();
    List<String> maturities = byGroup ? values(feed, "maturities", Selection::maturity) : List.of();
    boolean byKind = !cfis.isEmpty() || !ids.isEmpty() || !maturities.isEmpty();
    double combinations =
        (double) orAny(cfis).size() * orAny(ids).size() * orAny(maturities).size();
    if (symbols.size() + (byKind ? combinations : 0) > MAX_CRITERIA) {
      throw feed.invalid("more than " + MAX_CRITERIA + " selections: use wider cfi-codes instead");
    }
    List<Criterion> criteria = new ArrayList<>();
    symbols.forEach(symbol -> criteria.add(Criterion.ofSymbol(symbol)));
    if (byKind) {
      for (String cfi : orAny(cfis)) {
        for (String id : orAny(ids)) {
          orAny(maturities).forEach(month -> criteria.add(new Criterion(ANY, id, cfi, month)));
        }
      }
    } else if (symbols.isEmpty()) {
      criteria.add(EVERYTHING);
    }
    int depth = feed.optional("depth").map(s -> s.integer(0, Levels.MAX_DEPTH)).orElse(0);
    Added added =
        feed.optional("subscribe-to-added")
            .map(setting -> setting.flag() ? Added.ALWAYS : Added.NEVER)
            .orElse(Added.AS_NEEDED);
    return new Selection(List.copyOf(criteria), depth, added);
  }

  private static List<String> values(Settings feed, String key, Function<Setting, String> reading) {
    return feed.optional(key)
        .map(setting -> setting.list(reading).stream().distinct().toList())
        .orElse(List.of());
  }

  private static List<String> orAny(List<String> values) {
    return values.isEmpty() ? List.of(ANY) : values;
  }

  private static String symbol(Setting setting) {
    String symbol = FixSettings.value(setting);
    if (symbol.length() > MAX_SYMBOL_LENGTH) {
      throw setting.invalid("'" + symbol + "' is longer than a MexFix symbol's 16 characters");
    }
    return symbol;
  }

  private static String cfi(Setting setting) {
    if (!setting.text().matches("[A-Za-z]{6}")) {
      throw setting.invalid("'" + setting.text() + "' is not six letters, as in FXXXSX or OXXXXS");
    }
    return setting.text().toUpperCase(Locale.ROOT);
  }

  private static String maturity(Setting setting) {
    String text = setting.text().replace("-", "").toLowerCase(Locale.ROOT);
    if (!text.matches("\\d{4}(0[1-9]|1[0-2])(w[1-5])?")) {
      throw setting.invalid("'" + setting.text() + "' is not a maturity, as in 202703 or 202703w2");
    }
    return text;
  }
}
