package dev.lonja.internal.engine;

import dev.lonja.internal.model.Amount;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.InstrumentBuilder;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.settings.Setting;
import dev.lonja.internal.settings.Settings;
import java.math.BigDecimal;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;

/** What is known of each product, for definitions whose venues leave it out. */
public final class RootRules {
  public static final RootRules NONE = new RootRules(Map.of());

  private static final String MEXDER = "XEMD";

  /** MexDer's futures on the TIIE and on Cetes, its swap futures, and its swaps, such as 130X1. */
  private static final Pattern MEXDER_RATES =
      Pattern.compile("TE28|TIEF|CE91|SW02|SW10|\\d{1,3}[XF]1");

  /** A partial definition for each root, under the id {@code MARKET:ROOT}. */
  private final Map<InstrumentId, Instrument> rules;

  private RootRules(Map<InstrumentId, Instrument> rules) {
    this.rules = rules;
  }

  static RootRules read(Settings roots) {
    Map<InstrumentId, Instrument> rules = new HashMap<>();
    for (String market : roots.keys()) {
      Settings products = roots.block(market);
      for (String root : products.keys()) {
        InstrumentId id = InstrumentId.of(market.toUpperCase(Locale.ROOT), root);
        rules.put(id, rule(id, products.block(root)));
      }
    }
    return new RootRules(rules);
  }

  /**
   * Fills in what a definition lacks. With no root of its own, its symbol's first word is tried.
   */
  Instrument complete(Instrument definition) {
    InstrumentId id = definition.instrument();
    if (rules.isEmpty() && !id.market().equals(MEXDER)) {
      return definition;
    }
    String root = definition.root() != null ? definition.root() : id.symbol().split(" ", 2)[0];
    Instrument rule = rules.get(InstrumentId.of(id.market(), root));
    Instrument filled = rule == null ? definition : definition.toBuilder().fillFrom(rule).build();
    return filled.quotation() == null && isKnownRate(filled, root)
        ? filled.toBuilder().quotation(Instrument.Quotation.RATE).build()
        : filled;
  }

  /** An option on a rate has a premium, and a strategy may be quoted either way. */
  private static boolean isKnownRate(Instrument definition, String root) {
    return definition.instrument().market().equals(MEXDER)
        && definition.kind() != Instrument.Kind.OPTION
        && definition.kind() != Instrument.Kind.STRATEGY
        && MEXDER_RATES.matcher(root).matches();
  }

  private static Instrument rule(InstrumentId id, Settings settings) {
    InstrumentBuilder rule = Instrument.builder(id).root(id.symbol());
    settings.optional("currency").map(RootRules::currency).ifPresent(rule::currency);
    settings.optional("underlying").map(Setting::text).ifPresent(rule::underlying);
    settings.optional("tick").map(s -> s.as(Prices::parse)).ifPresent(rule::tick);
    settings.optional("multiplier").map(RootRules::multiplier).ifPresent(rule::multiplier);
    settings
        .optional("quoted-as")
        .map(s -> s.choice(Instrument.Quotation.class))
        .ifPresent(rule::quotation);
    return rule.build();
  }

  private static String currency(Setting setting) {
    if (!setting.text().matches("[A-Za-z]{3}")) {
      throw setting.invalid("'" + setting.text() + "' is not a currency code such as MXN");
    }
    return setting.text().toUpperCase(Locale.ROOT);
  }

  private static Amount multiplier(Setting setting) {
    if (!setting.text().matches("\\d{1,12}(\\.\\d{1,6})?")) {
      throw setting.invalid("'" + setting.text() + "' is not a plain positive number such as 10");
    }
    return Amount.of(new BigDecimal(setting.text()));
  }
}
