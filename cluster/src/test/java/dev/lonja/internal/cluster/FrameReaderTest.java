package dev.lonja.internal.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.ByteString;
import com.sun.management.ThreadMXBean;
import dev.lonja.internal.feed.Batch;
import dev.lonja.internal.feed.FeedBooks;
import dev.lonja.internal.model.Bar;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.Composition;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Levels;
import dev.lonja.internal.model.Phase;
import dev.lonja.internal.model.RandomEvents;
import dev.lonja.internal.records.RecordWriter;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class FrameReaderTest {
  private static final InstrumentId ID = InstrumentId.parse("X:F");
  private static final Levels SIDE = Levels.wrap(new long[] {100, 2, 1, 99, 5, 1});

  private final FrameReader reader = new FrameReader("feed");

  @Test
  void everyEventOfAFeedCrosses() {
    List<Event> events =
        Stream.generate(new RandomEvents(1)::next)
            .filter(event -> !(event instanceof Bar))
            .map(event -> event instanceof Book book ? asAFeedSendsIt(book) : event)
            .limit(2_000)
            .toList();
    assertThat(new FeedBooks().eventsOf(reader.read(recordsOf(events), 5))).isEqualTo(events);
  }

  @Test
  void aBookThatIsNotLiveIsNeverTakenForWhole() {
    for (Composition parts : Arrays.asList(null, new Composition(List.of()))) {
      Book stale = new Book(ID, SIDE, SIDE, Book.State.STALE, null, Phase.UNKNOWN, 0, false, parts);
      assertThatThrownBy(() -> reader.read(recordsOf(List.of(stale)), 0))
          .isInstanceOf(IllegalArgumentException.class);
    }
  }

  @Test
  void aBookMakesNoObjectOnEitherNode() {
    int books = 200;
    Batch batch = new Batch("fix", 0, Collections.nCopies(books, Book.whole(ID, SIDE, SIDE, 7)));
    ByteString records = recordsOf(new FeedBooks().eventsOf(batch));
    Mirror mirror = new Mirror(new RandomEvents(1).next(FeedStatus.class));
    RecordWriter writer = new RecordWriter();
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    long allocated = 0;
    for (int round = 0; round < 5; round++) {
      long before = threads.getCurrentThreadAllocatedBytes();
      Batch read = reader.read(records, 0);
      for (int i = 0; i < books; i++) {
        writer.writeBook(mirror.update(read.get(i)), "", 0);
      }
      allocated = threads.getCurrentThreadAllocatedBytes() - before;
    }
    assertThat(allocated).as("bytes for %d books", books).isLessThan(books);
  }

  /** These are the bytes of a frame with one book, as the first release sends it. */
  @Test
  void aMessageOfVersionOneNamesItsSenderAndIsNotRead() {
    byte[] bytes =
        HexFormat.of()
            .parseHex("080110011a03613a313a1a0a016618012a130a03583a46220c0a04c80104021a044c495645");
    Message message = (Message) new MessageSerializer().fromBinaryJava(bytes, null);
    assertThat(message.envelope().getFrom()).isEqualTo("a:1");
    assertThat(message.isReadable()).isFalse();
  }

  private static Book asAFeedSendsIt(Book book) {
    return book.reason() == null
        ? Book.whole(book.instrument(), book.bids(), book.asks(), book.timeNs())
        : Book.doubtful(book.instrument(), book.bids(), book.asks(), book.reason(), book.timeNs());
  }

  private static ByteString recordsOf(List<Event> events) {
    RecordWriter writer = new RecordWriter();
    return ByteString.copyFrom(
        events.stream()
            .map(event -> writer.write(event, "", 0))
            .map(record -> ByteString.copyFrom(record.bytes(), 0, record.length()))
            .toList());
  }
}
