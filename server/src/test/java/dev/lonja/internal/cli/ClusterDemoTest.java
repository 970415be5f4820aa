package dev.lonja.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Isolated;

@Isolated("the nodes have the default silence, which other work could exceed")
class ClusterDemoTest {
  @Test
  void itShowsThreeNodesWithLiveBooksAndLeavesNothingBehind() {
    Run run = Run.of("demo", "--nodes", "3", "--seconds", "1", "--port", "0");

    assertThat(run.exitCode()).as(run.err()).isZero();
    String console = found("open the console at (http://127\\.0\\.0\\.1:\\d+)", run.err()).get(0);
    assertThat(run.out())
        .containsPattern("node-1: kill -9 \\d+ +" + console)
        .containsPattern("node-3 .* UP +yes")
        .containsPattern("XMRV:FIBX.* LIVE +meff");
    assertThat(found("kill -9 (\\d+)", run.out()))
        .hasSize(3)
        .allSatisfy(pid -> assertThat(ProcessHandle.of(Long.parseLong(pid))).isEmpty());
    assertThat(Path.of(found("logs are under (.*)", run.err()).get(0))).doesNotExist();
  }

  private static List<String> found(String regex, String text) {
    return Pattern.compile(regex)
        .matcher(text)
        .results()
        .map(match -> match.group(1))
        .distinct()
        .toList();
  }
}
