package dev.lonja.internal.cli;

import dev.lonja.internal.connector.Venue;
import dev.lonja.internal.fanout.Subscription;
import dev.lonja.internal.grpc.ApiEvents;
import dev.lonja.internal.history.Reruns;
import dev.lonja.internal.history.Verification;
import dev.lonja.internal.journal.Journal;
import dev.lonja.internal.json.Json;
import dev.lonja.internal.log.Entry;
import dev.lonja.internal.model.Times;
import java.nio.file.Path;
import java.util.Locale;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** What {@code lonja replay --verify} does and says. */
final class Verify {
  private static final int MOST_SHOWN = 20;

  private Verify() {}

  /** Fails if anything differs, or could not be run again. */
  static void run(Journal journal, Path scratch, Terminal terminal) {
    AtomicLong shown = new AtomicLong();
    AtomicLong skipped = new AtomicLong();
    Verification verification =
        new Verification(
            difference -> {
              if (shown.incrementAndGet() <= MOST_SHOWN) {
                print("recorded", difference.recorded(), terminal);
                print("rerun   ", difference.rerun(), terminal);
              }
            });
    Consumer<Reruns.Skip> skips = skips(terminal).andThen(skip -> skipped.incrementAndGet());
    Reruns.of(journal, Venue.installed(), scratch, verification, skips);
    terminal.flush();
    String summary =
        String.format(
            Locale.ROOT,
            "%,d events are the same, and %s",
            verification.same(),
            verification.different() == 0
                ? "there is no difference"
                : verification.different() + " differ");
    if (verification.different() > 0) {
      throw Failure.runtime(
          summary + (shown.get() > MOST_SHOWN ? ": the first " + MOST_SHOWN + " are shown" : ""));
    }
    if (skipped.get() > 0 || verification.same() == 0) {
      throw Failure.runtime("not all of the journal could be verified; of the rest, " + summary);
    }
    terminal.print(summary + ".");
  }

  private static void print(String side, @Nullable Entry entry, Terminal terminal) {
    terminal.print(
        side
            + " "
            + (entry == null
                ? "nothing"
                : Json.line(ApiEvents.of(entry, Subscription.FULL_DEPTH))));
  }

  static Consumer<Reruns.Skip> skips(Terminal terminal) {
    return skip ->
        terminal.tell(
            String.format(
                Locale.ROOT,
                "Skipped %s to %s, with %,d events: %s.",
                Times.toInstant(skip.fromNs()),
                Times.toInstant(skip.toNs()),
                skip.events(),
                skip.why()));
  }
}
