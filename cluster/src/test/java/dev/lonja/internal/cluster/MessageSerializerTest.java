package dev.lonja.internal.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.UnknownFieldSet;
import dev.lonja.internal.cluster.wire.Wire;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.BooksVoided;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Levels;
import dev.lonja.internal.model.News;
import dev.lonja.internal.model.Rfq;
import dev.lonja.internal.model.Session;
import dev.lonja.internal.model.Statistics;
import dev.lonja.internal.model.Status;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.model.TradeCancel;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MessageSerializerTest {
  private final MessageSerializer serializer = new MessageSerializer();
  private final Random random = new Random(1);

  /** Every field is filled by reflection, so one that is added to the model fails here. */
  @ParameterizedTest
  @ValueSource(
      classes = {
        Book.class,
        Trade.class,
        TradeCancel.class,
        Statistics.class,
        Status.class,
        Instrument.class,
        FeedStatus.class,
        Session.class,
        News.class,
        Rfq.class,
        Gap.class,
        BooksVoided.class
      })
  void everyFieldOfAnEventCrosses(Class<?> type) throws ReflectiveOperationException {
    List<Event> events = new ArrayList<>();
    for (int i = 0; i < 100; i++) {
      events.add((Event) any(type));
    }
    Message sent = new Message(Wire.Envelope.getDefaultInstance(), events);
    assertThat(read(serializer.toBinary(sent)).events()).isEqualTo(events);
  }

  /**
   * These bytes are written out by hand from the .proto files, and every release must read them.
   */
  @Test
  void aFrameOfVersionOneIsRead() {
    byte[] bytes =
        HexFormat.of()
            .parseHex(
                "0801"
                    + "1001"
                    + "1a03613a31" // version, oldest_reader, from
                    + "3a1a"
                    + "0a0166"
                    + "1801" // frame: feed, seq
                    + "2a13"
                    + "0a03583a46" // events: instrument
                    + "220c"
                    + "0a04c8010402"
                    + "1a044c495645"); // book: bids, state
    Message message = read(bytes);
    assertThat(message.envelope().getFrom()).isEqualTo("a:1");
    assertThat(message.events())
        .containsExactly(
            Book.whole(
                InstrumentId.parse("X:F"), Levels.wrap(new long[] {100, 2, 1}), Levels.EMPTY, 0));
  }

  @Test
  void whatALaterReleaseAddsIsPassedOverAndNeverTakenForLive() {
    UnknownFieldSet added =
        UnknownFieldSet.newBuilder()
            .addField(99, UnknownFieldSet.Field.newBuilder().addVarint(1).build())
            .build();
    Wire.Envelope.Builder envelope = Wire.Envelope.newBuilder().setVersion(3).setOldestReader(2);
    envelope.getFrameBuilder().addEventsBuilder().setUnknownFields(added);
    envelope
        .getFrameBuilder()
        .addEventsBuilder()
        .setInstrument("X:F")
        .getBookBuilder()
        .setState("INDICATIVE")
        .setUnknownFields(added);
    assertThat(read(envelope.build().toByteArray()).events())
        .singleElement()
        .matches(event -> ((Book) event).state() == Book.State.STALE);
    assertThat(read(envelope.setOldestReader(3).build().toByteArray()).events()).isEmpty();
  }

  private Message read(byte[] bytes) {
    return (Message) serializer.fromBinaryJava(bytes, null);
  }

  private Object any(Type type) throws ReflectiveOperationException {
    if (type instanceof ParameterizedType generic) {
      Type first = generic.getActualTypeArguments()[0];
      return generic.getRawType() == List.class
          ? List.of(any(first), any(first))
          : Map.of(any(first), any(first));
    }
    Class<?> kind = (Class<?>) type;
    if (kind.isEnum()) {
      return kind.getEnumConstants()[random.nextInt(kind.getEnumConstants().length)];
    }
    return switch (kind.getSimpleName()) {
      case "long" -> random.nextInt(5) == 0 ? Long.MIN_VALUE : random.nextLong();
      case "int" -> random.nextInt(9);
      case "boolean" -> random.nextBoolean();
      case "String" -> random.nextInt(5) == 0 ? "" : "añ€" + random.nextInt();
      case "LocalDate" -> LocalDate.ofEpochDay(random.nextInt(30_000));
      case "InstrumentId" -> InstrumentId.of("XEMD", "IPC " + random.nextInt());
      case "Levels" -> Levels.wrap(random.longs(3L * random.nextInt(4)).toArray());
      case "Composition" -> null; // Only the engine makes these.
      default -> anyRecord(kind);
    };
  }

  private Object anyRecord(Class<?> kind) throws ReflectiveOperationException {
    RecordComponent[] parts = kind.getRecordComponents();
    Object[] values = new Object[parts.length];
    for (int i = 0; i < parts.length; i++) {
      boolean absent =
          parts[i].getAnnotatedType().isAnnotationPresent(Nullable.class) && random.nextBoolean();
      values[i] = absent ? null : any(parts[i].getGenericType());
    }
    return kind.getConstructor(
            Stream.of(parts).map(RecordComponent::getType).toArray(Class<?>[]::new))
        .newInstance(values);
  }
}
