package dev.lonja.internal.meffgate;

import dev.lonja.internal.fix.FixBody;
import dev.lonja.internal.fix.FixSettings;
import dev.lonja.internal.model.Levels;
import dev.lonja.internal.settings.Setting;
import dev.lonja.internal.settings.Settings;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The keys of a {@code meffgate} feed.
 *
 * @param environment null to leave it to the gateway
 * @param depth 0 for the whole book
 */
record MeffGateSettings(
    FixSettings fix,
    String softwareName,
    String protocolVersion,
    @Nullable Environment environment,
    boolean localTimestamps,
    int depth,
    List<Selection> selections) {
  private static final int MAX_SELECTIONS = 5;
  private static final int MAX_TEXT = 255;

  /** The values of TestMessageIndicator (464). */
  enum Environment {
    TEST,
    PRODUCTION;

    String flag() {
      return this == TEST ? "Y" : "N";
    }
  }

  /** The contracts of one subscription: those with all the properties that are not null. */
  record Selection(@Nullable String underlying, @Nullable String type, @Nullable String maturity) {
    static final Selection ALL = new Selection(null, null, null);

    FixBody addTo(FixBody request) {
      request.add(55, MeffGateContracts.NO_SYMBOL);
      if (underlying != null) {
        request.add(48, underlying).add(22, "8");
      }
      if (type != null) {
        request.add(167, type);
      }
      return maturity == null ? request : request.add(200, maturity);
    }
  }

  static MeffGateSettings read(Settings feed) {
    return new MeffGateSettings(
        FixSettings.read(feed, FixSettings.Credentials.REQUIRED, Duration.ofSeconds(5)),
        feed.optional("software-name").map(MeffGateSettings::text).orElse("Lonja"),
        feed.optional("protocol-version").map(MeffGateSettings::text).orElse("M5.4"),
        feed.optional("environment").map(s -> s.choice(Environment.class)).orElse(null),
        feed.optional("local-timestamps").map(Setting::flag).orElse(false),
        feed.optional("depth").map(s -> s.integer(0, Levels.MAX_DEPTH)).orElse(0),
        selections(feed.block("subscriptions")));
  }

  /** Adds what every Logon to MEFFGate has beyond the standard's fields. */
  void addTo(FixBody logon) {
    if (environment != null) {
      logon.add(464, environment.flag());
    }
    logon.add(1408, protocolVersion).add(58, softwareName);
    if (localTimestamps) {
      logon.add(21501, "Y");
    }
  }

  private static List<Selection> selections(Settings block) {
    List<String> names = block.keys();
    if (names.size() > MAX_SELECTIONS) {
      throw block.invalid(
          "MEFFGate allows %d subscriptions, not %d: widen some, or add a feed for another trader"
              .formatted(MAX_SELECTIONS, names.size()));
    }
    return names.isEmpty()
        ? List.of(Selection.ALL)
        : names.stream().map(name -> selection(block.block(name))).toList();
  }

  private static Selection selection(Settings block) {
    return new Selection(
        block.optional("underlying").map(MeffGateSettings::text).orElse(null),
        block.optional("security-type").map(MeffGateSettings::text).orElse(null),
        block.optional("maturity").map(MeffGateSettings::maturity).orElse(null));
  }

  private static String maturity(Setting setting) {
    String maturity = setting.text().strip().replace("-", "").replace('W', 'w');
    if (!maturity.matches("\\d{4}(0[1-9]|1[0-2])([0-3]\\d|w[1-5])?")) {
      throw setting.invalid("write a maturity as \"2027-03\", \"2027-03-19\" or \"2027-03-w2\"");
    }
    return maturity;
  }

  private static String text(Setting setting) {
    if (setting.text().length() > MAX_TEXT) {
      throw setting.invalid("MEFFGate takes at most " + MAX_TEXT + " characters");
    }
    return FixSettings.value(setting);
  }
}
