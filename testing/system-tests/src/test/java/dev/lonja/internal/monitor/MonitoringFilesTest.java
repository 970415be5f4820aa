package dev.lonja.internal.monitor;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.lonja.internal.drill.Rig;
import dev.lonja.internal.simulator.SimulationOptions;
import dev.lonja.internal.tools.Program;
import dev.lonja.internal.tools.Tools;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Holds the rules, the dashboard and the manual to what a server with every venue exposes. */
class MonitoringFilesTest {
  private static final Set<String> KEYWORDS = Set.of("and", "or", "unless");
  private static final String GROUPING = "\\b(?:by|without|on|ignoring) \\(([^)]*)\\)";

  @TempDir static Path folder;
  private static String scrape;

  @BeforeAll
  static void scrapeAServerAtWork() throws IOException {
    try (Rig rig = Rig.start(new SimulationOptions(), "")) {
      rig.simulation().step(2000);
      await()
          .atMost(Rig.PATIENCE)
          .untilAsserted(
              () -> {
                try (InputStream in =
                    URI.create(rig.server().web().url() + "/metrics").toURL().openStream()) {
                  scrape = new String(in.readAllBytes(), UTF_8);
                }
                assertThat(scrape)
                    .containsPattern(
                        "line_packets_total\\{feed=\"mexder-intra\",line=\"b\".* [1-9]")
                    .containsPattern("latency_seconds_count\\{feed=\"meff\".* [1-9]")
                    .containsPattern("messages_total\\{feed=\"mexder-fix\".* [1-9]");
              });
    }
  }

  @Test
  void promtoolAcceptsTheRulesAndTheyPassTheirTests() throws IOException {
    assertThat(Program.run("promtool", "check", "rules", "monitoring/alerts.yml"))
        .contains("SUCCESS");
    assertThat(Program.run("promtool", "test", "rules", "monitoring/alerts.test.yml"))
        .contains("SUCCESS");
  }

  @Test
  void promtoolAcceptsOurMetricsAndTheDashboardsQueries() throws IOException {
    List<String> ours = scrape.lines().filter(line -> line.matches("(# \\w+ )?lonja_.*")).toList();
    Path metrics = Files.write(folder.resolve("metrics"), ours);
    Program.run(Tools.command("promtool", "check", "metrics").redirectInput(metrics.toFile()));

    StringBuilder rules = new StringBuilder("groups:\n- name: dashboard\n  rules:\n");
    int number = 0;
    for (String query : dashboardQueries()) {
      rules.append("  - record: q").append(number++).append("\n    expr: |\n      ");
      rules.append(query.replace("$__rate_interval", "1m")).append('\n');
    }
    Path file = Files.writeString(folder.resolve("rules.yml"), rules);
    Program.run("promtool", "check", "rules", file.toString());
  }

  @Test
  void theDashboardAndTheRulesNameOnlyMetricsAndLabelsThatExist() throws IOException {
    List<String> rules =
        all("(?s)expr: \\|?(.*?)\n +(?:for|labels):", read("monitoring/alerts.yml"));
    assertThat(rules).hasSameSizeAs(alerts());
    assertThat(dashboardQueries()).hasSizeGreaterThan(15);
    assertThat(Stream.concat(rules.stream(), dashboardQueries().stream()))
        .allSatisfy(query -> assertThat(strangersIn(query)).isEmpty());
    assertThat(
            strangersIn("sum by (fed) (rate(lonja_nothing[1m]) + lonja_feed_state{state=\"up\"})"))
        .containsExactlyInAnyOrder("lonja_nothing", "fed", "lonja_feed_state{state=\"up\"}");
  }

  @Test
  void everyAlertIsSeenToFireAndTheManualListsEveryAlertAndMetric() throws IOException {
    assertThat(all("alertname: (\\w+)\n +exp_alerts", read("monitoring/alerts.test.yml")))
        .containsAll(alerts());
    String manual = read("docs/monitoring.md");
    assertThat(all("`(Lonja[A-Z]\\w+)`", manual)).hasSameElementsAs(alerts());
    assertThat(all("`(lonja_\\w+)`", manual))
        .hasSameElementsAs(all("(?m)^# TYPE (lonja_\\w+)(?<!_max) ", scrape));
  }

  /** The metrics, labels and label values of a query that the scrape does not have. */
  private static List<String> strangersIn(String query) {
    Set<String> known = new HashSet<>(List.of("up", "job", "instance"));
    known.addAll(all("(?m)^(\\w+)", scrape));
    known.addAll(all("[{,](\\w+)=\"", scrape));

    String bare = query.replaceAll(GROUPING + "|\\{[^}]*}|\\[[^]]*]", "");
    List<String> names = new ArrayList<>(all("\\b([a-z_]\\w*)\\b(?! *\\()", bare));
    names.addAll(all("(\\w+)(?:=~?|![=~])\"", query));
    all(GROUPING, query).forEach(labels -> names.addAll(all("(\\w+)", labels)));
    names.removeIf(name -> known.contains(name) || KEYWORDS.contains(name));

    Matcher state = Pattern.compile("(\\w+)\\{[^}]*state(?:=~?|!=)\"([^\"]*)\"}").matcher(query);
    while (state.find()) {
      List<String> values = all("(?m)^" + state.group(1) + "\\{.*state=\"(\\w+)\"", scrape);
      if (!values.containsAll(all("(\\w+)", state.group(2)))) {
        names.add(state.group());
      }
    }
    return names;
  }

  private static List<String> dashboardQueries() throws IOException {
    List<String> queries = new ArrayList<>();
    try (JsonParser json = new JsonFactory().createParser(read("monitoring/grafana.json"))) {
      while (json.nextToken() != null) {
        if (json.hasToken(JsonToken.VALUE_STRING)) {
          if ("expr".equals(json.currentName())) {
            queries.add(json.getText());
          }
          queries.addAll(all("^label_values\\((\\w+),", json.getText()));
        }
      }
    }
    return queries;
  }

  private static List<String> alerts() throws IOException {
    return all("- alert: (\\w+)", read("monitoring/alerts.yml"));
  }

  private static List<String> all(String regex, String text) {
    return Pattern.compile(regex).matcher(text).results().map(match -> match.group(1)).toList();
  }

  private static String read(String path) throws IOException {
    return Files.readString(Tools.ROOT.resolve(path));
  }
}
