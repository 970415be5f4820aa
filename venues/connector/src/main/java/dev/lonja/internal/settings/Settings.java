package dev.lonja.internal.settings;

import static java.util.Objects.requireNonNull;

import com.typesafe.config.ConfigObject;
import com.typesafe.config.ConfigOrigin;
import com.typesafe.config.ConfigValue;
import com.typesafe.config.ConfigValueFactory;
import com.typesafe.config.ConfigValueType;
import dev.lonja.internal.model.Spelling;
import dev.lonja.internal.model.Text;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * One block of the configuration. It remembers which keys were asked for, so that {@link
 * #refuseUnknownKeys} can refuse the rest: ask for every key that you know, needed or not.
 */
public final class Settings {
  private final String prefix;
  private final ConfigObject block;
  private final Path folder;
  private final Set<String> known = new LinkedHashSet<>();
  private final Map<String, Settings> children = new LinkedHashMap<>();
  private final Map<String, Secret> secrets = new LinkedHashMap<>();
  private final Map<String, Setting> values = new LinkedHashMap<>();

  private Settings(String prefix, ConfigObject block, Path folder) {
    this.prefix = prefix;
    this.block = block;
    this.folder = folder;
  }

  /** The top of a resolved file, whose relative paths start at the folder. */
  public static Settings of(ConfigObject root, Path folder) {
    return new Settings("", root, folder);
  }

  /** Where relative paths start. */
  public Path folder() {
    return folder;
  }

  public Optional<Setting> optional(String key) {
    return lookUp(key)
        .map(value -> values.computeIfAbsent(key, k -> new Setting(prefix + k, value, folder)));
  }

  /** A key that must be there. The example is a value, as the user would write it. */
  public Setting required(String key, String example) {
    return optional(key).orElseThrow(() -> missing(key, "add " + key + " = " + example));
  }

  /** A secret given under the key, or in the file named by the key with {@code -file} added. */
  public Optional<Secret> optionalSecret(String key) {
    Optional<Setting> inline = optional(key);
    Optional<Setting> file = optional(key + "-file");
    if (inline.isPresent() && file.isPresent()) {
      throw file.get().invalid("give " + key + " or " + key + "-file, not both");
    }
    Optional<Secret> secret =
        inline.map(Setting::text).or(() -> file.map(Settings::firstLine)).map(Secret::new);
    secret.ifPresent(found -> secrets.put(key, found));
    return secret;
  }

  public Secret requiredSecret(String key) {
    String fix = "add %s or %s-file; if it names an environment variable, set that variable";
    return optionalSecret(key).orElseThrow(() -> missing(key, fix.formatted(key, key)));
  }

  public Optional<Settings> optionalBlock(String key) {
    return lookUp(key).map(value -> children.computeIfAbsent(key, k -> child(k, value)));
  }

  /** The block under the key; an empty one if there is none. */
  public Settings block(String key) {
    return optionalBlock(key)
        .orElseGet(() -> children.computeIfAbsent(key, k -> child(k, emptyBlock())));
  }

  /** The keys of a block whose keys the user chooses, in the file's order. */
  public List<String> keys() {
    Comparator<Map.Entry<String, ConfigValue>> byLine =
        Comparator.comparingInt(entry -> entry.getValue().origin().lineNumber());
    return block.entrySet().stream()
        .sorted(byLine.thenComparing(Map.Entry::getKey))
        .map(Map.Entry::getKey)
        .toList();
  }

  /** Every secret read from this block and those in it. */
  public List<Secret> secrets() {
    List<Secret> all = new ArrayList<>(secrets.values());
    children.values().forEach(child -> all.addAll(child.secrets()));
    return all;
  }

  /**
   * The block as it was read, with a star for each character of a secret, even of one in a file.
   */
  public ConfigObject blanked() {
    ConfigObject blanked = block;
    for (Map.Entry<String, Settings> child : children.entrySet()) {
      if (block.containsKey(child.getKey())) {
        blanked = blanked.withValue(child.getKey(), child.getValue().blanked());
      }
    }
    for (Map.Entry<String, Secret> secret : secrets.entrySet()) {
      String stars = "*".repeat(secret.getValue().reveal().length());
      blanked =
          blanked
              .withoutKey(secret.getKey() + "-file")
              .withValue(secret.getKey(), ConfigValueFactory.fromAnyRef(stars));
    }
    return blanked;
  }

  /** The full name of every key asked for in this block and those in it. */
  public List<String> knownKeys() {
    List<String> all = new ArrayList<>();
    known.forEach(key -> all.add(prefix + key));
    children.values().forEach(child -> all.addAll(child.knownKeys()));
    return all;
  }

  /** Throws for the first key, here or in a block within, that nobody has asked for. */
  public void refuseUnknownKeys() {
    for (String key : keys()) {
      if (!known.contains(key)) {
        throw unknown(key);
      }
    }
    children.values().forEach(Settings::refuseUnknownKeys);
  }

  /** An error about the block as a whole, to be thrown. */
  public SettingsException invalid(String problem) {
    String name = prefix.isEmpty() ? "" : prefix.substring(0, prefix.length() - 1) + ": ";
    return new SettingsException(Text.printable(placeOf(block.origin()) + ": " + name + problem));
  }

  /** {@code FILE:LINE}, or as much of that as is known. */
  public static String placeOf(ConfigOrigin origin) {
    String file =
        origin.filename() != null ? origin.filename() : origin.withLineNumber(-1).description();
    return origin.lineNumber() > 0 ? file + ":" + origin.lineNumber() : file;
  }

  ConfigValue valueOf(String key) {
    return requireNonNull(block.get(key));
  }

  boolean isSecret(String key) {
    return secrets.containsKey(key);
  }

  /** Empty unless the key has been read as a file. */
  String digestOfFile(String key) {
    Setting setting = values.get(key);
    return setting == null ? "" : setting.fileDigest;
  }

  private Optional<ConfigValue> lookUp(String key) {
    known.add(key);
    return Optional.ofNullable(block.get(key)).filter(v -> v.valueType() != ConfigValueType.NULL);
  }

  private ConfigObject emptyBlock() {
    return block.withOnlyKey("").withOrigin(block.origin());
  }

  private Settings child(String key, ConfigValue value) {
    if (value instanceof ConfigObject object) {
      return new Settings(prefix + key + ".", object, folder);
    }
    throw new Setting(prefix + key, value, folder).invalid("expected a block: " + key + " { ... }");
  }

  /** A key may be missing because it is misspelt: then the misspelling is the better message. */
  private SettingsException missing(String key, String fix) {
    List<String> strangers =
        keys().stream().filter(k -> !known.contains(k) && !isSibling(k, key)).toList();
    return Spelling.nearest(key, strangers)
        .map(this::unknown)
        .orElseGet(() -> invalid("the key " + key + " is missing: " + fix));
  }

  /** Keys such as sender-comp-id and sender-sub-id look alike, but differ by a whole word. */
  private static boolean isSibling(String a, String b) {
    List<String> left = List.of(a.split("-", -1));
    List<String> right = List.of(b.split("-", -1));
    for (int i = 0; left.size() > 1 && left.size() == right.size() && i < left.size(); i++) {
      if (Spelling.nearest(left.get(i), List.of(right.get(i))).isEmpty()) {
        return true;
      }
    }
    return false;
  }

  private SettingsException unknown(String key) {
    String fix =
        Spelling.nearest(key, known)
            .map(nearest -> "did you mean " + nearest + "?")
            .orElseGet(() -> "the keys here are " + String.join(", ", known));
    ConfigValue value = block.getOrDefault(key, block);
    return new Setting(prefix + key, value, folder).invalid("unknown key: " + fix);
  }

  private static String firstLine(Setting setting) {
    try {
      return Files.readString(setting.file())
          .replace("\ufeff", "")
          .lines()
          .findFirst()
          .filter(line -> !line.isBlank())
          .orElseThrow(() -> setting.invalid("the file's first line is empty"));
    } catch (IOException e) {
      throw setting.invalid("the file cannot be read as UTF-8 text");
    }
  }
}
