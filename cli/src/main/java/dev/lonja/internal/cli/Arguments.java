package dev.lonja.internal.cli;

import com.google.protobuf.ProtocolMessageEnum;
import dev.lonja.internal.bars.BarMaker;
import dev.lonja.internal.json.Fields;
import dev.lonja.internal.model.Spelling;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collection;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.TimeUnit;

/** Checks of arguments that several commands share. Each refusal is exit code 2. */
final class Arguments {
  private Arguments() {}

  static int within(String option, long value, int min, int max) {
    if (value < min || value > max) {
      throw Failure.usage(option + " must be from " + min + " to " + max + ", not " + value);
    }
    return (int) value;
  }

  /** A value of an enumeration of the API, named without its prefix and in any letter case. */
  static <E extends Enum<E> & ProtocolMessageEnum> E choice(
      String what, String word, Class<E> type) {
    List<E> values =
        Arrays.stream(type.getEnumConstants())
            .filter(value -> !value.name().equals("UNRECOGNIZED") && value.getNumber() > 0)
            .toList();
    List<String> names =
        values.stream().map(value -> spelled(Fields.name(value.getValueDescriptor()))).toList();
    return values.get(indexOf(what, word, names));
  }

  /** The values that the words name, in any letter case; all of them if there are no words. */
  static <E extends Enum<E>> Set<E> someOrAll(String what, List<String> words, Class<E> type) {
    List<E> values = List.of(type.getEnumConstants());
    List<String> names = values.stream().map(value -> spelled(value.name())).toList();
    Set<E> chosen = words.isEmpty() ? EnumSet.allOf(type) : EnumSet.noneOf(type);
    words.forEach(word -> chosen.add(values.get(indexOf(what, word, names))));
    return chosen;
  }

  static int indexOf(String what, String word, List<String> names) {
    int index = names.indexOf(spelled(word));
    if (index < 0) {
      throw Failure.usage(
          "%s '%s' is not one of %s%s"
              .formatted(what, word, String.join(", ", names), didYouMean(word, names)));
    }
    return index;
  }

  static String didYouMean(String word, Iterable<String> candidates) {
    return Spelling.nearest(word, candidates).map(n -> "; did you mean " + n + "?").orElse("");
  }

  static <E extends Enum<E> & ProtocolMessageEnum> List<E> choices(
      String what, List<String> words, Class<E> type) {
    return words.stream().map(word -> choice(what, word, type)).toList();
  }

  /** A length of time such as {@code 250ms} or {@code 5m}, in milliseconds. */
  static int millis(String option, String length) {
    long millis = millisOrZero(length);
    if (millis < 1 || millis > Integer.MAX_VALUE) {
      throw Failure.usage(
          option + " '" + length + "' is not a length from 1ms to 24d, such as 100ms, 5s or 1h");
    }
    return (int) millis;
  }

  /** The same for a bar. */
  static int barMillis(String option, String length) {
    long millis = millisOrZero(length);
    if (!BarMaker.isInterval(TimeUnit.MILLISECONDS.toNanos(millis))) {
      throw Failure.usage(
          option
              + " '"
              + length
              + "' is not a length that divides a day, such as 5s, 1m, 4h or 1d");
    }
    return (int) millis;
  }

  private static long millisOrZero(String length) {
    return Moments.length(length).map(Duration::toMillis).orElse(0L);
  }

  static void requireFeeds(List<String> names, Collection<String> feeds) {
    for (String name : names) {
      if (!feeds.contains(name)) {
        throw Failure.usage(
            "there is no feed '" + name + "': name one of " + String.join(", ", feeds));
      }
    }
  }

  static Path readable(Path file) {
    if (!Files.isReadable(file) || Files.isDirectory(file)) {
      throw Failure.usage("there is no readable file " + file);
    }
    return file;
  }

  static List<String> markets(List<String> words) {
    return words.stream().map(word -> word.strip().toUpperCase(Locale.ROOT)).toList();
  }

  private static String spelled(String name) {
    return name.strip().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
