package dev.lonja.internal.settings;

import com.typesafe.config.ConfigException;
import com.typesafe.config.ConfigList;
import com.typesafe.config.ConfigValue;
import com.typesafe.config.ConfigValueType;
import dev.lonja.internal.model.Text;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;

/** One value of the configuration. Each reading of it returns a value or says what is wrong. */
public final class Setting {
  private static final Duration LONGEST = Duration.ofDays(36_500);

  private final String key;
  private final ConfigValue value;
  private final Path folder;

  /** Taken before the file is first read, so that no later change of it goes unseen. */
  String fileDigest = "";

  Setting(String key, ConfigValue value, Path folder) {
    this.key = key;
    this.value = value;
    this.folder = folder;
  }

  /** Text that is not blank and has no control characters. {@code 001} keeps its zeros. */
  public String text() {
    if (value.valueType() == ConfigValueType.OBJECT || value.valueType() == ConfigValueType.LIST) {
      throw invalid("expected one value, not a list or a block");
    }
    String text = value.atKey("v").getString("v");
    if (text.isBlank()) {
      throw invalid("it is empty: give it a value, or remove the key");
    }
    if (text.chars().anyMatch(Character::isISOControl)) {
      throw invalid("it holds a control character: remove that");
    }
    return text;
  }

  /** The result of a parser, whose exception's message says what is wrong. */
  public <T> T as(Function<String, T> parser) {
    String text = text();
    try {
      return parser.apply(text);
    } catch (IllegalArgumentException | DateTimeException | ArithmeticException e) {
      throw invalid(String.valueOf(e.getMessage()));
    }
  }

  public int integer(int min, int max) {
    String text = text().strip();
    long number = text.matches("-?\\d{1,18}") ? Long.parseLong(text) : Long.MIN_VALUE;
    if (number < min || number > max) {
      throw invalid("'" + text + "' is not a whole number from " + min + " to " + max);
    }
    return (int) number;
  }

  public boolean flag() {
    return switch (text().toLowerCase(Locale.ROOT)) {
      case "true", "yes", "on" -> true;
      case "false", "no", "off" -> false;
      default -> throw invalid("'" + text() + "' is neither true nor false");
    };
  }

  /** A length of time of zero or more. A bare number but 0 is refused, as its unit is a guess. */
  public Duration duration() {
    String text = text().strip();
    try {
      Duration duration = value.atKey("v").getDuration("v");
      boolean hasUnit = duration.isZero() || Character.isLetter(text.charAt(text.length() - 1));
      if (hasUnit && !duration.isNegative() && duration.compareTo(LONGEST) <= 0) {
        return duration;
      }
    } catch (ConfigException | ArithmeticException e) {
      throw notADuration(text);
    }
    throw notADuration(text);
  }

  public Duration positiveDuration() {
    Duration duration = duration();
    if (duration.isZero()) {
      throw invalid("it must be longer than 0");
    }
    return duration;
  }

  /** A size in bytes, such as {@code 4MiB}. */
  public long bytes(long min, long max) {
    try {
      long bytes = value.atKey("v").getBytes("v");
      if (bytes < min || bytes > max) {
        throw invalid("it must be from " + min + " to " + max + " bytes");
      }
      return bytes;
    } catch (ConfigException | IllegalArgumentException e) {
      throw invalid("'" + text() + "' is not a size: write it as in 4MiB");
    }
  }

  /** One of an enumeration's names, in any letter case and with hyphens for underscores. */
  public <E extends Enum<E>> E choice(Class<E> type) {
    List<E> constants = Arrays.asList(type.getEnumConstants());
    List<String> names = constants.stream().map(c -> spelled(c.name())).toList();
    int index = names.indexOf(spelled(text()));
    if (index < 0) {
      throw invalid("'" + text() + "' is not one of " + String.join(", ", names));
    }
    return constants.get(index);
  }

  public Endpoint endpoint() {
    return as(Endpoint::parse);
  }

  public ZoneId zone() {
    if (!ZoneId.getAvailableZoneIds().contains(text())) {
      throw invalid("'" + text() + "' is not a time zone: write it as in \"Europe/Madrid\"");
    }
    return ZoneId.of(text());
  }

  /** A path. A relative one starts at the configuration file's folder. */
  public Path path() {
    return as(folder::resolve).normalize();
  }

  /** The path of a file that can be read. */
  public Path file() {
    Path path = path();
    if (!Files.isRegularFile(path) || !Files.isReadable(path)) {
      throw invalid("there is no readable file " + path);
    }
    try {
      fileDigest = fileDigest.isEmpty() ? Inventory.digestOf(path) : fileDigest;
    } catch (IOException e) {
      throw invalid("the file " + path + " cannot be read");
    }
    return path;
  }

  /** The items of a list, which may be empty. A single value counts as a list of one. */
  public List<Setting> items() {
    return value instanceof ConfigList list
        ? list.stream().map(item -> new Setting(key, item, folder)).toList()
        : List.of(this);
  }

  /** The items of a list that must not be empty. */
  public <T> List<T> list(Function<Setting, T> reading) {
    if (items().isEmpty()) {
      throw invalid("the list is empty: give at least one value");
    }
    return items().stream().map(reading).toList();
  }

  /** An error about this value, to be thrown. Say what is wrong and how to put it right. */
  public SettingsException invalid(String problem) {
    return new SettingsException(
        Text.printable(Settings.placeOf(value.origin()) + ": " + key + ": " + problem));
  }

  private SettingsException notADuration(String text) {
    return invalid("'" + text + "' is not a length of time: give a unit, as in 500ms, 30s or 2h");
  }

  private static String spelled(String name) {
    return name.strip().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
