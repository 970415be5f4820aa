package dev.lonja.internal.cli;

import dev.lonja.client.Subscription;
import dev.lonja.internal.bars.BarMaker;
import dev.lonja.internal.output.Json;
import dev.lonja.internal.output.Lines;
import dev.lonja.v1.Event;
import dev.lonja.v1.EventType;
import dev.lonja.v1.SubscribeRequest;
import dev.lonja.v1.SubscribeResponse;
import dev.lonja.v1.Unmatched;
import io.grpc.Status;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description = {
      "Print the current state, then follow what happens.",
      "If the server is lost, books turn STALE until it is back. Times are UTC."
    })
final class WatchCommand implements Subcommand {
  private static final int READABLE_DEPTH = 3;
  private static final Pattern BAR_LENGTH = Pattern.compile("(\\d{1,5}) ?([smhd])");
  private static final List<Integer> UNIT_SECONDS = List.of(1, 60, 3600, 86_400);
  private static final Duration POLL = Duration.ofMillis(200);
  private static final Duration GRACE = Duration.ofSeconds(2);

  @Parameters(paramLabel = "ID or GLOB", description = "Such as 'XEMD:IPC *' (default: all).")
  List<String> patterns = new ArrayList<>();

  @Option(names = "--market", paramLabel = "MIC", split = ",", description = "Only these markets.")
  List<String> markets = new ArrayList<>();

  @Option(
      names = "--type",
      paramLabel = "TYPE",
      split = ",",
      description = "Only these events, such as book, trade, statistics, status or feed.")
  List<String> types = new ArrayList<>();

  @Option(
      names = "--depth",
      paramLabel = "N",
      description = "Levels on each side; 0 is all (default: all with --json, otherwise 3).")
  @Nullable Integer depth;

  @Option(
      names = "--bars",
      paramLabel = "LENGTH",
      description = "Bars of this length, such as 5s, 1m or 1h, and no other events but --type's.")
  @Nullable String bars;

  @Mixin Target target = new Target();

  private long lastSeq;
  private boolean connected = true;
  private boolean conflated;

  @Override
  public void run(Terminal terminal) throws IOException {
    int levels = depth != null ? depth : target.json ? 0 : READABLE_DEPTH;
    List<EventType> wanted = new ArrayList<>(Arguments.choices("--type", types, EventType.class));
    if (bars != null) {
      wanted.add(EventType.EVENT_TYPE_BAR);
    } else if (wanted.contains(EventType.EVENT_TYPE_BAR)) {
      throw Failure.usage("--type bar needs a length: add --bars 1m");
    }
    SubscribeRequest request =
        SubscribeRequest.newBuilder()
            .addAllInstruments(patterns)
            .addAllMarkets(Arguments.markets(markets))
            .addAllTypes(wanted)
            .setBarIntervalMs(bars == null ? 0 : barIntervalMs(bars))
            .setDepth(Arguments.within("--depth", levels, 0, Integer.MAX_VALUE))
            .build();
    terminal.stop().listen(GRACE);
    target.use(
        client -> {
          try (Subscription subscription = client.subscribe(request)) {
            while (!terminal.stop().isRequested()) {
              Optional<SubscribeResponse> response = subscription.poll(POLL);
              reportConnection(subscription.outage(), terminal);
              response.ifPresent(received -> print(received, terminal));
            }
          }
        });
  }

  private static int barIntervalMs(String length) {
    Matcher parts = BAR_LENGTH.matcher(length.strip().toLowerCase(Locale.ROOT));
    long seconds =
        parts.matches()
            ? Long.parseLong(parts.group(1)) * UNIT_SECONDS.get("smhd".indexOf(parts.group(2)))
            : 0;
    if (!BarMaker.isInterval(TimeUnit.SECONDS.toNanos(seconds))) {
      throw Failure.usage(
          "--bars '" + length + "' is not a length that divides a day, such as 5s, 1m, 4h or 1d");
    }
    return (int) TimeUnit.SECONDS.toMillis(seconds);
  }

  private void reportConnection(Optional<Status> outage, Terminal terminal) {
    if (connected != outage.isEmpty()) {
      connected = outage.isEmpty();
      terminal.tell(
          outage
              .map(why -> "Lost the server (" + Target.describe(why) + "); trying again.")
              .orElse("The server is back."));
    }
  }

  private void print(SubscribeResponse response, Terminal terminal) {
    for (Event event : response.getEventsList()) {
      terminal.print(target.json ? Json.line(renumbered(event)) : Lines.line(event));
    }
    terminal.flush();
    for (Unmatched unmatched : response.getUnmatchedList()) {
      String guess = unmatched.getSuggestion();
      terminal.tell(
          "No instrument matches '%s' yet%s"
              .formatted(
                  unmatched.getPattern(),
                  guess.isEmpty() ? "." : "; did you mean '" + guess + "'?"));
    }
    if (response.getConflated() && !conflated) {
      conflated = true;
      terminal.tell("Reading more slowly than the market moves: some books are left out.");
    }
  }

  /** The server's numbers begin again when it does, and the client's stale books have none. */
  private Event renumbered(Event event) {
    lastSeq = Math.max(lastSeq + 1, event.getSeq());
    return lastSeq == event.getSeq() ? event : event.toBuilder().setSeq(lastSeq).build();
  }
}
