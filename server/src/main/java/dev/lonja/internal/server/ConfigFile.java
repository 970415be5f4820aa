package dev.lonja.internal.server;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigException;
import com.typesafe.config.ConfigObject;
import com.typesafe.config.ConfigOrigin;
import com.typesafe.config.ConfigValue;
import dev.lonja.internal.model.Text;
import dev.lonja.internal.settings.Settings;
import dev.lonja.internal.settings.SettingsException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Loads a HOCON file with its includes and substitutions. The parser's own messages quote the text
 * at fault, which may be a password, so each is replaced by one that only names the place.
 */
public final class ConfigFile {
  private static final Pattern VARIABLE =
      Pattern.compile("\\$\\{([A-Z][A-Z0-9_]*|lonja\\.[\\w.-]+)}");

  /** What the parser's message holds, and what to say instead. The first that fits is used. */
  private static final List<Map.Entry<String, String>> SYNTAX_FAULTS =
      List.of(
          Map.entry("string quote was still open", "a quoted value is never closed: add the \""),
          Map.entry("unescaped newline", "a quoted value is not closed on its line: add the \""),
          Map.entry("backslash", "in quotes, write a backslash twice"),
          Map.entry("Reserved character", "put this value in double quotes: it has punctuation"),
          Map.entry("unbalanced close brace", "there is a } too many"),
          Map.entry("end of file", "the file ends too soon: look for a missing }, ] or value"),
          Map.entry("':'", "put a value that holds a colon in double quotes, as in \"host:9801\""),
          Map.entry("may not be followed by token", "expected = or { after the key"),
          Map.entry("include", "write an include as: include \"other.conf\""));

  private ConfigFile() {}

  /** The top of the file, or a {@link SettingsException} that names the file, line and fix. */
  public static Settings load(Path file) {
    try {
      ConfigObject written = ConfigIncludes.parse(file);
      Path folder = file.toAbsolutePath().getParent();
      return Settings.of(
          placed(written.toConfig().resolve().root(), written), folder == null ? file : folder);
    } catch (ConfigException e) {
      throw fault(placeOf(e, file), problem(e));
    } catch (StackOverflowError e) {
      throw fault(file.toString(), "its blocks or substitutions are nested too deeply");
    }
  }

  /** The file's values, with substitutions not yet made. It fails as {@link #load} does. */
  static Config written(Path file) {
    try {
      return ConfigIncludes.parse(file).toConfig();
    } catch (ConfigException e) {
      throw fault(placeOf(e, file), problem(e));
    }
  }

  static SettingsException fault(String place, String problem) {
    return new SettingsException(Text.printable(place + ": " + problem));
  }

  /** Gives each value from the environment the place at which the file asks for it. */
  private static ConfigObject placed(ConfigObject resolved, ConfigObject written) {
    ConfigObject result = resolved;
    for (Map.Entry<String, ConfigValue> entry : resolved.entrySet()) {
      ConfigValue asked = asWritten(written, entry.getKey());
      ConfigValue value = entry.getValue();
      if (value instanceof ConfigObject block && asked instanceof ConfigObject askedBlock) {
        result = result.withValue(entry.getKey(), placed(block, askedBlock));
      } else if (value.origin().lineNumber() < 0) {
        result = result.withValue(entry.getKey(), value.withOrigin(asked.origin()));
      }
    }
    return result;
  }

  private static ConfigValue asWritten(ConfigObject written, String key) {
    try {
      ConfigValue value = written.get(key);
      return value == null ? written : value;
    } catch (ConfigException.NotResolved e) {
      return written;
    }
  }

  private static String placeOf(ConfigException e, Path file) {
    ConfigOrigin origin = e.origin();
    return origin == null ? file.toString() : Settings.placeOf(origin);
  }

  private static String problem(ConfigException e) {
    String message = String.valueOf(e.getMessage());
    if (e instanceof ConfigException.UnresolvedSubstitution) {
      Matcher variable = VARIABLE.matcher(message);
      return (variable.find() ? variable.group() : "the ${...} here")
          + " has no value: set that environment variable, or write ${?NAME} if it is optional";
    }
    if (e instanceof ConfigException.WrongType) {
      return "a list or a block is joined to other text here: put a comma or a line between them";
    }
    return SYNTAX_FAULTS.stream()
        .filter(fault -> message.contains(fault.getKey()))
        .map(Map.Entry::getValue)
        .findFirst()
        .map(fix -> "syntax error: " + fix)
        .orElse("syntax error: write key = value, with any punctuation in double quotes");
  }
}
