package dev.lonja.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.typesafe.config.ConfigUtil;
import dev.lonja.internal.connector.Venue;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(description = "Write a commented configuration to fill in. It never overwrites a file.")
final class InitCommand implements Subcommand {
  @Parameters(
      paramLabel = "FILE",
      arity = "0..1",
      description = "The file to write, or - for standard output (default: lonja.conf).")
  Path file = Path.of("lonja.conf");

  @Option(
      names = "--venue",
      paramLabel = "TYPE",
      split = ",",
      description = "The types of feed to begin with (default: intra,mexfix,meffgate).")
  List<String> types = List.of("intra", "mexfix", "meffgate");

  @Option(
      names = "--data-dir",
      paramLabel = "DIR",
      description = "Where the server will keep its state (default: data, beside the file).")
  String dataDir = "data";

  @Override
  public void run(Terminal terminal) throws IOException {
    if (dataDir.isBlank()) {
      throw Failure.usage("--data-dir is empty");
    }
    String text =
        resource(InitCommand.class, "lonja.conf")
                .replace("DATA_DIR", ConfigUtil.quoteString(dataDir))
            + feeds();
    if (file.toString().equals("-")) {
      terminal.print(text.lines().toList());
      return;
    }
    try {
      Files.writeString(file, text, StandardOpenOption.CREATE_NEW);
    } catch (FileAlreadyExistsException e) {
      throw Failure.usage(file + " exists, and is left as it is: name another file");
    }
    terminal.tell("Wrote " + file + ". Fill in what the exchange gave you, then run:");
    terminal.tell("  lonja check --config " + file + " --connect");
  }

  /** Each venue brings its own block, as the resource {@code TYPE.conf} beside its class. */
  private String feeds() throws IOException {
    Map<String, Class<?>> owners = new LinkedHashMap<>();
    for (Venue venue : Venue.installed()) {
      if (venue.getClass().getResource(venue.type() + ".conf") != null) {
        owners.put(venue.type(), venue.getClass());
      }
    }
    List<String> known = List.copyOf(owners.keySet());
    StringBuilder text = new StringBuilder();
    for (String type :
        types.stream()
            .map(word -> known.get(Arguments.indexOf("--venue", word, known)))
            .distinct()
            .toList()) {
      text.append('\n').append(resource(requireNonNull(owners.get(type)), type + ".conf"));
    }
    return text.toString();
  }

  private static String resource(Class<?> owner, String name) throws IOException {
    try (InputStream in = requireNonNull(owner.getResourceAsStream(name))) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }
}
