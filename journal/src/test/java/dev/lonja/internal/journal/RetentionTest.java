package dev.lonja.internal.journal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.feed.FeedInput;
import dev.lonja.internal.model.Times;
import java.io.File;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the journal deletes, and how it treats a disk that fills. */
class RetentionTest {
  private static final long HOUR_NS = 3600 * Times.SECOND;
  private static final long MIB = 1 << 20;
  private static final JournalConfig EIGHT_HOURS =
      new JournalConfig(true, JournalConfig.NO_SIZE_LIMIT, Duration.ofHours(8), List.of());

  @TempDir Path folder;

  /** The size of the disk, of which only the journal uses anything. */
  private volatile long diskBytes = 1L << 40;

  private final Disk disk =
      new Disk() {
        @Override
        public int write(FileChannel file, ByteBuffer bytes) throws IOException {
          return file.write(bytes);
        }

        @Override
        public long totalBytes(Path unused) {
          return diskBytes;
        }

        @Override
        public long freeBytes(Path unused) {
          return diskBytes - Stream.of(folder.toFile().listFiles()).mapToLong(File::length).sum();
        }
      };

  @Test
  void withNoLimitEverythingIsKept() {
    try (Run run = start(Run.START_NS, JournalConfig.DEFAULT)) {
      pass(run, 10, 365 * 24 * HOUR_NS);
    }
    assertThat(journal().segments()).hasSizeGreaterThan(9);
    assertThat(journal().firstNs()).isEqualTo(Run.START_NS);
  }

  @ParameterizedTest
  @ValueSource(ints = {40, -40})
  void aStepOfTheClockDeletesNothingWhileRunningOrBetweenRuns(int days) {
    Duration step = Duration.ofDays(days);
    Run first = start(Run.START_NS, EIGHT_HOURS);
    try (first) {
      pass(first, 3, HOUR_NS);
      first.stepClock(step);
      pass(first, 2, HOUR_NS);
    }
    try (Run second = start(first.nowNs + step.toNanos(), EIGHT_HOURS)) {
      pass(second, 1, HOUR_NS);
    }
    try (Run third = start(Run.START_NS + 6 * HOUR_NS, EIGHT_HOURS)) {
      pass(third, 2, HOUR_NS);
      assertThat(journal().firstNs()).isEqualTo(Run.START_NS);

      pass(third, 3, HOUR_NS);
      assertThat(journal().firstNs()).isGreaterThan(Run.START_NS);
    }
  }

  @Test
  void ageAddsUpOverRunsThatAreEachShorterThanTheLimit() {
    for (int hour = 0; hour < 20; hour += 2) {
      try (Run run = start(Run.START_NS + hour * HOUR_NS, EIGHT_HOURS)) {
        pass(run, 2, HOUR_NS);
      }
    }
    assertThat(Duration.ofNanos(journal().lastNs() - journal().firstNs()))
        .isBetween(Duration.ofHours(8), Duration.ofHours(10));
  }

  @Test
  void aFillingDiskIsReportedEarlyAndItsLastPartIsLeftFree() {
    diskBytes = 4 * MIB;
    try (Run run = start(Run.START_NS, JournalConfig.DEFAULT)) {
      writeNoise(run, 2 * MIB);
      assertThat(run.recorder.health().diskFilling()).isFalse();
      writeNoise(run, MIB);
      assertThat(run.recorder.health().diskFilling()).isTrue();
      assertThat(run.recorder.health().fault()).isNull();

      writeNoise(run, 2 * MIB);
      assertThat(run.recorder.health().fault()).contains("kept for the feeds' state");
      assertThat(disk.freeBytes(folder)).isGreaterThan(diskBytes / 10);

      diskBytes = 1L << 40;
      pass(run, 2, Times.SECOND);
      assertThat(run.recorder.health())
          .extracting(JournalHealth::fault, JournalHealth::holes, JournalHealth::diskFilling)
          .containsExactly(null, 1L, false);
    }
    assertThat(journal().firstNs()).isEqualTo(Run.START_NS);
    assertThat(journal().coverage(Duration.ofMinutes(1)).get(1).lack()).contains("nearly full");
  }

  @Test
  void aDiskThatWillFillWithinAWeekIsReportedUnlessALimitComesFirst() {
    diskBytes = 128 * MIB;
    for (JournalConfig config : List.of(JournalConfig.DEFAULT, EIGHT_HOURS, sized(64 * MIB))) {
      try (Run run = start(Run.START_NS, config)) {
        writeNoise(run, MIB);
        pass(run, 1, HOUR_NS);
        assertThat(run.recorder.health().diskFilling())
            .isEqualTo(config.equals(JournalConfig.DEFAULT));
      }
    }
  }

  @Test
  void aLimitThatIsLargerThanTheDiskIsReportedAtOnce() {
    diskBytes = 128 * MIB;
    try (Run run = start(Run.START_NS, sized(200 * MIB))) {
      run.sync();
      assertThat(run.recorder.health().diskFilling()).isTrue();
    }
  }

  private Run start(long startNs, JournalConfig config) {
    return new Run(folder, startNs, config, disk);
  }

  private static JournalConfig sized(long bytes) {
    return new JournalConfig(true, bytes, JournalConfig.NO_AGE_LIMIT, List.of());
  }

  private static void pass(Run run, int steps, long stepNs) {
    for (int i = 0; i < steps; i++) {
      run.nowNs += stepNs;
      run.sync();
    }
  }

  private static void writeNoise(Run run, long bytes) {
    Random random = new Random(1);
    for (long written = 0; written < bytes; written += 1 << 16) {
      byte[] noise = new byte[1 << 16];
      random.nextBytes(noise);
      run.recorder.onInput("f", new FeedInput.Received(1, noise), run.nowNs);
      run.sync();
    }
  }

  private Journal journal() {
    return new Journal(List.of(folder));
  }
}
