package dev.lonja.internal.cross;

import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.settings.Setting;
import dev.lonja.internal.settings.Settings;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Supplier;

/**
 * The cross-market instruments of a configuration.
 *
 * @param formulas by id, each after its parts
 * @param zones each market's time zone, which gives its date until it has announced a session
 * @param maxDefined how many instruments the open streams may define between them
 */
public record CrossConfig(
    Map<InstrumentId, Formula> formulas, Map<String, ZoneId> zones, int maxDefined) {
  public static final CrossConfig NONE = new CrossConfig(Map.of(), Map.of(), 500);

  /** Reads the {@code cross} block of {@code lonja}, and {@code limits.defined}. */
  public static CrossConfig read(Settings lonja, Map<String, ZoneId> zones) {
    if (zones.containsKey(InstrumentId.CONFIGURED) || zones.containsKey(InstrumentId.REQUESTED)) {
      throw lonja
          .block("feeds")
          .invalid("the markets CROSS and MY are kept for cross-market instruments: use a MIC");
    }
    Settings cross = lonja.block("cross");
    Map<InstrumentId, Formula> formulas = new LinkedHashMap<>();
    for (String name : cross.keys()) {
      Settings block = cross.block(name);
      formulas.put(
          checked(block, () -> Formula.id(InstrumentId.CONFIGURED, name)),
          checked(block, () -> formula(block)));
    }
    Nesting nesting = new Nesting(InstrumentId.CONFIGURED, formulas, other -> 0);
    formulas.keySet().forEach(id -> checked(cross.block(id.symbol()), () -> nesting.depthOf(id)));
    Map<InstrumentId, Formula> inOrder = new LinkedHashMap<>();
    nesting.inOrder().forEach(id -> inOrder.put(id, formulas.get(id)));
    CrossConfig config =
        new CrossConfig(
            Collections.unmodifiableMap(inOrder),
            Map.copyOf(zones),
            lonja
                .block("limits")
                .optional("defined")
                .map(limit -> limit.integer(0, 100_000))
                .orElse(NONE.maxDefined));
    config.requireFeeds(cross);
    return config;
  }

  /** For each instrument, the markets of all that it is worked out from. */
  public Map<InstrumentId, Set<String>> marketsBehind() {
    Map<InstrumentId, Set<String>> behind = new LinkedHashMap<>();
    formulas.forEach(
        (id, formula) -> {
          Set<String> markets = new TreeSet<>();
          if (formula instanceof Formula.Continuous continuous) {
            markets.add(continuous.root().market());
          }
          for (InstrumentId part : formula.parts()) {
            markets.addAll(behind.getOrDefault(part, Set.of(part.market())));
          }
          behind.put(id, markets);
        });
    return behind;
  }

  private void requireFeeds(Settings cross) {
    marketsBehind()
        .forEach(
            (id, markets) -> {
              markets.removeAll(zones.keySet());
              if (!zones.isEmpty() && !markets.isEmpty()) {
                throw cross
                    .block(id.symbol())
                    .invalid(
                        "no feed carries %s: the markets are %s"
                            .formatted(
                                String.join(" or ", markets),
                                String.join(", ", new TreeSet<>(zones.keySet()))));
              }
            });
  }

  private static Formula formula(Settings block) {
    Optional<Setting> merged = block.optional("merged");
    Optional<Settings> spread = block.optionalBlock("spread");
    Optional<Setting> continuous = block.optional("continuous");
    if (merged.isPresent() && spread.isEmpty() && continuous.isEmpty()) {
      return new Formula.Merged(merged.get().list(part -> part.as(Formula::part)));
    }
    if (spread.isPresent() && merged.isEmpty() && continuous.isEmpty()) {
      return spread(spread.get(), block);
    }
    if (continuous.isPresent() && merged.isEmpty() && spread.isEmpty()) {
      return new Formula.Continuous(
          continuous.get().as(Formula::part),
          block.optional("nth").map(nth -> nth.integer(1, Formula.Continuous.MAX_NTH)).orElse(1),
          block
              .optional("roll-days")
              .map(days -> days.integer(0, Formula.Continuous.MAX_ROLL_DAYS))
              .orElse(0));
    }
    throw block.invalid(
        "give exactly one of merged = [ID, ID], spread { ID = RATIO } and continuous = ROOT,"
            + " with each id in quotes");
  }

  private static Formula spread(Settings ratios, Settings block) {
    List<Formula.Leg> legs = new ArrayList<>();
    for (String id : ratios.keys()) {
      legs.add(
          ratios.required(id, "1").as(ratio -> new Formula.Leg(Formula.part(id), number(ratio))));
    }
    Settings pairs = block.block("fx");
    List<Formula.Rate> fx = new ArrayList<>();
    for (String pair : pairs.keys()) {
      fx.add(pairs.required(pair, "21.5").as(source -> rate(pair, source)));
    }
    return new Formula.Spread(
        legs,
        block.optional("multipliers").map(Setting::flag).orElse(false),
        block.optional("currency").map(Setting::text).orElse(null),
        fx,
        block.optional("tick").map(tick -> tick.as(CrossConfig::number)).orElse(0L));
  }

  private static Formula.Rate rate(String pair, String source) {
    return source.contains(":")
        ? new Formula.Rate(pair, Formula.part(source), 0)
        : new Formula.Rate(pair, null, number(source));
  }

  private static long number(String text) {
    try {
      return Prices.parse(text.strip());
    } catch (NumberFormatException e) {
      throw new IllegalArgumentException(
          "'" + text + "' is not a number such as 21.5, with at most 9 decimals", e);
    }
  }

  private static <T> T checked(Settings block, Supplier<T> reading) {
    try {
      return reading.get();
    } catch (IllegalArgumentException e) {
      throw block.invalid(String.valueOf(e.getMessage()));
    }
  }
}
