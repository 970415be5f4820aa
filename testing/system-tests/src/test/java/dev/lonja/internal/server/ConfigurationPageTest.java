package dev.lonja.internal.server;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.access.Tokens;
import dev.lonja.internal.connector.Venue;
import dev.lonja.internal.settings.Settings;
import dev.lonja.internal.testkit.Certificates;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Holds {@code docs/configuration.md} to the keys that the code asks for. */
class ConfigurationPageTest {
  private static final Path DOCS = Path.of("../../docs");
  private static final Pattern CODE = Pattern.compile("`([^`]+)`");
  private static final Pattern LINK = Pattern.compile("]\\(([^)#]+)");

  /** Every block, so that the keys within are asked for. Each feed is named after its type. */
  private static final String EVERYTHING =
      """
      tls { certificate = "%s", key = "%s", trust = "%1$s" }
      feed { market = XEMD, calendar { hours = "8:00-9:00", half-days."2027-01-04" = "8:00-8:30" } }
      fix = ${feed} {
        endpoints = "a:1", username = u, password = p, tls = ${tls}
        sender-comp-id = a, sender-sub-id = b, target-comp-id = c, target-sub-id = d
      }
      lonja {
        access { tls = ${tls}, tokens.NAME.hash = "%s" }
        feeds.intra = ${feed} { type = intra, group = 19, lines = "127.0.0.1:1" }
        feeds.mexfix = ${fix} { type = mexfix }
        feeds.mexfix-2010 = ${fix} { type = mexfix-2010 }
        feeds.meffgate = ${fix} { type = meffgate, subscriptions.NAME {} }
        feeds.fix42 = ${fix} { type = fix42, symbols = [A] }
        roots.MIC.ROOT {}
        cross.ONE { spread."XEMD:A" = 1, currency = EUR, fx.EURMXN = 21 }
        cross.TWO.continuous = "XEMD:A"
        cluster { address = "a:1", nodes = ["a:1", "b:1", "c:1"], tls = ${tls} }
      }
      """;

  private static Set<String> asked;

  @BeforeAll
  static void readEverything(@TempDir Path folder) throws Exception {
    Certificates own = Certificates.create(folder, "localhost");
    String text = EVERYTHING.formatted(own.certificate(), own.key(), Tokens.hash("t"));
    Settings root = ConfigFile.load(Files.writeString(folder.resolve("lonja.conf"), text));
    ServerConfig.read(root);
    List<String> all =
        root.block("lonja").knownKeys().stream()
            .map(key -> key.substring("lonja.".length()).replaceAll("ONE|TWO", "NAME"))
            .map(key -> key.replace("XEMD:A", "ID").replace("EURMXN", "PAIR"))
            .map(key -> key.replace("2027-01-04", "DATE"))
            .toList();
    asked = new TreeSet<>(all);
    asked.removeIf(key -> all.stream().anyMatch(other -> other.startsWith(key + ".")));
  }

  @Test
  void thePageHasEveryKeyAndNoOther() throws IOException {
    assertThat(documented().keySet()).containsExactlyInAnyOrderElementsOf(asked);
  }

  @Test
  void aPageThatIsLinkedSpeaksOfTheKey() throws IOException {
    List<String> unspoken = new ArrayList<>();
    for (Map.Entry<String, String> row : documented().entrySet()) {
      String word = row.getKey().replaceAll("\\.[A-Z]+$|-file$", "").replaceAll(".*\\.", "");
      StringBuilder pages = new StringBuilder();
      for (MatchResult link : LINK.matcher(row.getValue()).results().toList()) {
        pages.append(Files.readString(DOCS.resolve(link.group(1))));
      }
      if (row.getValue().contains("` | [") && pages.indexOf(word) < 0) {
        unspoken.add(row.getKey());
      }
    }
    assertThat(unspoken).isEmpty();
  }

  @Test
  void everySecretMayComeFromAFile() {
    assertThat(asked)
        .filteredOn(key -> key.matches(".*(password|passphrase|secret)"))
        .hasSizeGreaterThan(10)
        .allMatch(key -> asked.contains(key + "-file"));
  }

  /** Each key in full, with its row. A heading names the block, and perhaps the types of feed. */
  private static Map<String, String> documented() throws IOException {
    String page = Files.readString(DOCS.resolve("configuration.md"));
    Map<String, String> rows = new TreeMap<>();
    List<String> prefixes = List.of();
    for (String line : page.substring(page.indexOf("## Keys")).lines().toList()) {
      if (line.startsWith("### ")) {
        prefixes = prefixesOf(codeIn(line));
      } else if (line.startsWith("| `")) {
        for (String key : codeIn(line.substring(0, line.indexOf(" |")))) {
          prefixes.forEach(prefix -> rows.put(prefix + key, line));
        }
      }
    }
    return rows;
  }

  private static List<String> prefixesOf(List<String> heading) {
    if (!heading.contains("feeds.NAME")) {
      return List.of(heading.isEmpty() ? "" : heading.get(0) + ".");
    }
    Stream<String> types =
        heading.size() > 1 ? heading.stream().skip(1) : Venue.installed().stream().map(Venue::type);
    return types.map(type -> "feeds." + type + ".").toList();
  }

  private static List<String> codeIn(String text) {
    return CODE.matcher(text).results().map(match -> match.group(1)).toList();
  }
}
