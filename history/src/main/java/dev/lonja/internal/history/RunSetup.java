package dev.lonja.internal.history;

import static java.util.Objects.requireNonNull;

import com.typesafe.config.ConfigException;
import com.typesafe.config.ConfigFactory;
import com.typesafe.config.ConfigList;
import com.typesafe.config.ConfigObject;
import com.typesafe.config.ConfigUtil;
import com.typesafe.config.ConfigValue;
import com.typesafe.config.ConfigValueType;
import dev.lonja.internal.connector.Venue;
import dev.lonja.internal.cross.CrossConfig;
import dev.lonja.internal.engine.EngineConfig;
import dev.lonja.internal.feed.FeedConfig;
import dev.lonja.internal.settings.Settings;
import dev.lonja.internal.settings.SettingsException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** What decides a run's events, beside its inputs. It is recorded as text, with no secret. */
public record RunSetup(List<FeedConfig> feeds, EngineConfig engine, CrossConfig cross) {
  private static final String CONFIGURATION = "lonja.conf";
  private static final String IN_CLUSTER = "cluster";
  private static final List<String> BLOCKS = List.of("feeds", "failover", "roots", "cross");

  /** The key of a feed that names a file whose content matters. */
  private static final String FILE_KEY = "instruments";

  /** The texts to record of a {@code lonja} block that has been read. */
  public static Map<String, String> describe(Settings lonja) {
    Map<String, String> texts = new TreeMap<>();
    ConfigObject blanked = lonja.blanked();
    for (String feed : lonja.block("feeds").keys()) {
      String path = ConfigUtil.joinPath("feeds", feed);
      blanked = blanked.toConfig().withoutPath(path + ".tls").root();
      String fileKey = path + "." + FILE_KEY;
      if (blanked.toConfig().hasPath(fileKey)) {
        Path file = lonja.folder().resolve(blanked.toConfig().getString(fileKey));
        texts.put(feed, Base64.getEncoder().encodeToString(read(file)));
      }
    }
    StringBuilder text = new StringBuilder();
    for (String block : BLOCKS) {
      if (blanked.get(block) instanceof ConfigObject value) {
        text.append(block).append(" = ").append(render(value)).append('\n');
      }
    }
    texts.put(CONFIGURATION, text.toString());
    if (blanked.get(IN_CLUSTER) instanceof ConfigObject) {
      texts.put("." + IN_CLUSTER, "");
    }
    return texts;
  }

  /**
   * Reads it back, with today's connectors.
   *
   * @param scratch a folder for the files that it names
   * @throws SettingsException if that cannot be done
   */
  static RunSetup of(Map<String, String> texts, List<Venue> venues, Path scratch) {
    if (texts.containsKey("." + IN_CLUSTER)) {
      throw new SettingsException(
          "a node of a cluster gets events from feeds that it does not run");
    }
    StringBuilder text = new StringBuilder(texts.getOrDefault(CONFIGURATION, ""));
    try {
      ConfigObject feeds = ConfigFactory.parseString(text.toString()).getObject("feeds");
      for (String feed : feeds.keySet()) {
        String path = ConfigUtil.joinPath("feeds", feed);
        String content = texts.get(feed);
        if (content != null) {
          Path file = Files.createTempFile(scratch, "instruments", ".csv");
          Files.write(file, Base64.getDecoder().decode(content));
          text.append(path + "." + FILE_KEY + " = " + ConfigUtil.quoteString(file + "") + "\n");
        }
        if (feeds.get(feed) instanceof ConfigObject block && block.containsKey("interface")) {
          // Nothing is joined, and this machine may lack the interface.
          text.append(path + ".interface = \"127.0.0.1\"\n");
        }
      }
      Settings lonja = Settings.of(ConfigFactory.parseString(text.toString()).root(), scratch);
      List<FeedConfig> read = FeedConfig.readAll(lonja.block("feeds"), venues);
      EngineConfig engine = EngineConfig.read(lonja, read);
      return new RunSetup(read, engine, CrossConfig.read(lonja, engine.zones()));
    } catch (IOException | ConfigException e) {
      throw new SettingsException("its configuration cannot be read: " + e.getMessage());
    }
  }

  /** The library's own rendering would lose the order of keys, and the zeros of {@code 001}. */
  private static String render(ConfigValue value) {
    if (value instanceof ConfigObject block) {
      return Settings.of(block, Path.of("")).keys().stream()
          .map(key -> ConfigUtil.quoteString(key) + " = " + render(requireNonNull(block.get(key))))
          .collect(Collectors.joining("\n", "{\n", "\n}"));
    }
    if (value instanceof ConfigList list) {
      return list.stream().map(RunSetup::render).collect(Collectors.joining(", ", "[", "]"));
    }
    return value.valueType() == ConfigValueType.NULL
        ? "null"
        : ConfigUtil.quoteString(value.atKey("v").getString("v"));
  }

  private static byte[] read(Path file) {
    try {
      return Files.readAllBytes(file);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
