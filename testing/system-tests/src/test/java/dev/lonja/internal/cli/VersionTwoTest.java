package dev.lonja.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.connector.Venue;
import dev.lonja.internal.history.Reruns;
import dev.lonja.internal.history.Verification;
import dev.lonja.internal.journal.Hole;
import dev.lonja.internal.journal.Journal;
import dev.lonja.internal.journal.Reading;
import dev.lonja.internal.journal.Span;
import dev.lonja.internal.log.Entry;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.schema.EnvelopeDecoder;
import dev.lonja.v1.Event;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * A recording in format 2, which every later release must open. It is never to be made again. It
 * goes on from the recording of format 1, with a compacted run against the simulator, a second that
 * was killed, and a third of rarer events.
 */
class VersionTwoTest {
  private static final Path FOLDER = VersionOneTest.FOLDER.resolveSibling("journal-2");

  @Test
  void itsEventsAreThoseThatWereWritten() throws IOException {
    List<Event> written = VersionOneTest.written(FOLDER);

    assertThat(written.stream().map(Event::getBodyCase).distinct()).hasSize(12);
    assertThat(VersionOneTest.recorded(new Journal(List.of(FOLDER)))).isEqualTo(written);
  }

  @Test
  void runAndNumberOrderItsRecordsWhichKeepTheirVenuePositions() {
    List<long[]> keys = new ArrayList<>();
    try (Reading reading = new Journal(List.of(FOLDER)).read(0, Reading.Filter.ALL)) {
      Reading.Listener listener =
          new Reading.Listener() {
            @Override
            public void onState(long timeNs) {}

            @Override
            public void onHole(Hole hole) {}

            @Override
            public void onEntry(Entry entry) {
              EnvelopeDecoder envelope = reading.record().envelope();
              keys.add(
                  new long[] {
                    envelope.run(), envelope.seq(), envelope.venueSession(), envelope.venueNumber()
                  });
            }
          };
      boolean more = true;
      while (more) {
        more = reading.next(Times.NEVER, listener);
      }
    }

    assertThat(keys)
        .isSortedAccordingTo(
            Comparator.<long[]>comparingLong(key -> key[0]).thenComparingLong(key -> key[1]));
    assertThat(keys.stream().map(key -> key[0]).distinct()).containsExactly(1L, 2L, 3L);
    assertThat(keys.get(keys.size() - 1)).containsExactly(3, 8, 42, 8);
  }

  @Test
  void bothFormatsInOneFolderAreOneJournalWhoseInputsCanBeRunAgain(
      @TempDir Path both, @TempDir Path scratch) throws IOException {
    List<Event> written = new ArrayList<>();
    long sameApart = 0;
    for (Path folder : List.of(VersionOneTest.FOLDER, FOLDER)) {
      written.addAll(VersionOneTest.written(folder));
      try (Stream<Path> files = Files.list(folder)) {
        for (Path file : files.filter(one -> !one.toString().endsWith(".gz")).toList()) {
          Files.copy(file, both.resolve(file.getFileName()));
        }
      }
      long same = verify(folder, scratch, new ArrayList<>());
      // A later connector may rightly read some of the inputs otherwise.
      assertThat(same).isGreaterThan(100);
      sameApart += same;
    }
    Journal journal = new Journal(List.of(both));
    List<Reruns.Skip> skipped = new ArrayList<>();

    assertThat(VersionOneTest.recorded(journal)).isEqualTo(written);
    assertThat(journal.coverage(Duration.ofMinutes(1)))
        .extracting(Span::lack)
        .hasSize(11)
        .containsOnly(null, "Lonja was not running");
    assertThat(verify(both, scratch, skipped)).isEqualTo(sameApart);
    assertThat(skipped).as("the runs of rarer events have no inputs").hasSize(2);
  }

  private static long verify(Path folder, Path scratch, List<Reruns.Skip> skipped) {
    Verification verification = new Verification(difference -> {});
    Reruns.of(new Journal(List.of(folder)), Venue.installed(), scratch, verification, skipped::add);
    return verification.same();
  }
}
