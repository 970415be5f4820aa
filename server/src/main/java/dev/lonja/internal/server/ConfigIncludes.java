package dev.lonja.internal.server;

import com.typesafe.config.ConfigFactory;
import com.typesafe.config.ConfigIncludeContext;
import com.typesafe.config.ConfigIncluder;
import com.typesafe.config.ConfigIncluderClasspath;
import com.typesafe.config.ConfigIncluderFile;
import com.typesafe.config.ConfigIncluderURL;
import com.typesafe.config.ConfigObject;
import com.typesafe.config.ConfigParseOptions;
import com.typesafe.config.ConfigSyntax;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import org.slf4j.LoggerFactory;

/** Parses one configuration file as people save it, and in the same way those that it includes. */
final class ConfigIncludes
    implements ConfigIncluder, ConfigIncluderFile, ConfigIncluderURL, ConfigIncluderClasspath {
  private static final int MAX_BYTES = 4 << 20;
  private static final int MAX_DEPTH = 16;

  private final Path file;
  private final int depth;

  private ConfigIncludes(Path file, int depth) {
    this.file = file;
    this.depth = depth;
  }

  /** The file's values, with substitutions not yet made. */
  static ConfigObject parse(Path file) {
    return new ConfigIncludes(file, 0).parse();
  }

  /** The same, as if the file held that text. */
  static ConfigObject parse(Path file, String text) {
    return new ConfigIncludes(file, 0).parseText(text);
  }

  @Override
  public ConfigIncluder withFallback(ConfigIncluder fallback) {
    return this;
  }

  @Override
  public ConfigObject include(ConfigIncludeContext context, String name) {
    Path named = file.resolveSibling(name);
    Path withExtension = file.resolveSibling(name + ".conf");
    Path included = !Files.exists(named) && Files.exists(withExtension) ? withExtension : named;
    if (depth == MAX_DEPTH) {
      throw refusal("its includes go round in a circle, through " + included);
    }
    if (!Files.exists(included) && context.parseOptions().getAllowMissing()) {
      LoggerFactory.getLogger("config")
          .warn("{} includes {}, which does not exist", file, included);
      return ConfigFactory.empty().root();
    }
    return new ConfigIncludes(included, depth + 1).parse();
  }

  @Override
  public ConfigObject includeFile(ConfigIncludeContext context, File name) {
    return include(context, name.getPath());
  }

  @Override
  public ConfigObject includeURL(ConfigIncludeContext context, URL url) {
    throw refusal("only files can be included, not a url(...)");
  }

  @Override
  public ConfigObject includeResources(ConfigIncludeContext context, String name) {
    throw refusal("only files can be included, not a classpath(...)");
  }

  private ConfigObject parse() {
    return parseText(decode(read()));
  }

  private ConfigObject parseText(String saved) {
    String text = saved.replace("\r\n", "\n").replace('\r', '\n');
    ConfigParseOptions options =
        ConfigParseOptions.defaults()
            .setSyntax(ConfigSyntax.CONF)
            .setOriginDescription(file.toString())
            .setIncluder(this);
    return ConfigFactory.parseString(text, options).root();
  }

  private byte[] read() {
    if (!Files.exists(file)) {
      throw refusal("there is no such file");
    }
    if (Files.isDirectory(file)) {
      throw refusal("this is a folder, not a file");
    }
    try (InputStream in = Files.newInputStream(file)) {
      byte[] bytes = in.readNBytes(MAX_BYTES + 1);
      if (bytes.length > MAX_BYTES) {
        throw refusal("a configuration file may hold at most 4 MiB");
      }
      return bytes;
    } catch (IOException e) {
      throw refusal("the file cannot be read: check its permissions");
    }
  }

  /** UTF-16 shows by its mark or its zero bytes; what is not UTF-8 either is Latin-1. */
  private static String decode(byte[] bytes) {
    if (bytes.length >= 2) {
      int mark = (bytes[0] & 0xff) << 8 | (bytes[1] & 0xff);
      if (mark == 0xfeff || mark == 0xfffe || bytes[0] == 0) {
        return new String(bytes, StandardCharsets.UTF_16);
      }
      if (bytes[1] == 0) {
        return new String(bytes, StandardCharsets.UTF_16LE);
      }
    }
    try {
      return StandardCharsets.UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
    } catch (CharacterCodingException e) {
      return new String(bytes, StandardCharsets.ISO_8859_1);
    }
  }

  private RuntimeException refusal(String problem) {
    return ConfigFile.fault(file.toString(), problem);
  }
}
