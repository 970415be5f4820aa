package dev.lonja.internal.cli;

import dev.lonja.client.LonjaClient;
import dev.lonja.client.Subscription;
import dev.lonja.internal.logging.Logging;
import dev.lonja.internal.output.Overview;
import dev.lonja.v1.SubscribeRequest;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(description = "Run simulated venues, a server and a live view of their books.")
final class DemoCommand implements Subcommand {
  private static final int GRPC_PORT = 7700;
  private static final int HTTP_PORT = 7780;
  private static final Duration LONGEST_START = Duration.ofSeconds(30);
  private static final Duration POLL = Duration.ofMillis(50);

  @Option(
      names = "--seconds",
      paramLabel = "N",
      description = "Stop after showing books for this long (default: at Ctrl-C).")
  @Nullable Integer seconds;

  @Option(
      names = "--port",
      paramLabel = "N",
      description = "The gRPC port (default: 7700, or a free one if that is taken).")
  @Nullable Integer port;

  @Option(
      names = "--nodes",
      paramLabel = "N",
      description = "Run a cluster of this many processes, from 3 to 9, for you to kill.")
  @Nullable Integer nodes;

  @Mixin MarketOptions market = new MarketOptions();

  private final Overview overview = new Overview();

  @Override
  public void run(Terminal terminal) throws IOException {
    int most = Integer.MAX_VALUE;
    Duration length =
        Duration.ofSeconds(
            seconds == null ? most : Arguments.within("--seconds", seconds, 1, most));
    terminal.stop().listen(ServeCommand.GRACE);
    Logging.quieten();
    if (nodes != null) {
      int count = Arguments.within("--nodes", nodes, 3, 9);
      ClusterDemo.run(market.read().rate(0), market.rate, count, grpcPort(), length, terminal);
      return;
    }
    try (Demo demo = Demo.start(market.read().rate(0), grpcPort(), orAnyFree(HTTP_PORT));
        LonjaClient client =
            LonjaClient.builder(List.of(demo.target())).timeout(LONGEST_START).build();
        Subscription events = client.subscribe(SubscribeRequest.newBuilder().setDepth(1).build())) {
      String hint =
          "Simulated markets. Open the console at %s or try: lonja watch --target %s"
              .formatted(demo.server().web().url(), demo.target());
      terminal.tell(hint);
      BooleanSupplier stopped = terminal.stop()::isRequested;
      read(events, LONGEST_START, () -> stopped.getAsBoolean() || overview.isWhollyLive());
      // Trading begins only now: INTRA knows a day's volume only if it has heard every trade.
      demo.simulation().rate(market.rate);

      Screen screen = new Screen(terminal, hint + "  (Ctrl-C stops)");
      long endNs = System.nanoTime() + length.toNanos();
      while (!stopped.getAsBoolean()) {
        screen.show(overview.lines());
        if (System.nanoTime() - endNs >= 0) {
          break;
        }
        read(events, screen.period(), stopped);
      }
    }
  }

  private void read(Subscription events, Duration limit, BooleanSupplier enough) {
    long endNs = System.nanoTime() + limit.toNanos();
    while (System.nanoTime() - endNs < 0 && !enough.getAsBoolean()) {
      events.poll(POLL).ifPresent(response -> response.getEventsList().forEach(overview::add));
    }
  }

  private int grpcPort() {
    return port == null ? orAnyFree(GRPC_PORT) : Arguments.within("--port", port, 0, 65_535);
  }

  private static int orAnyFree(int port) {
    return Ports.isFree(port) ? port : 0;
  }
}
