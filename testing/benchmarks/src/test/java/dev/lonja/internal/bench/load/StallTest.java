package dev.lonja.internal.bench.load;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class StallTest {
  private static final long STALL_MS = 400;

  @TempDir Path folder;

  @ParameterizedTest
  @EnumSource(names = {"INTRA", "MEXFIX"})
  void theLatencyMetricShowsABookThatWaitedInItsSocket(Protocol protocol) throws Exception {
    try (FedServer fed = new FedServer(folder, List.of(protocol))) {
      fed.ask(
          core -> {
            try {
              fed.send(LoadMarket::nextBook);
              Thread.sleep(STALL_MS);
              return true;
            } catch (IOException | InterruptedException e) {
              throw new IllegalStateException(e);
            }
          });

      await()
          .atMost(Duration.ofSeconds(30))
          .until(() -> longestLatencySeconds(fed) >= STALL_MS / 1000.0);
    }
  }

  private static double longestLatencySeconds(FedServer fed) throws IOException {
    URI metrics = URI.create(fed.server.web().url()).resolve("/metrics");
    try (InputStream in = metrics.toURL().openStream()) {
      return new String(in.readAllBytes(), UTF_8)
          .lines()
          .filter(line -> line.startsWith("lonja_feed_latency_seconds_max"))
          .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(' '))))
          .max()
          .orElse(0);
    }
  }
}
