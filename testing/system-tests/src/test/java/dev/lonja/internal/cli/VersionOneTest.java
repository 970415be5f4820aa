package dev.lonja.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.connector.Venue;
import dev.lonja.internal.fanout.Subscription;
import dev.lonja.internal.grpc.ApiEvents;
import dev.lonja.internal.history.Reruns;
import dev.lonja.internal.history.Verification;
import dev.lonja.internal.journal.Hole;
import dev.lonja.internal.journal.Input;
import dev.lonja.internal.journal.Journal;
import dev.lonja.internal.journal.Span;
import dev.lonja.internal.log.Entry;
import dev.lonja.internal.tools.Tools;
import dev.lonja.v1.Event;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * A recording in format 1, which every later release must open. It is never to be made again. It
 * holds a run against the simulator, a second that was never closed, and a third of rarer events.
 */
class VersionOneTest {
  static final Path FOLDER =
      Tools.ROOT.resolve("testing/system-tests/src/test/resources/journal-1");

  private final Journal journal = Journal.in(List.of(FOLDER));

  @Test
  void itsEventsAreThoseThatWereWritten() throws IOException {
    List<Event> written = written(FOLDER);

    assertThat(written.stream().map(Event::getBodyCase).distinct()).hasSize(11);
    assertThat(recorded(journal)).isEqualTo(written);
    assertThat(journal.coverage(Duration.ofMinutes(1)))
        .extracting(Span::lack)
        .containsExactly(null, "Lonja was not running", null, "Lonja was not running", null);
  }

  @Test
  void itsInputsCanBeRunAgain(@TempDir Path scratch) {
    List<Reruns.Skip> skipped = new ArrayList<>();
    Verification verification = new Verification(difference -> {});
    Reruns.of(journal, Venue.installed(), scratch, verification, skipped::add);
    // A later connector may rightly read some of them otherwise.
    assertThat(verification.same()).isGreaterThan(100);
    assertThat(skipped).as("only the third run has no inputs").hasSize(1);
  }

  static List<Event> recorded(Journal journal) {
    List<Event> events = new ArrayList<>();
    journal.runs(
        new Journal.RunListener() {
          @Override
          public void onBreak(Hole hole, long timeNs) {}

          @Override
          public void onBlock(List<Input> inputs, List<Entry> entries, long untilNs) {
            entries.forEach(entry -> events.add(ApiEvents.of(entry, Subscription.FULL_DEPTH)));
          }
        });
    return events;
  }

  /** The events as they were saved beside a recording. */
  static List<Event> written(Path folder) throws IOException {
    List<Event> written = new ArrayList<>();
    try (InputStream in =
        new GZIPInputStream(Files.newInputStream(folder.resolve("events.binpb.gz")))) {
      for (Event event; (event = Event.parseDelimitedFrom(in)) != null; ) {
        written.add(event);
      }
    }
    return written;
  }
}
