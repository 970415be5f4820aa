package dev.lonja.internal.journal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.lonja.internal.connector.EarlierRun;
import dev.lonja.internal.feed.FeedInput;
import dev.lonja.internal.history.Playback;
import dev.lonja.internal.log.Entry;
import dev.lonja.internal.log.Topic;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Levels;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.testkit.Events;
import java.io.File;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class JournalTest {
  private static final Duration THOROUGH = Duration.ofMinutes(1);

  @TempDir Path folder;

  @Test
  void anInstrumentThatAppearsLateHasItsTimesAndNumbersWhenItIsReadAlone() {
    InstrumentId late = InstrumentId.of("X", "LATE");
    List<Entry> published;
    try (Run run = new Run(folder, Run.START_NS)) {
      for (int i = 0; i < 40; i++) {
        run.book("X:" + i, "1@1 |");
        run.publish(Events.trade("X:" + i, "t" + i, "1@1").build());
      }
      run.sync();
      run.book("X:LATE", "2@2 |");
      run.sync();
      run.publish(Events.trade("X:LATE", "late", "1@1").build());
      published = run.published;
    }
    List<Entry> read = new ArrayList<>();
    Reading.Filter filter = new Reading.Filter(late::equals, Reading.States.ALL);
    try (Playback alone = new Playback(journal().read(0, filter), Playback.Use.SNAPSHOTS)) {
      alone.hub().addListener(read::add);
      alone.advanceTo(Times.NEVER);
    }
    assertThat(read).hasSize(3).endsWith(published.get(81), published.get(82));
  }

  @Test
  void whatWasPublishedIsReadBackAcrossCheckpointsAndSegments() throws IOException {
    Random random = new Random(1);
    Run run = new Run(folder, Run.START_NS, limits(48 << 20, Duration.ofDays(1)), Disk.REAL);
    try (run) {
      for (int i = 0; i < 300_000; i++) {
        long[] level = {random.nextInt(9) * Prices.ONE, random.nextLong() >>> 1, Sizes.NONE};
        InstrumentId id = InstrumentId.of("X", "" + random.nextInt(50));
        run.publish(
            i % 10 == 0
                ? Trade.builder(id, Events.DAY, "" + i).price(1).size(1).build()
                : Book.whole(id, Levels.wrap(level), Levels.EMPTY, 0));
        run.pace();
      }
    }
    assertThat(journal().segments())
        .hasSizeGreaterThan(1)
        .anyMatch(s -> s.checkpoints().size() > 1);
    assertThat(journal().coverage(THOROUGH))
        .containsExactly(new Span(Run.START_NS, run.nowNs, null));
    assertThat(read(journal())).isEqualTo(run.published.stream().map(JournalTest::parts).toList());
    for (int i = 0; i < 6; i++) {
      Entry entry = run.published.get(2 + 10 * random.nextInt(30_000));
      assertThat(bookAt(entry.event().instrument().toString(), entry.receivedNs()))
          .isEqualTo(entry.event());
    }
  }

  @Test
  void aBookIsStaleBetweenRunsAndAfterTheLastEvenIfItWasLiveAtTheEnd() {
    long endNs;
    try (Run run = new Run(folder, Run.START_NS)) {
      endNs = run.book("X:A", "1@1 |");
    }
    assertThat(bookAt("X:A", endNs).state()).isEqualTo(Book.State.LIVE);
    assertNotRecorded(bookAt("X:A", endNs + 1), "1@1", "the recording ends here");
    long secondNs = endNs + 10 * Times.SECOND;
    try (Run run = new Run(folder, secondNs)) {
      run.book("X:A", "2@1 |");
    }
    assertNotRecorded(bookAt("X:A", secondNs - 1), "1@1", "Lonja was not running");
    assertThat(bookAt("X:A", secondNs)).isNull();
    assertThat(journal().coverage(THOROUGH).get(1))
        .isEqualTo(new Span(endNs, secondNs, "Lonja was not running"));
  }

  @Test
  void aSymbolThatRecursIsTheContractOfItsTime() {
    InstrumentId id = InstrumentId.parse("X:FH7");
    Instrument old = Instrument.builder(id).maturity("2017-03").build();
    try (Run run = new Run(folder, Run.START_NS)) {
      long listedNs = run.publish(old);
      long endedNs = run.publish(old.toBuilder().listing(Instrument.Listing.EXPIRED).build());
      long againNs = run.publish(Instrument.builder(id).maturity("2027-03").build());
      run.sync();
      assertThat(topicAt(id, listedNs).instrument().maturity()).isEqualTo("2017-03");
      assertThat(topicAt(id, endedNs)).isNull();
      assertThat(topicAt(id, againNs).instrument().maturity()).isEqualTo("2027-03");
    }
  }

  @Test
  void aSegmentCutAtAnyByteGivesABeginningOfItsEvents() throws IOException {
    List<List<?>> all = threeSegments().subList(0, 7);
    List<Path> files = files();
    Files.delete(files.get(1));
    Files.delete(files.get(2));
    byte[] whole = Files.readAllBytes(files.get(0));
    int most = 0;
    for (int length = 0; length <= whole.length; length++) {
      Files.write(files.get(0), Arrays.copyOf(whole, length));
      List<List<?>> read = read(journal());
      assertThat(read).hasSizeGreaterThanOrEqualTo(most).isEqualTo(all.subList(0, read.size()));
      most = read.size();
    }
    assertThat(most).isEqualTo(all.size());
  }

  @Test
  void damageAtAnyByteLosesOnlyItsSegmentWhichIsNamedAndNeverShowsAWrongBookAsLive()
      throws IOException {
    List<List<?>> all = threeSegments();
    Path middle = files().get(1);
    String name = middle.getFileName().toString();
    byte[] whole = Files.readAllBytes(middle);
    int losses = 0;
    for (int at = 0; at < whole.length; at++) {
      byte[] damaged = whole.clone();
      damaged[at] ^= 0x10;
      Files.write(middle, damaged);
      List<List<?>> read = read(journal());
      assertThat(all).containsSubsequence(read);
      assertThat(read).containsAll(all.subList(0, 7)).containsAll(all.subList(13, 19));
      if (!read.equals(all)) {
        losses++;
        assertThat(journal().coverage(THOROUGH))
            .as("byte %d", at)
            .anyMatch(s -> s.lack() != null && s.lack().contains(name));
      }
      Book book = bookAt("X:A", (long) all.get(11).get(2));
      assertThat(book.state() == Book.State.STALE || book.equals(all.get(11).get(0))).isTrue();
    }
    assertThat(losses).isGreaterThan(whole.length / 2);
  }

  @Test
  void aDamagedSegmentThatIsRestoredIsWholeAgainToTheSameReader() throws IOException {
    List<List<?>> all = threeSegments();
    Path middle = files().get(1);
    byte[] whole = Files.readAllBytes(middle);
    byte[] flipped = whole.clone();
    flipped[whole.length / 2] ^= 1;
    for (byte[] damaged : List.of(flipped, Arrays.copyOf(whole, 5))) {
      Journal journal = journal();
      Files.setLastModifiedTime(Files.write(middle, damaged), FileTime.fromMillis(0));
      assertThat(journal.coverage(THOROUGH)).anyMatch(span -> span.lack() != null);
      Files.write(middle, whole);
      assertThat(journal.coverage(THOROUGH)).singleElement().matches(span -> span.lack() == null);
      assertThat(read(journal)).isEqualTo(all);
    }
  }

  @Test
  void aSegmentThatIsMissingOrCutShortIsAHoleWithItsName() throws IOException {
    threeSegments();
    Path middle = files().get(1);
    Files.write(middle, Arrays.copyOf(Files.readAllBytes(middle), (int) Files.size(middle) / 2));
    assertThat(journal().coverage(THOROUGH).get(1).lack())
        .isEqualTo(middle.getFileName() + " is damaged: its end is missing");
    Files.delete(middle);
    assertThat(journal().coverage(THOROUGH).get(1).lack())
        .isEqualTo(middle.getFileName() + " is missing from the journal");
  }

  @Test
  void segmentsThatAreMovedToAnArchiveAreStillRead(@TempDir Path archive) throws IOException {
    List<List<?>> all = threeSegments();
    Journal both = new Journal(List.of(folder, archive));
    assertThat(read(both)).isEqualTo(all);
    for (Path file : files().subList(0, 2)) {
      Files.move(file, archive.resolve(file.getFileName()));
    }
    assertThat(read(both)).isEqualTo(all);
    assertThat(read(new Journal(List.of(archive)))).isEqualTo(all.subList(0, 13));
  }

  @Test
  void aNewerFormatIsRefusedByReaderAndWriter() throws IOException {
    Path file = folder.resolve("20270112T090000.000Z.journal");
    Files.write(file, Segment.preamble(Segment.FORMAT + 1).array());
    assertThatThrownBy(() -> journal().firstNs()).hasMessageContaining(file + " has format 3");
    assertThatThrownBy(() -> new Run(folder, Run.START_NS))
        .isInstanceOf(NewerFormatException.class);
  }

  @Test
  void theOldestSegmentsGoToKeepItWithinItsSize() throws IOException {
    Random random = new Random(2);
    try (Run run = new Run(folder, Run.START_NS, limits(1 << 20, Duration.ofDays(1)), Disk.REAL)) {
      for (int i = 0; i < 200; i++) {
        byte[] noise = new byte[20_000];
        random.nextBytes(noise);
        run.recorder.onInput("f", new FeedInput.Received(1, noise), run.trade("" + i));
        run.sync();
        long bytes = Stream.of(folder.toFile().listFiles()).mapToLong(File::length).sum();
        assertThat(run.recorder.health().bytesOnDisk())
            .isEqualTo(bytes)
            .isLessThanOrEqualTo(1 << 20);
      }
      assertThat(run.recorder.health().bytesOnDisk()).isGreaterThan(550_000);
      assertThat(journal().coverage(THOROUGH))
          .singleElement()
          .extracting(Span::toNs)
          .isEqualTo(run.nowNs);
    }
  }

  @Test
  void segmentsGoWhenTheyAreTooOld() {
    try (Run run = new Run(folder, Run.START_NS, limits(1 << 30, Duration.ofHours(8)), Disk.REAL)) {
      for (int hour = 0; hour < 20; hour++) {
        run.nowNs += 3600 * Times.SECOND;
        run.sync();
      }
      assertThat(Duration.ofNanos(run.nowNs - journal().firstNs()))
          .isBetween(Duration.ofHours(8), Duration.ofHours(10));
    }
  }

  @Test
  void aFullDiskIsReportedAndLeavesAMarkedHole() throws IOException {
    AtomicBoolean full = new AtomicBoolean();
    Disk disk =
        (file, bytes) -> {
          if (full.get()) {
            file.write(bytes.limit(bytes.position() + bytes.remaining() / 2));
            throw new IOException("No space left on device");
          }
          return file.write(bytes);
        };
    try (Run run = new Run(folder, Run.START_NS, JournalConfig.DEFAULT, disk)) {
      long goodNs = run.book("X:A", "1@1 |");
      run.sync();
      full.set(true);
      for (int second = 2; second < 6; second++) {
        run.book("X:A", second + "@1 |");
        run.nowNs += Times.SECOND;
        run.sync();
      }
      assertThat(run.recorder.health().fault()).contains("No space left on device");
      assertThat(files()).hasSize(1);
      full.set(false);
      run.nowNs += 2 * Times.SECOND;
      run.sync();
      run.trade("1");
      run.sync();

      assertThat(run.recorder.health())
          .extracting(JournalHealth::holes, JournalHealth::fault)
          .containsExactly(1L, null);
      assertNotRecorded(bookAt("X:A", goodNs + Times.SECOND), "1@1", "No space left on device");
      assertThat(bookAt("X:A", run.nowNs)).isEqualTo(Events.book("X:A", "5@1 |"));
      assertThat(journal().coverage(THOROUGH))
          .extracting(span -> span.lack() == null)
          .containsExactly(true, false, true);
    }
  }

  @Test
  void theLastEventsBeforeASilenceAreForcedToTheDevice() throws IOException {
    AtomicLong forcedBytes = new AtomicLong();
    Disk disk =
        new Disk() {
          @Override
          public int write(FileChannel file, ByteBuffer bytes) throws IOException {
            return file.write(bytes);
          }

          @Override
          public void force(FileChannel file) throws IOException {
            forcedBytes.set(file.size());
          }
        };
    try (Run run = new Run(folder, Run.START_NS, JournalConfig.DEFAULT, disk)) {
      run.sync();
      await().until(() -> forcedBytes.get() > 0);
      run.trade("last");
      run.sync();
      long bytes = Files.size(files().get(0));
      await()
          .until(
              () -> {
                run.nowNs += Times.SECOND;
                run.sync();
                return forcedBytes.get() >= bytes;
              });
    }
  }

  @Test
  void theInputsOfARangeComeBackWithPasswordsBlanked() {
    try (Run run = new Run(folder, Run.START_NS)) {
      run.recorder.onSent("f", 1, "USER01s3cret    ".getBytes(UTF_8), run.nowNs + 1);
      run.recorder.onInput(
          "f", new FeedInput.Received(1, "bad s3cret!".getBytes(UTF_8)), run.nowNs + 2);
      run.recorder.onInput("f", new FeedInput.Closed(1, "s3cret?"), run.nowNs + 3);
      run.recorder.onInput("f", new FeedInput.Timer(), run.nowNs + 4);
      run.sync();
      List<Input> inputs = new ArrayList<>();
      journal().inputs(run.nowNs + 1, run.nowNs + 4, inputs::add, hole -> inputs.clear());
      assertThat(inputs).hasSize(3);
      assertThat(((Input.Sent) inputs.get(0)).bytes()).asString().isEqualTo("USER01******    ");
      assertThat(((FeedInput.Received) ((Input.Consumed) inputs.get(1)).input()).bytes())
          .asString()
          .isEqualTo("bad ******!");
      assertThat(inputs.get(2))
          .isEqualTo(new Input.Consumed("f", run.nowNs + 3, new FeedInput.Closed(1, "******?")));
    }
  }

  @Test
  void aNewRunRecallsTodaysFactsAndWhenItsMarketWasLastHeard() {
    long tradedNs;
    long downNs;
    try (Run run = new Run(folder, Run.START_NS - 24 * 3600 * Times.SECOND)) {
      run.trade("yesterday");
      run.nowNs = Run.START_NS;
      run.trade("today");
      tradedNs = run.nowNs;
      run.nowNs += 12 * Times.SECOND;
      run.feed(FeedStatus.State.DOWN);
      downNs = run.nowNs;
      run.nowNs += Times.SECOND;
    }
    Map<String, ZoneId> zones = Map.of("X", ZoneOffset.UTC, "NEW", ZoneOffset.UTC);
    Map<String, EarlierRun> recalled =
        PublishedTradeIndex.of(journal(), zones, downNs + 5 * Times.SECOND);
    assertThat(recalled).containsOnlyKeys("X");
    assertThat(recalled.get("X").untilNs()).isEqualTo(tradedNs);
    assertThat(recalled.get("X").knowsToday()).isTrue();
    assertThat(recalled.get("X").facts()).containsExactly("X:A/2027-01-12/today");
    EarlierRun tomorrow =
        PublishedTradeIndex.of(journal(), zones, downNs + 24 * 3600 * Times.SECOND).get("X");
    assertThat(tomorrow).isEqualTo(new EarlierRun(downNs, Times.NEVER, Set.of()));
  }

  /** Six events in each, after the feed's own. */
  private List<List<?>> threeSegments() throws IOException {
    Run run = new Run(folder, Run.START_NS);
    try (run) {
      for (int i = 1; i <= 9; i++) {
        run.book("X:A", i + "@1 |");
        run.trade("" + i);
        run.nowNs += i % 3 == 0 && i < 9 ? 3600 * Times.SECOND : 0;
        run.sync();
      }
    }
    assertThat(files()).hasSize(3);
    return run.published.stream().map(JournalTest::parts).toList();
  }

  private static JournalConfig limits(long bytes, Duration age) {
    return new JournalConfig(true, bytes, age, List.of());
  }

  private Journal journal() {
    return new Journal(List.of(folder));
  }

  private List<Path> files() throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files.filter(file -> file.toString().endsWith(".journal")).sorted().toList();
    }
  }

  private Topic topicAt(InstrumentId id, long timeNs) {
    try (Playback then =
        new Playback(
            journal().read(timeNs, new Reading.Filter(id::equals, Reading.States.ALL)),
            Playback.Use.SNAPSHOTS)) {
      then.advanceTo(timeNs);
      return then.hub().topics().find(id);
    }
  }

  private Book bookAt(String id, long timeNs) {
    Topic topic = topicAt(InstrumentId.parse(id), timeNs);
    return topic == null ? null : (Book) topic.book().event();
  }

  private static void assertNotRecorded(Book book, String bids, String why) {
    assertThat(book.state()).isEqualTo(Book.State.STALE);
    assertThat(book.bids()).hasToString(bids);
    assertThat(book.reason().code()).isEqualTo(Reason.Code.NOT_RECORDED);
    assertThat(book.reason().text()).contains(why);
  }

  private static List<?> parts(Entry entry) {
    return List.of(entry.event(), entry.seq(), entry.receivedNs());
  }

  private static List<List<?>> read(Journal journal) {
    List<List<?>> events = new ArrayList<>();
    Reading reading = journal.read(Long.MIN_VALUE, Reading.Filter.ALL);
    Reading.Listener listener =
        new Reading.Listener() {
          @Override
          public void onEntry(Entry entry) {
            if (!reading.isInState()) {
              events.add(parts(entry));
            }
          }

          @Override
          public void onState(long timeNs) {}

          @Override
          public void onHole(Hole hole) {}
        };
    try (reading) {
      boolean more = true;
      while (more) {
        more = reading.next(Times.NEVER, listener);
      }
    }
    return events;
  }
}
