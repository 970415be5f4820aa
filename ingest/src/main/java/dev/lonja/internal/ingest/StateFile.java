package dev.lonja.internal.ingest;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.Reader;
import java.io.StringWriter;
import java.nio.channels.FileChannel;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.HashMap;
import java.util.Map;
import java.util.Properties;

/** A feed's state as a properties file with a {@code format} key, replaced whole or not at all. */
public final class StateFile implements StateStore {
  private static final String FORMAT_KEY = "format";
  private static final String FORMAT = "1";

  private final Path path;
  private volatile Map<String, String> current;

  private StateFile(Path path, Map<String, String> current) {
    this.path = path;
    this.current = current;
  }

  /** Reads the file if it exists. A damaged or newer one is refused, never taken for empty. */
  public static StateFile open(Path path) throws IOException {
    if (!Files.exists(path)) {
      return new StateFile(path, Map.of());
    }
    Properties properties = new Properties();
    try (Reader reader = Files.newBufferedReader(path)) {
      properties.load(reader);
    } catch (IllegalArgumentException | CharacterCodingException e) {
      properties.clear();
    }
    Map<String, String> state = new HashMap<>();
    properties.stringPropertyNames().forEach(key -> state.put(key, properties.getProperty(key)));
    String format = state.remove(FORMAT_KEY);
    if (format == null) {
      throw new IOException(
          path + " is damaged: restore it, or delete it to start the feed afresh");
    }
    if (!format.equals(FORMAT)) {
      throw new IOException(path + " has format " + format + ": it needs a newer Lonja");
    }
    return new StateFile(path, Map.copyOf(state));
  }

  @Override
  public Map<String, String> current() {
    return current;
  }

  @Override
  public synchronized void save(Map<String, String> state) throws IOException {
    current = Map.copyOf(state);
    Properties properties = new Properties();
    properties.putAll(state);
    properties.setProperty(FORMAT_KEY, FORMAT);
    StringWriter text = new StringWriter();
    properties.store(text, "Written by Lonja. Change it with 'lonja feed', not by hand.");
    Path folder = Files.createDirectories(path.toAbsolutePath().resolveSibling(""));
    Path draft = path.resolveSibling(path.getFileName() + ".new");
    Files.writeString(draft, text.toString(), UTF_8);
    force(draft);
    Files.move(draft, path, StandardCopyOption.ATOMIC_MOVE);
    force(folder);
  }

  private static void force(Path file) throws IOException {
    try (FileChannel channel = FileChannel.open(file, StandardOpenOption.READ)) {
      channel.force(true);
    }
  }
}
