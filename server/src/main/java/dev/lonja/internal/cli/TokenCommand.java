package dev.lonja.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.typesafe.config.ConfigException;
import com.typesafe.config.ConfigUtil;
import com.typesafe.config.parser.ConfigDocumentFactory;
import dev.lonja.internal.access.Tokens;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(description = "Make an access token. It is printed once, and only its hash is stored.")
final class TokenCommand implements Subcommand {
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
      names = "--add-to",
      paramLabel = "FILE",
      description = "Add its entry to this configuration, instead of showing the entry.")
  @Nullable Path file;

  @Override
  public void run(Terminal terminal) throws IOException {
    if (!name.matches(Tokens.NAME_PATTERN)) {
      throw Failure.usage("a token's name is " + Tokens.NAME_RULE);
    }
    String token = Tokens.create();
    String key = ConfigUtil.joinPath("lonja", "access", "tokens", name);
    String entry = key + " { " + fields(token) + " }";
    if (file == null) {
      terminal.tell("Add this line to the server's configuration:");
      terminal.tell(entry);
    } else {
      append(file, key, entry);
      terminal.tell("Added " + name + " to " + file + ".");
    }
    terminal.print(token);
  }

  private String fields(String token) {
    List<String> mics = Arguments.markets(markets);
    for (String mic : mics) {
      if (!mic.matches(Tokens.MARKET_PATTERN)) {
        throw Failure.usage("--market '" + mic + "' is not a MIC such as XEMD");
      }
    }
    return "hash = \""
        + Tokens.hash(token)
        + "\""
        + (mics.isEmpty() ? "" : ", markets = " + mics)
        + (operate ? ", operate = true" : "");
  }

  /** A second entry of one name would merge with the first, and might inherit its rights. */
  private void append(Path target, String key, String entry) throws IOException {
    String before = Files.exists(target) ? new String(Files.readAllBytes(target), UTF_8) : "";
    String newline = before.contains("\r\n") ? "\r\n" : "\n";
    String addition = (before.isEmpty() || before.endsWith("\n") ? "" : newline) + entry + newline;
    try {
      if (ConfigDocumentFactory.parseString(before).hasPath(key)) {
        throw Failure.usage(
            target + " has a token named " + name + ": remove it, or use another name");
      }
      ConfigDocumentFactory.parseString(before + addition);
    } catch (ConfigException e) {
      throw Failure.usage(
          "a line cannot be added to " + target + ": leave out --add-to, and add it by hand");
    }
    Files.writeString(target, addition, StandardOpenOption.CREATE, StandardOpenOption.APPEND);
  }
}
