package dev.lonja.internal.journal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.lonja.internal.feed.FeedInput;
import dev.lonja.internal.log.Entry;
import dev.lonja.internal.model.Times;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Compaction, and the two kinds of file. */
class CompactorTest {
  private static final long HOUR_NS = 3600 * Times.SECOND;
  private static final int BLOCKS = 300;

  @TempDir Path folder;

  @Test
  void aCompactedJournalIsSmallerAndGivesTheSameEventsInputsAndCoverage() throws IOException {
    Run run = record();
    List<String> inputs = inputs(journal(), new ArrayList<>());
    long before = bytes();

    Compactor.compactAll(folder);

    assertThat(bytes()).isLessThan(before / 3);
    assertThat(Replay.of(folder).events).isEqualTo(run.published);
    assertThat(inputs(journal(), new ArrayList<>())).hasSize(BLOCKS).isEqualTo(inputs);
    assertThat(journal().coverage(Duration.ofHours(1)))
        .containsExactly(new Span(Run.START_NS, run.nowNs, null));
  }

  @Test
  void readersThatBeganBeforeTheCompactionMissNothing() throws IOException {
    Run run = record();
    Journal journal = journal();
    long middleNs = run.published.get(run.published.size() / 2).receivedNs();
    try (Replay open = new Replay(journal, Long.MIN_VALUE).through(middleNs);
        Replay notYetOpen = new Replay(journal, middleNs)) {
      Compactor.compactAll(folder);

      assertThat(open.through(Times.NEVER).events).isEqualTo(run.published);
      List<Entry> later = notYetOpen.through(Times.NEVER).events;
      assertThat(later).hasSizeGreaterThan(run.published.size() / 2);
      assertThat(run.published).endsWith(later.toArray(Entry[]::new));
      assertThat(notYetOpen.holes).isEmpty();
    }
  }

  @Test
  void aBackupFromBeforeTheCompactionMayBePutBack() throws IOException {
    Run run = record();
    Path first = files(".journal").get(0);
    byte[] backup = Files.readAllBytes(first);
    Compactor.compactAll(folder);
    Journal journal = journal();
    assertThat(journal.isEmpty()).isFalse();

    Files.write(first, backup);

    assertThat(journal.coverage(Duration.ofHours(1))).hasSize(1);
    assertThat(journal.segments().get(0).opening().compacted()).isFalse();
    assertThat(Replay.of(folder).events).isEqualTo(run.published);
  }

  @Test
  void aServerCompactsWhatIsSealedAndLeavesItsOpenSegmentAndADamagedOneAlone() throws IOException {
    record();
    Path damaged = files(".journal").get(1);
    byte[] bytes = Files.readAllBytes(damaged);
    bytes[bytes.length / 2] ^= 1;
    Files.write(damaged, bytes);
    Files.writeString(folder.resolve("compacting"), "what a crash left");

    try (Run run = new Run(folder, Run.START_NS + 9 * HOUR_NS)) {
      run.recorder.compactInBackground();
      await()
          .untilAsserted(
              () ->
                  assertThat(journal().segments())
                      .extracting(segment -> segment.opening().compacted())
                      .containsExactly(true, false, true, false));
      await()
          .untilAsserted(
              () -> {
                run.sync();
                assertThat(run.recorder.health().bytesOnDisk()).isEqualTo(bytes());
              });
    }
    assertThat(damaged).hasBinaryContent(bytes);
    assertThat(folder.resolve("compacting")).doesNotExist();
  }

  @Test
  void eventsOpenWithoutTheirInputsWhoseLackIsAHoleInTheInputs() throws IOException {
    Run run = record();
    Path lost = files(".inputs").get(1);
    Files.delete(lost);
    Compactor.compactAll(folder);
    List<Hole> holes = new ArrayList<>();

    assertThat(Replay.of(folder).events).isEqualTo(run.published);
    assertThat(inputs(journal(), holes)).hasSize(2 * BLOCKS / 3);
    assertThat(holes)
        .extracting(Hole::reason)
        .containsExactly(lost.getFileName() + " is missing from the journal");
  }

  @Test
  void damageAtAnyByteOfTheInputsIsAHoleAndNeverAWrongInput() throws IOException {
    try (Run run = new Run(folder, Run.START_NS)) {
      for (int i = 0; i < 3; i++) {
        run.recorder.onInput(
            "f", new FeedInput.Received(1, ("read " + i).getBytes(UTF_8)), run.trade("" + i));
        run.sync();
      }
    }
    Path file = files(".inputs").get(0);
    byte[] whole = Files.readAllBytes(file);
    for (int at = Segment.PREAMBLE_BYTES; at < whole.length; at++) {
      byte[] flipped = whole.clone();
      flipped[at] ^= 4;
      for (byte[] damaged : List.of(flipped, Arrays.copyOf(whole, at))) {
        Files.write(file, damaged);
        List<Hole> holes = new ArrayList<>();
        assertThat(inputs(journal(), holes))
            .hasSizeLessThan(3)
            .isSubsetOf("read 0", "read 1", "read 2");
        assertThat(holes)
            .isNotEmpty()
            .allMatch(hole -> hole.reason().startsWith(file.getFileName() + " is damaged"));
      }
    }
  }

  @Test
  void inputsAreFoundInAnyFolderAndThoseLeftBehindStillCountTowardsTheLimit(@TempDir Path archive)
      throws IOException {
    Run first = record();
    for (Path file : files(".journal").subList(0, 2)) {
      Files.move(file, archive.resolve(file.getFileName()));
    }
    assertThat(inputs(new Journal(List.of(folder, archive)), new ArrayList<>())).hasSize(BLOCKS);

    JournalConfig tiny = new JournalConfig(true, 1, JournalConfig.NO_AGE_LIMIT, List.of());
    List<Path> before = files(".inputs");
    new Run(folder, first.nowNs + HOUR_NS, tiny, Disk.REAL).close();

    assertThat(before).hasSize(3).noneMatch(Files::exists);
  }

  /** Three segments of many small blocks. */
  private Run record() {
    try (Run run = new Run(folder, Run.START_NS)) {
      for (int i = 1; i <= BLOCKS; i++) {
        byte[] read =
            ("a message that is much like every other message, number " + i).getBytes(UTF_8);
        run.recorder.onReceived("f", 1, read, read.length, run.nowNs);
        run.book("X:I" + i % 20, i + "@1 |");
        run.trade("" + i);
        run.nowNs += i % (BLOCKS / 3) == 0 && i < BLOCKS ? HOUR_NS : 0;
        run.recorder.tick(run.nowNs);
      }
      return run;
    }
  }

  private static List<String> inputs(Journal journal, List<Hole> holes) {
    List<String> reads = new ArrayList<>();
    journal.inputs(
        0,
        Times.NEVER,
        input -> {
          if (input instanceof Input.Consumed one
              && one.input() instanceof FeedInput.Received read) {
            reads.add(new String(read.bytes(), UTF_8));
          }
        },
        holes::add);
    return reads;
  }

  private Journal journal() {
    return new Journal(List.of(folder));
  }

  private long bytes() throws IOException {
    return files("").stream().mapToLong(file -> file.toFile().length()).sum();
  }

  private List<Path> files(String suffix) throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files.filter(file -> file.toString().endsWith(suffix)).sorted().toList();
    }
  }
}
