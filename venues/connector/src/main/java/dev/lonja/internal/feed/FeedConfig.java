package dev.lonja.internal.feed;

import dev.lonja.internal.connector.Connector;
import dev.lonja.internal.connector.FeedIdentity;
import dev.lonja.internal.connector.Venue;
import dev.lonja.internal.model.Spelling;
import dev.lonja.internal.settings.Secret;
import dev.lonja.internal.settings.Setting;
import dev.lonja.internal.settings.Settings;
import java.time.Duration;
import java.time.ZoneId;
import java.util.List;
import java.util.Locale;

/**
 * One block of {@code lonja.feeds}, read and checked.
 *
 * @param priority among the live sources of an instrument, the lowest wins
 * @param dataSilence zero if off
 * @param secrets what must be masked in anything that the venue sends back
 */
public record FeedConfig(
    FeedIdentity identity,
    String type,
    int priority,
    TradingCalendar calendar,
    Duration dataSilence,
    LatenessLimits lateness,
    List<Secret> secrets,
    Connector.Factory connector) {

  private static final int DEFAULT_PRIORITY = 100;

  /** Reads every feed of a {@code feeds} block, in the file's order. */
  public static List<FeedConfig> readAll(Settings feeds, List<Venue> venues) {
    return feeds.keys().stream().map(name -> read(name, feeds.block(name), venues)).toList();
  }

  public static FeedConfig read(String name, Settings settings, List<Venue> venues) {
    if (!name.matches("[A-Za-z0-9][\\w-]{0,63}")) {
      throw settings.invalid("name a feed with up to 64 letters, digits, hyphens and underscores");
    }
    Venue venue = venue(settings.required("type", "meffgate"), venues);
    String market = market(settings.required("market", "XMRV"));
    ZoneId zone = settings.optional("time-zone").map(Setting::zone).orElse(venue.zone());
    FeedIdentity identity = new FeedIdentity(name, market, zone);
    int priority =
        settings.optional("priority").map(s -> s.integer(0, 1_000_000)).orElse(DEFAULT_PRIORITY);
    TradingCalendar calendar =
        settings
            .optionalBlock("calendar")
            .map(block -> TradingCalendar.read(block, zone))
            .orElse(TradingCalendar.ALWAYS_OPEN);
    Duration dataSilence =
        settings
            .optional("data-silence")
            .filter(s -> !s.text().equalsIgnoreCase("off"))
            .map(Setting::duration)
            .orElse(Duration.ZERO);
    LatenessLimits lateness = LatenessLimits.read(settings.block("lateness"));
    Connector.Factory connector = venue.configure(identity, settings);
    settings.refuseUnknownKeys();
    return new FeedConfig(
        identity,
        venue.type(),
        priority,
        calendar,
        dataSilence,
        lateness,
        settings.secrets(),
        connector);
  }

  public String name() {
    return identity.name();
  }

  public String market() {
    return identity.market();
  }

  public FeedConfig with(TradingCalendar other) {
    return new FeedConfig(
        identity, type, priority, other, dataSilence, lateness, secrets, connector);
  }

  /** The text with this feed's secrets masked. */
  public String mask(String text) {
    return Secret.maskAll(secrets, text);
  }

  private static Venue venue(Setting type, List<Venue> venues) {
    List<String> types = venues.stream().map(Venue::type).toList();
    int index = types.indexOf(type.text().toLowerCase(Locale.ROOT));
    if (index < 0) {
      String guess =
          Spelling.nearest(type.text(), types).map(t -> "; did you mean " + t + "?").orElse("");
      throw type.invalid("'" + type.text() + "' is not one of " + String.join(", ", types) + guess);
    }
    return venues.get(index);
  }

  private static String market(Setting market) {
    if (!market.text().matches("[A-Za-z0-9]{1,16}")) {
      throw market.invalid("'" + market.text() + "' is not a market code such as XEMD");
    }
    return market.text().toUpperCase(Locale.ROOT);
  }
}
