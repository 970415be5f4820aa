package dev.lonja.internal.model;

import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Fills in the model's records by reflection, so that a field that a codec lacks fails a test. */
public final class RandomEvents {
  private static final long[] EDGES = {
    0, -1, 1, Long.MIN_VALUE, Long.MAX_VALUE, Long.MIN_VALUE + 1, 1L << 61, -1_250_000_000L, 7_000
  };
  private static final List<String> TEXTS =
      List.of("", "7", "X:A 0/2027-01-12/7", "señal €", "=1+1\n", "x".repeat(300));

  private final Random random;

  /** The instrument of the event that is being made. A recap shares it with its trades. */
  private InstrumentId subject;

  public RandomEvents(long seed) {
    random = new Random(seed);
  }

  /** An event of any kind. About half of them are books. */
  public Event next() {
    Class<?>[] kinds = Event.class.getPermittedSubclasses();
    Class<?> kind = random.nextBoolean() ? Book.class : kinds[random.nextInt(kinds.length)];
    return next(kind.asSubclass(Event.class));
  }

  public <T extends Event> T next(Class<T> kind) {
    subject = instrument();
    return kind.cast(make(kind));
  }

  private Object make(Type wanted) {
    if (wanted instanceof ParameterizedType generic) {
      if (generic.getRawType() == Map.class) {
        return random.nextBoolean() ? Map.of() : Map.of("a", text(), "b" + text(), text());
      }
      List<Object> items =
          Stream.generate(() -> make(generic.getActualTypeArguments()[0]))
              .limit(random.nextInt(3))
              .toList();
      return generic.getRawType() == Set.class ? Set.copyOf(items) : items;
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
      case "InstrumentId" -> instrument();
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
      boolean isSubject =
          Event.class.isAssignableFrom(type) && parts[i].getName().equals("instrument");
      Object value = isSubject ? subject : make(parts[i].getGenericType());
      // A record does not tell an empty optional text from none.
      boolean isOptional = parts[i].getAnnotatedType().isAnnotationPresent(Nullable.class);
      values[i] = isOptional && (value.equals("") || random.nextBoolean()) ? null : value;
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

  private InstrumentId instrument() {
    return InstrumentId.of("X", "A " + random.nextInt(3));
  }

  public long number() {
    return random.nextInt(4) == 0 ? random.nextLong() : EDGES[random.nextInt(EDGES.length)];
  }

  public String text() {
    return TEXTS.get(random.nextInt(TEXTS.size()));
  }
}
