package dev.lonja.internal.records;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lonja.internal.model.Bar;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.EventType;
import dev.lonja.internal.model.Figure;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Levels;
import dev.lonja.internal.model.RandomEvents;
import dev.lonja.internal.model.Statistics;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.schema.EnvelopeDecoder;
import dev.lonja.internal.schema.FigureCode;
import dev.lonja.internal.schema.MessageHeaderDecoder;
import dev.lonja.internal.schema.StatisticsBodyDecoder;
import java.lang.reflect.Field;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class RecordTest {
  private static final InstrumentId ID = InstrumentId.parse("XMRV:FIBXH7");

  private static final int HEADER_BYTES = MessageHeaderDecoder.ENCODED_LENGTH;
  private static final int VERSION_OFFSET = MessageHeaderDecoder.versionEncodingOffset();

  private final RecordWriter writer = new RecordWriter();
  private final EventRecord record = new EventRecord();
  private final RandomEvents random = new RandomEvents(1);

  @Test
  void everyFieldOfEveryEventComesBack() {
    Set<EventType> seen = EnumSet.noneOf(EventType.class);
    for (int i = 0; i < 10_000; i++) {
      Event event = random.next();
      String source = random.text();
      long receivedNs = random.number();
      load(bytesOf(writer.write(event, source, receivedNs)));
      assertThat(record.event()).isEqualTo(event);
      assertThat(record.source()).isEqualTo(source);
      assertThat(record.receivedNs()).isEqualTo(receivedNs);
      seen.add(record.type());
    }
    assertThat(seen).containsExactly(EventType.values());
  }

  @Test
  void aBookIsReadWhereItLies() {
    BookRecord view = new BookRecord();
    for (int i = 0; i < 500; i++) {
      Book book = random.next(Book.class);
      view.wrap(load(bytesOf(book)));
      assertThat(Levels.copyOf(record.bytes(), view.bidsOffset(), view.bidsDepth()))
          .isEqualTo(book.bids());
      assertThat(Levels.copyOf(record.bytes(), view.asksOffset(), view.asksDepth()))
          .isEqualTo(book.asks());
      assertThat(List.<Object>of(view.state(), view.phase(), view.timeNs(), view.crossed()))
          .containsExactly(book.state(), book.phase(), book.timeNs(), book.crossed());
      assertThat(view.isPlain()).isEqualTo(book.reason() == null && book.composition() == null);
    }
  }

  @Test
  void anEmptyOptionalTextReadsBackAsNull() {
    Trade trade = Trade.builder(ID, LocalDate.EPOCH, "7").venueId("").build();
    assertThat(((Trade) load(bytesOf(trade)).event()).venueId()).isNull();
  }

  /** Each enumeration that any event holds is found by reflection. */
  @Test
  void everyEnumerationOfTheModelHasExactlyItsConstantsInTheSchema() throws IllegalAccessException {
    Set<Class<?>> paired = new HashSet<>();
    for (Field field : Codes.class.getDeclaredFields()) {
      if (field.getType() == Codes.class) {
        var types = ((ParameterizedType) field.getGenericType()).getActualTypeArguments();
        paired.add((Class<?>) types[0]);
        assertThat(field.get(null)).isNotNull();
        assertThat(namesOf((Class<?>) types[1]).filter(name -> !name.equals("NULL_VAL")))
            .as("the constants of %s in records.xml", types[1])
            .containsExactlyInAnyOrderElementsOf(namesOf((Class<?>) types[0]).toList());
      }
    }
    assertThat(paired).contains(EventType.class, Figure.class);
    assertThat(Stream.of(Event.class.getPermittedSubclasses()).flatMap(RecordTest::enumerationsIn))
        .isNotEmpty()
        .isSubsetOf(paired);
  }

  @Test
  void recordsAreLoadedOneAfterAnother() {
    List<Event> events = Stream.generate(random::next).limit(20).toList();
    ByteBuffer all = ByteBuffer.allocate(100_000);
    events.forEach(event -> all.put(bytesOf(event)));
    List<Event> read = new ArrayList<>();
    for (int offset = 0; offset < all.position(); ) {
      offset = record.load(all.array(), offset, all.position());
      read.add(record.event());
    }
    assertThat(read).isEqualTo(events);
  }

  @Test
  void fieldsThatALaterVersionAddsAreIgnored() {
    for (int i = 0; i < 500; i++) {
      Event event = random.next();
      EventRecord written = writer.write(event, "feed", 5);
      byte[] later = resize(resize(bytesOf(written), written.bodyOffset(), 3), 0, 11);
      assertThat(record.load(later, 0, later.length)).isEqualTo(later.length);
      assertThat(record.event()).isEqualTo(event);
      assertThat(record.source()).isEqualTo("feed");
      assertThat(load(bytesOf(record)).event()).isEqualTo(event);
    }
  }

  @Test
  void aFigureThatALaterReleaseAddsIsIgnored() {
    var day = Statistics.builder(ID, LocalDate.EPOCH).set(Figure.VOLUME, 4);
    Statistics known = day.build();
    EventRecord written = writer.write(day.set(Figure.OPEN, 9).build(), "", 0);
    int first =
        written.bodyOffset()
            + HEADER_BYTES
            + StatisticsBodyDecoder.BLOCK_LENGTH
            + StatisticsBodyDecoder.FiguresDecoder.HEADER_SIZE;
    assertThat((short) written.bytes()[first]).isEqualTo(FigureCode.OPEN.value());
    written.bytes()[first] = (byte) 200;
    assertThat(load(bytesOf(written)).event()).isEqualTo(known);
  }

  @Test
  void aBlockThatIsTooShortForItsVersionIsRefused() {
    EventRecord written = writer.write(random.next(Bar.class), "", 0);
    for (int header : new int[] {0, written.bodyOffset()}) {
      byte[] bytes = resize(bytesOf(written), header, -1);
      assertThatThrownBy(() -> load(bytes).event())
          .isInstanceOf(IllegalArgumentException.class)
          .hasMessageContaining("too short");
    }
  }

  @Test
  void aShortRecordNeverShowsTheBytesOfTheRecordBefore() {
    for (int i = 0; i < 50; i++) {
      byte[] whole = bytesOf(random.next());
      for (int length = 0; length < whole.length; length += 1 + length / 20) {
        load(whole);
        byte[] cut = whole.clone();
        ByteBuffer.wrap(cut).order(ByteOrder.LITTLE_ENDIAN).putInt(HEADER_BYTES, length);
        assertThatThrownBy(() -> load(cut).event()).isInstanceOf(IllegalArgumentException.class);
      }
    }
  }

  static byte[] bytesOf(EventRecord written) {
    return Arrays.copyOf(written.bytes(), written.length());
  }

  private byte[] bytesOf(Event event) {
    return bytesOf(writer.write(event, "feed", 0));
  }

  private EventRecord load(byte[] bytes) {
    record.load(bytes, 0, bytes.length);
    return record;
  }

  /** The record as the next version would write it, with more or fewer fixed bytes in a message. */
  private static byte[] resize(byte[] record, int header, int change) {
    int blockLength = ByteBuffer.wrap(record).order(ByteOrder.LITTLE_ENDIAN).getShort(header);
    int end = header + HEADER_BYTES + blockLength;
    byte[] resized = new byte[record.length + change];
    Arrays.fill(resized, (byte) -1);
    System.arraycopy(record, 0, resized, 0, Math.min(end, end + change));
    System.arraycopy(record, end, resized, end + change, record.length - end);
    return ByteBuffer.wrap(resized)
        .order(ByteOrder.LITTLE_ENDIAN)
        .putShort(header, (short) (blockLength + change))
        .putShort(header + VERSION_OFFSET, (short) (EnvelopeDecoder.SCHEMA_VERSION + 1))
        .putInt(HEADER_BYTES, resized.length)
        .array();
  }

  private static Stream<String> namesOf(Class<?> enumeration) {
    return Stream.of(enumeration.getEnumConstants()).map(Object::toString);
  }

  private static Stream<Class<?>> enumerationsIn(Type type) {
    if (type instanceof ParameterizedType generic) {
      return Stream.of(generic.getActualTypeArguments()).flatMap(RecordTest::enumerationsIn);
    }
    Class<?> plain = (Class<?>) type;
    if (plain.isRecord()) {
      return Stream.of(plain.getRecordComponents())
          .flatMap(part -> enumerationsIn(part.getGenericType()));
    }
    return plain.isEnum() ? Stream.of(plain) : Stream.of();
  }
}
