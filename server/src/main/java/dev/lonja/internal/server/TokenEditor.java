package dev.lonja.internal.server;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigException;
import com.typesafe.config.ConfigResolveOptions;
import com.typesafe.config.ConfigUtil;
import com.typesafe.config.parser.ConfigDocument;
import com.typesafe.config.parser.ConfigDocumentFactory;
import dev.lonja.internal.settings.SettingsException;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * Adds, replaces or revokes one token in a configuration file, and keeps the rest of the file as it
 * was written. Each change is read back with the file's includes before it is saved. A refusal is a
 * {@link SettingsException}, and has changed nothing.
 */
public final class TokenEditor {
  private static final String TOKENS = "lonja.access.tokens";
  private static final String BYTE_ORDER_MARK = "\ufeff";

  private final Path file;
  private final String name;
  private final String key;
  private final Charset charset;
  private final String mark;
  private final String text;

  public TokenEditor(Path file, String name) throws IOException {
    this.file = file;
    this.name = name;
    key = keyOf(name);
    if (!Files.isRegularFile(file)) {
      throw refusal("there is no such file: name the server's configuration");
    }
    Config whole = ConfigFile.written(file);
    if (!whole.isEmpty() && !whole.root().containsKey("lonja")) {
      throw refusal("it has no lonja block: name the server's configuration");
    }
    byte[] bytes = Files.readAllBytes(file);
    charset = Arrays.equals(new String(bytes, UTF_8).getBytes(UTF_8), bytes) ? UTF_8 : ISO_8859_1;
    String saved = new String(bytes, charset);
    mark = saved.startsWith(BYTE_ORDER_MARK) ? BYTE_ORDER_MARK : "";
    text = saved.substring(mark.length());
    if (text.indexOf(0) >= 0) {
      throw refusal("it is in UTF-16: save it as UTF-8, or change it by hand");
    }
  }

  /** A token's line in a configuration. The fields' values are HOCON. */
  public static String entry(String name, Map<String, String> fields) {
    return fields.entrySet().stream()
        .map(field -> field.getKey() + " = " + field.getValue())
        .collect(Collectors.joining(", ", keyOf(name) + " { ", " }"));
  }

  /** A second entry of one name would merge with the first, and might inherit its rights. */
  public void add(Map<String, String> fields) throws IOException {
    if (has(text, key)) {
      throw refusal("it has a token named " + name + ": use --replace, or another name");
    }
    String addition = lineAfter(text, entry(name, fields));
    if (!has(text + addition, key)) {
      throw cannotChange();
    }
    Files.writeString(file, addition, charset, StandardOpenOption.APPEND);
  }

  /** Sets these fields of an existing token, and keeps its other fields. */
  public void replace(Map<String, String> fields) throws IOException {
    ConfigDocument document = documentWithToken();
    for (Map.Entry<String, String> field : fields.entrySet()) {
      document = document.withValueText(key + "." + field.getKey(), field.getValue());
    }
    String changed = document.render();
    Config wanted = read(entry(name, fields)).getConfig(key);
    Config found = read(changed).getConfig(key);
    if (!fields.keySet().stream().allMatch(f -> wanted.getValue(f).equals(found.getValue(f)))) {
      throw cannotChange();
    }
    save(changed);
  }

  /** The {@code tokens} block stays, so the file alone keeps a server closed. */
  public void revoke() throws IOException {
    String changed = documentWithToken().withoutPath(key).render();
    if (has(changed, key)) {
      throw cannotChange();
    }
    save(has(changed, TOKENS) ? changed : changed + lineAfter(changed, TOKENS + " {}"));
  }

  private ConfigDocument documentWithToken() {
    if (!has(text, key)) {
      throw refusal("it has no token named " + name);
    }
    ConfigDocument document = ConfigDocumentFactory.parseString(text);
    if (!document.hasPath(key)) {
      throw cannotChange();
    }
    return document;
  }

  private boolean has(String content, String path) {
    try {
      return read(content).hasPath(path);
    } catch (ConfigException e) {
      throw cannotChange();
    }
  }

  /** The variables that hold the server's passwords need not be set where tokens are made. */
  private Config read(String content) {
    try {
      return ConfigIncludes.parse(file, content)
          .toConfig()
          .resolve(ConfigResolveOptions.defaults().setAllowUnresolved(true));
    } catch (ConfigException e) {
      throw cannotChange();
    }
  }

  /** The file is replaced whole or not at all, and keeps its owner and its permissions. */
  private void save(String content) throws IOException {
    Path real = file.toRealPath();
    Path draft = real.resolveSibling(real.getFileName() + "." + ProcessHandle.current().pid());
    Files.copy(real, draft, StandardCopyOption.COPY_ATTRIBUTES);
    try {
      Files.writeString(
          draft,
          mark + content,
          charset,
          StandardOpenOption.TRUNCATE_EXISTING,
          StandardOpenOption.SYNC);
      Files.move(draft, real, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(draft);
    }
  }

  private static String keyOf(String name) {
    return TOKENS + "." + ConfigUtil.joinPath(name);
  }

  private static String lineAfter(String before, String line) {
    String newline = before.contains("\r\n") ? "\r\n" : "\n";
    return (before.isEmpty() || before.endsWith("\n") ? "" : newline) + line + newline;
  }

  private SettingsException cannotChange() {
    return refusal(
        "the token %s cannot be changed here: if an included file holds it, name that file;"
                .formatted(name)
            + " otherwise change it by hand");
  }

  private SettingsException refusal(String problem) {
    return ConfigFile.fault(file.toString(), problem);
  }
}
