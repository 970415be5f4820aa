package dev.lonja.internal.fix42;

import dev.lonja.internal.fix.FixProtocol.Numbering;
import dev.lonja.internal.fix.FixSettings;
import dev.lonja.internal.model.Levels;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.settings.Setting;
import dev.lonja.internal.settings.Settings;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;

/**
 * The keys of a {@code fix42} feed.
 *
 * @param depth 0 for the whole book
 * @param sizeScale decimal places in sizes
 */
record Fix42Settings(
    FixSettings fix,
    List<String> symbols,
    List<EntryType> entryTypes,
    int depth,
    int sizeScale,
    Numbering numbering) {
  private static final List<EntryType> USUAL_TYPES =
      Arrays.stream(EntryType.values()).filter(type -> type != EntryType.INDEX).toList();

  static Fix42Settings read(Settings feed) {
    return new Fix42Settings(
        FixSettings.read(feed, FixSettings.Credentials.OPTIONAL, Duration.ofSeconds(30)),
        distinct(feed.required("symbols", "[\"ABC\"]").list(FixSettings::value)),
        feed.optional("entry-types").map(Fix42Settings::entryTypes).orElse(USUAL_TYPES),
        feed.optional("depth").map(s -> s.integer(0, Levels.MAX_DEPTH)).orElse(0),
        feed.optional("size-scale").map(s -> s.integer(0, Prices.SCALE)).orElse(0),
        feed.optional("sequence-numbers")
            .map(s -> s.choice(Numbering.class))
            .orElse(Numbering.RESET_ON_LOGON));
  }

  private static List<EntryType> entryTypes(Setting list) {
    return distinct(list.list(item -> item.choice(EntryType.class)));
  }

  private static <T> List<T> distinct(List<T> items) {
    return items.stream().distinct().toList();
  }
}
