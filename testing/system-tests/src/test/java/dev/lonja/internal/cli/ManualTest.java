package dev.lonja.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import picocli.CommandLine;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** Holds the manual to the command line, to the alerts, and to itself. */
class ManualTest {
  private static final Path ROOT = Path.of("../..");
  private static final Pattern BLOCK = Pattern.compile("(?ms)^```(\\w*)\n(.*?)^```");
  private static final Pattern SPAN = Pattern.compile("`(?:\\./)?lonja ([-a-z][^`]*)`");
  private static final Pattern COMMAND =
      Pattern.compile("(?m)(?:^|[|;&(] *)(?:\\w+=\\S+ +)*(?:\\./|\\S*bin/)?lonja +(.*)");
  private static final Pattern WORD = Pattern.compile("(?:'[^']*'|\"[^\"]*\"|[^\\s'\"])+");
  private static final Pattern LINK =
      Pattern.compile("]\\((?!\\w+:)([^)#\\s]*)(?:#([^)\\s]*))?\\)");

  @Test
  void everyCommandLineParses() throws IOException {
    List<String> faults = new ArrayList<>();
    int lines = 0;
    for (Path page : pages()) {
      for (MatchResult block : BLOCK.matcher(Files.readString(page)).results().toList()) {
        String script =
            block.group(1).matches("sh|bash") ? block.group(2).replace("\\\n", " ") : "";
        for (MatchResult command : COMMAND.matcher(script).results().toList()) {
          // A synopsis, with [optional] parts, is no command line: only its command must exist.
          String line = command.group(1);
          faultsOf(line.contains(" [") ? line.replaceAll(" .*", " --help") : line)
              .forEach(fault -> faults.add(page + ": " + fault.getMessage()));
          lines++;
        }
      }
      // In a sentence a command may lack arguments, or have N for one, but it must exist.
      for (MatchResult span : SPAN.matcher(prose(page)).results().toList()) {
        faultsOf(span.group(1)).stream()
            .filter(UnmatchedArgumentException.class::isInstance)
            .forEach(fault -> faults.add(page + ": " + span.group() + ": " + fault.getMessage()));
      }
    }
    assertThat(faults).isEmpty();
    assertThat(lines).isGreaterThan(20);
    assertThat(faultsOf("watch --dept 1 # a slip")).isNotEmpty();
  }

  @Test
  void everyRelativeLinkResolves() throws IOException {
    List<String> broken = new ArrayList<>();
    int links = 0;
    for (Path page : pages()) {
      for (MatchResult link : LINK.matcher(prose(page)).results().toList()) {
        Path target = link.group(1).isEmpty() ? page : page.resolveSibling(link.group(1));
        String anchor = link.group(2);
        if (!Files.exists(target) || (anchor != null && !anchors(target).contains(anchor))) {
          broken.add(page + ": " + link.group());
        }
        links++;
      }
    }
    assertThat(broken).isEmpty();
    assertThat(links).isGreaterThan(50);
  }

  @Test
  void theRunbookHasEveryAlertAndNoOther() throws IOException {
    assertThat(alertsIn("docs/runbook.md"))
        .isNotEmpty()
        .isEqualTo(alertsIn("monitoring/alerts.yml"));
  }

  private static Set<String> alertsIn(String file) throws IOException {
    Matcher names = Pattern.compile("Lonja[A-Z]\\w+").matcher(Files.readString(ROOT.resolve(file)));
    return names.results().map(MatchResult::group).collect(Collectors.toSet());
  }

  private static List<Exception> faultsOf(String arguments) {
    String[] words =
        WORD.matcher(arguments)
            .results()
            .map(MatchResult::group)
            .takeWhile(word -> !word.matches("(#|\\d?>|<|\\\\?\\||&|;).*"))
            .map(word -> word.replaceAll("['\"]", ""))
            .toArray(String[]::new);
    CommandLine line = Cli.whole();
    line.getSubcommands()
        .values()
        .forEach(each -> each.getCommandSpec().parser().collectErrors(true));
    try {
      List<Exception> faults = new ArrayList<>();
      for (var result = line.parseArgs(words); result != null; result = result.subcommand()) {
        faults.addAll(result.errors());
      }
      return faults;
    } catch (ParameterException e) {
      return List.of(e);
    }
  }

  /** As GitHub makes them of headings. */
  private static List<String> anchors(Path page) throws IOException {
    return prose(page)
        .lines()
        .filter(line -> line.startsWith("#"))
        .map(
            line ->
                line.replaceAll("^#+ |[^\\p{L}\\d _-]", "")
                    .replace(' ', '-')
                    .toLowerCase(Locale.ROOT))
        .toList();
  }

  private static String prose(Path page) throws IOException {
    return BLOCK.matcher(Files.readString(page)).replaceAll("");
  }

  private static List<Path> pages() throws IOException {
    try (Stream<Path> top = Files.list(ROOT);
        Stream<Path> docs = Files.walk(ROOT.resolve("docs"))) {
      return Stream.concat(top, docs).filter(file -> file.toString().endsWith(".md")).toList();
    }
  }
}
