package dev.lonja.internal.cli;

import com.typesafe.config.ConfigUtil;
import dev.lonja.internal.access.Tokens;
import dev.lonja.internal.server.TokenEditor;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description =
        "Make, replace or revoke an access token. It is given once, and only its hash is stored.")
final class TokenCommand implements Subcommand {
  private static final String RELOAD = " It takes effect at the server's next reload.";

  @Parameters(paramLabel = "NAME", description = "Who it is for, as the log will name them.")
  String name = "";

  @Option(
      names = "--market",
      paramLabel = "MIC",
      split = ",",
      description = "The markets that it may see (default: all).")
  List<String> markets = List.of();

  @Option(names = "--operate", description = "Let it operate feeds.")
  boolean operate;

  @Option(
      names = {"-c", "--config", "--add-to"},
      paramLabel = "FILE",
      description = "Change this configuration, instead of showing the entry.")
  @Nullable Path file;

  @Option(
      names = {"-o", "--output"},
      paramLabel = "FILE",
      description = "Write the token to a new file that only you can read, instead of printing it.")
  @Nullable Path output;

  @Option(
      names = "--replace",
      description = "Give NAME a new token in place of its old one. Rights not given here stay.")
  boolean replace;

  @Option(names = "--revoke", description = "Remove NAME's token from the configuration.")
  boolean revoke;

  @Override
  public void run(Terminal terminal) throws IOException {
    if (!name.matches(Tokens.NAME_PATTERN)) {
      throw Failure.usage("a token's name is " + Tokens.NAME_RULE);
    }
    if (revoke && (replace || operate || output != null || !markets.isEmpty())) {
      throw Failure.usage("--revoke takes only a name and --config");
    }
    if (file == null && (revoke || replace)) {
      throw Failure.usage("name the configuration that holds the token, with --config FILE");
    }
    if (file != null && revoke) {
      new TokenEditor(file, name).revoke();
      terminal.tell("Revoked " + name + " in " + file + "." + RELOAD);
      return;
    }
    String token = Tokens.create();
    if (output == null) {
      configure(token, terminal);
      terminal.print(token);
    } else {
      configureAndWrite(token, output, terminal);
    }
  }

  /** The token is on disk before the configuration changes, and has its name only afterwards. */
  private void configureAndWrite(String token, Path target, Terminal terminal) throws IOException {
    Path folder = target.toAbsolutePath().resolveSibling("");
    if (!Files.isDirectory(folder)) {
      throw Failure.usage("there is no folder " + folder);
    }
    if (Files.exists(target) && !(replace && holdsOnlyAToken(target))) {
      throw Failure.usage(
          target + " exists, and is left as it is: only --replace overwrites a token's file");
    }
    // A temporary file is made readable by its owner alone.
    Path draft = Files.createTempFile(folder, ".token", "");
    try {
      Files.writeString(draft, token + "\n");
      configure(token, terminal);
      Files.move(draft, target, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(draft);
    }
    terminal.tell("Wrote the token to " + target + ".");
  }

  private void configure(String token, Terminal terminal) throws IOException {
    Map<String, String> fields = fields(token);
    if (file == null) {
      terminal.tell("Add this line to the server's configuration:");
      terminal.tell(TokenEditor.entry(name, fields));
    } else if (replace) {
      new TokenEditor(file, name).replace(fields);
      terminal.tell("Replaced " + name + " in " + file + "." + RELOAD);
    } else {
      new TokenEditor(file, name).add(fields);
      terminal.tell("Added " + name + " to " + file + "." + RELOAD);
    }
  }

  private Map<String, String> fields(String token) {
    List<String> mics = Arguments.markets(markets);
    for (String mic : mics) {
      if (!mic.matches(Tokens.MARKET_PATTERN)) {
        throw Failure.usage("--market '" + mic + "' is not a MIC such as XEMD");
      }
    }
    Map<String, String> fields = new LinkedHashMap<>();
    fields.put("hash", ConfigUtil.quoteString(Tokens.hash(token)));
    if (!mics.isEmpty()) {
      fields.put("markets", mics.toString());
    }
    if (operate) {
      fields.put("operate", "true");
    }
    return fields;
  }

  /** An empty file counts, as a shell's redirection may have emptied it. */
  private static boolean holdsOnlyAToken(Path file) throws IOException {
    return Files.isRegularFile(file) && TokenFile.read(file).matches("(lonja_[\\w-]+)?");
  }
}
