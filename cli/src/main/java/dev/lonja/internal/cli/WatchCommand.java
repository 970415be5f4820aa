package dev.lonja.internal.cli;

import dev.lonja.client.Subscription;
import dev.lonja.internal.json.Json;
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
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    description = {
      "Print the current state, then follow what happens.",
      "If the server is lost, books turn STALE until it is back. Times are UTC."
    },
    footer = {"", Moments.HELP})
final class WatchCommand implements Subcommand {
  private static final int READABLE_DEPTH = 3;
  private static final Duration POLL = Duration.ofMillis(200);
  private static final Duration GRACE = Duration.ofSeconds(2);

  @Mixin InstrumentOptions instruments = new InstrumentOptions();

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

  @Mixin RangeOptions range = new RangeOptions();
  @Mixin JournalOption journal = new JournalOption();
  @Mixin Target target = new Target();

  private long lastSeq;
  private boolean connected = true;
  private boolean conflated;
  private boolean finished;

  @Override
  public void run(Terminal terminal) throws IOException {
    int levels = depth != null ? depth : target.json ? 0 : READABLE_DEPTH;
    List<EventType> wanted = new ArrayList<>(Arguments.choices("--type", types, EventType.class));
    if (bars != null) {
      wanted.add(EventType.EVENT_TYPE_BAR);
    } else if (wanted.contains(EventType.EVENT_TYPE_BAR)) {
      throw Failure.usage("--type bar needs a length: add --bars 1m");
    }
    RangeOptions.Range times = range.read();
    if (times.fromNs() == 0 && times.toNs() != 0 && !journal.replaces(target)) {
      throw Failure.usage("--to needs --from");
    }
    SubscribeRequest request =
        SubscribeRequest.newBuilder()
            .addAllInstruments(instruments.patterns)
            .addAllMarkets(instruments.markets())
            .addAllTypes(wanted)
            .setBarIntervalMs(bars == null ? 0 : Arguments.barMillis("--bars", bars))
            .setDepth(Arguments.within("--depth", levels, 0, Integer.MAX_VALUE))
            .setFromNs(
                times.fromNs() == 0 && times.toNs() != 0
                    ? JournalOption.open(journal.folders).firstNs()
                    : times.fromNs())
            .setToNs(times.toNs())
            .build();
    terminal.stop().listen(GRACE);
    journal.use(
        target,
        client -> {
          try (Subscription subscription = client.subscribe(request)) {
            while (!terminal.stop().isRequested() && !finished) {
              Optional<SubscribeResponse> response = subscription.poll(POLL);
              reportConnection(subscription.outage(), terminal);
              response.ifPresent(received -> print(received, terminal));
            }
          }
        });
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
    finished = response.getFinished();
    if (response.getCaughtUp() && range.from != null && journal.folders.isEmpty()) {
      terminal.tell("Caught up: what follows is live.");
    }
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
