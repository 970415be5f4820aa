package dev.lonja.internal.settings;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.typesafe.config.ConfigList;
import com.typesafe.config.ConfigObject;
import com.typesafe.config.ConfigUtil;
import com.typesafe.config.ConfigValue;
import com.typesafe.config.ConfigValueType;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.DigestInputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Every value of a block that has been read, to be compared or shown. It holds no secret. */
public final class Inventory {
  /** The digest covers the value, and the content of a file that it names. */
  private record Item(String shown, String digest) {}

  private final Map<List<String>, Item> items = new LinkedHashMap<>();

  public Inventory(Settings settings) {
    add(List.of(), settings);
  }

  /** The paths, from the block, of the keys that were added, removed or changed since another. */
  public List<List<String>> changesSince(Inventory earlier) {
    return Stream.concat(items.keySet().stream(), earlier.items.keySet().stream())
        .distinct()
        .filter(path -> !Objects.equals(items.get(path), earlier.items.get(path)))
        .toList();
  }

  /** One line of HOCON for each key, with stars for the secrets. */
  public List<String> lines() {
    return items.entrySet().stream()
        .map(item -> ConfigUtil.joinPath(item.getKey()) + " = " + item.getValue().shown)
        .toList();
  }

  static String digestOf(Path file) throws IOException {
    MessageDigest digest = sha256();
    try (InputStream in = new DigestInputStream(Files.newInputStream(file), digest)) {
      in.transferTo(OutputStream.nullOutputStream());
    }
    return HexFormat.of().formatHex(digest.digest());
  }

  private void add(List<String> prefix, Settings settings) {
    for (String key : settings.keys()) {
      ConfigValue value = settings.valueOf(key);
      List<String> path = Stream.concat(prefix.stream(), Stream.of(key)).toList();
      if (value instanceof ConfigObject block && !block.isEmpty()) {
        add(path, settings.block(key));
      } else if (value.valueType() != ConfigValueType.NULL) {
        String text = render(value);
        byte[] whole = (text + settings.digestOfFile(key)).getBytes(UTF_8);
        String digest = HexFormat.of().formatHex(sha256().digest(whole));
        items.put(path, new Item(settings.isSecret(key) ? stars() : text, digest));
      }
    }
  }

  /** The library's own rendering would lose the zeros of {@code 001}. */
  private static String render(ConfigValue value) {
    if (value instanceof ConfigList list) {
      return list.stream().map(Inventory::render).collect(Collectors.joining(", ", "[", "]"));
    }
    return value instanceof ConfigObject || value.valueType() == ConfigValueType.NULL
        ? "{}"
        : ConfigUtil.quoteString(value.atKey("v").getString("v"));
  }

  private static String stars() {
    return ConfigUtil.quoteString(Secret.MASK);
  }

  private static MessageDigest sha256() {
    try {
      return MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every Java has SHA-256", e);
    }
  }
}
