package dev.lonja.internal.codec;

import dev.lonja.internal.log.Entry;
import dev.lonja.internal.model.Bar;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.BooksVoided;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Figure;
import dev.lonja.internal.model.Figures;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Levels;
import dev.lonja.internal.model.News;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Rfq;
import dev.lonja.internal.model.Session;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Statistics;
import dev.lonja.internal.model.StatisticsBuilder;
import dev.lonja.internal.model.Status;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.model.TradeCancel;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Fills in the model's records by reflection, so that a field that the codec lacks fails a test.
 */
final class RandomEvents {
  private static final List<Class<? extends Event>> TYPES =
      List.of(
          Book.class,
          Trade.class,
          Statistics.class,
          Status.class,
          Instrument.class,
          TradeCancel.class,
          FeedStatus.class,
          Session.class,
          Gap.class,
          News.class,
          Rfq.class,
          Bar.class,
          BooksVoided.class);
  private static final long[] EDGES = {
    0, -1, 1, Long.MIN_VALUE, Long.MAX_VALUE, Long.MIN_VALUE + 1, 1L << 61, -1_250_000_000L, 7_000
  };
  private static final List<String> TEXTS =
      List.of("", "7", "X:A 0/2027-01-12/7", "señal €", "=1+1\n", "x".repeat(300));

  private final Random random;

  RandomEvents(long seed) {
    random = new Random(seed);
  }

  Entry next() {
    Class<?> type = random.nextBoolean() ? Book.class : TYPES.get(random.nextInt(TYPES.size()));
    return new Entry((Event) make(type), text(), number(), number(), random.nextInt(2));
  }

  private Object make(Type wanted) {
    if (wanted instanceof ParameterizedType generic) {
      if (generic.getRawType() == Map.class) {
        return random.nextBoolean() ? Map.of() : Map.of("a", text(), "b" + text(), text());
      }
      return Stream.generate(() -> make(generic.getActualTypeArguments()[0]))
          .limit(random.nextInt(3))
          .toList();
    }
    Class<?> type = (Class<?>) wanted;
    if (type.isEnum()) {
      return type.getEnumConstants()[random.nextInt(type.getEnumConstants().length)];
    }
    return switch (type.getSimpleName()) {
      case "long" -> number();
      case "int" -> random.nextInt(20);
      case "boolean" -> random.nextBoolean();
      case "String" -> text();
      case "LocalDate" -> LocalDate.parse("2027-01-12").plusDays(random.nextInt(2));
      case "InstrumentId" -> InstrumentId.of("X", "A " + random.nextInt(3));
      case "Levels" -> levels();
      case "Figures" -> figures();
      default -> record(type);
    };
  }

  private Figures figures() {
    StatisticsBuilder day = Statistics.builder(InstrumentId.of("X", "A"), LocalDate.EPOCH);
    Figure.ALL.forEach(figure -> day.set(figure, number()));
    return day.build().figures();
  }

  private Object record(Class<?> type) {
    RecordComponent[] parts = type.getRecordComponents();
    Object[] values = new Object[parts.length];
    for (int i = 0; i < parts.length; i++) {
      boolean absent =
          parts[i].getAnnotatedType().isAnnotationPresent(Nullable.class) && random.nextBoolean();
      values[i] = absent ? null : make(parts[i].getGenericType());
    }
    try {
      return type.getDeclaredConstructor(
              Stream.of(parts).map(RecordComponent::getType).toArray(Class<?>[]::new))
          .newInstance(values);
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException(e);
    }
  }

  /** Most levels recur from book to book, at changing places. */
  private Levels levels() {
    return Levels.wrap(
        LongStream.range(0, random.nextInt(14))
            .filter(level -> random.nextInt(4) > 0)
            .flatMap(
                level ->
                    random.nextInt(6) == 0
                        ? LongStream.of(
                            random.nextBoolean() ? number() : level * Prices.ONE, number(), 1)
                        : LongStream.of(level * Prices.ONE, level, Sizes.NONE))
            .toArray());
  }

  private long number() {
    return random.nextInt(4) == 0 ? random.nextLong() : EDGES[random.nextInt(EDGES.length)];
  }

  private String text() {
    return TEXTS.get(random.nextInt(TEXTS.size()));
  }
}
