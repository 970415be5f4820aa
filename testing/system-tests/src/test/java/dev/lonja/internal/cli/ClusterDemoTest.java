package dev.lonja.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.ByteArrayOutputStream;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Isolated;

@Isolated("the nodes have the default silence, which other work could exceed")
class ClusterDemoTest {
  @Test
  void itShowsThreeNodesWithLiveBooksAndLeavesNothingBehind() {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    Stop stop = Stop.byRequest();
    Terminal terminal = new Terminal(out, err, false, stop);
    CompletableFuture<Integer> demo =
        CompletableFuture.supplyAsync(
            () -> Cli.run(terminal, "demo", "--nodes", "3", "--port", "0"),
            task -> new Thread(task).start());
    try {
      await()
          .atMost(Duration.ofMinutes(2))
          .failFast(demo::isDone)
          .untilAsserted(
              () ->
                  assertThat(out.toString(UTF_8))
                      .containsPattern("node-3 .* UP +yes")
                      .containsPattern("XMRV:FIBX.* LIVE +meff"));
    } finally {
      stop.request();
      demo.join();
    }
    Run run = new Run(demo.join(), out.toString(UTF_8), err.toString(UTF_8));

    assertThat(run.exitCode()).as(run.err()).isZero();
    String console = found("open the console at (http://127\\.0\\.0\\.1:\\d+)", run.err()).get(0);
    assertThat(run.out()).containsPattern("node-1: kill -9 \\d+ +" + console);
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
