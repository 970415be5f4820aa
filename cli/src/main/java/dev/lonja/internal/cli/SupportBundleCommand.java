package dev.lonja.internal.cli;

import dev.lonja.internal.journal.Journal;
import dev.lonja.internal.journal.JournalConfig;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.server.ConfigFile;
import dev.lonja.internal.server.ServerConfig;
import dev.lonja.internal.server.Trail;
import dev.lonja.internal.settings.Settings;
import dev.lonja.internal.support.Bundle;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    description = {
      "Pack traffic, logs and configuration, without secrets, for a call with the exchange.",
      "It covers the last hour unless told otherwise, and works beside a running server."
    },
    footer = {"", Moments.HELP})
final class SupportBundleCommand implements Subcommand {
  private static final long USUAL_LENGTH_NS = 3600 * Times.SECOND;

  @Mixin ConfigOption config = new ConfigOption();
  @Mixin RangeOptions range = new RangeOptions();

  @Option(
      names = "--feed",
      paramLabel = "FEED",
      split = ",",
      description = "The feeds whose traffic to pack (default: all).")
  List<String> feeds = List.of();

  @Option(
      names = {"-o", "--output"},
      paramLabel = "FILE",
      description = "The zip file to write (default: lonja-support.zip). It is never overwritten.")
  Path output = Path.of("lonja-support.zip");

  /** The file is only asked where things are, so the passwords need not be at hand. */
  @Override
  public void run(Terminal terminal) throws IOException {
    RangeOptions.Range asked = range.read();
    long toNs = asked.toNs() == 0 ? Times.of(Instant.now()) : asked.toNs();
    long fromNs = asked.fromNs() == 0 ? toNs - USUAL_LENGTH_NS : asked.fromNs();
    if (fromNs >= toNs) {
      throw Failure.usage("the range is empty: --from must be before --to, and in the past");
    }
    Settings lonja = ConfigFile.load(config.file).block("lonja");
    Arguments.requireFeeds(feeds, lonja.block("feeds").keys());
    Path dataDir = ServerConfig.dataDirOf(lonja);
    if (!Files.isReadable(dataDir)) {
      throw Failure.runtime(
          dataDir + " cannot be read: run this where the server does, as its user");
    }
    List<Path> folders = new ArrayList<>(List.of(dataDir));
    folders.addAll(JournalConfig.read(lonja.block("journal")).archives());
    Bundle bundle = new Bundle(Journal.in(folders), dataDir, fromNs, toNs, this::isWanted);
    write(bundle, filesOf(lonja.block("feeds"), dataDir)).forEach(terminal::tell);
    terminal.tell("Wrote " + output + ": " + Files.size(output) + " bytes.");
  }

  private boolean isWanted(String feed) {
    return feeds.isEmpty() || feeds.contains(feed);
  }

  private Map<String, Path> filesOf(Settings all, Path dataDir) {
    Map<String, Path> files = new LinkedHashMap<>();
    files.put("configuration.txt", Trail.configuration(dataDir));
    for (String feed : all.keys().stream().filter(this::isWanted).toList()) {
      all.block(feed)
          .optional("instruments")
          .ifPresent(file -> files.put(feed + ".instruments.csv", file.path()));
    }
    return files;
  }

  private List<String> write(Bundle bundle, Map<String, Path> files) throws IOException {
    try {
      Files.createFile(output);
    } catch (FileAlreadyExistsException e) {
      throw Failure.usage(output + " exists, and is left as it is: give another --output");
    }
    try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(output))) {
      return bundle.write(out, Cli.version(), files);
    } catch (IOException | RuntimeException e) {
      Files.deleteIfExists(output);
      throw e;
    }
  }
}
