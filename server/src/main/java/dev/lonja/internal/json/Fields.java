package dev.lonja.internal.json;

import com.google.protobuf.Descriptors.EnumDescriptor;
import com.google.protobuf.Descriptors.EnumValueDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.MapEntry;
import com.google.protobuf.Message;
import dev.lonja.client.Decimals;
import dev.lonja.internal.model.Figure;
import dev.lonja.internal.model.Times;
import dev.lonja.v1.Decimal;
import dev.lonja.v1.Event;
import dev.lonja.v1.Level;
import dev.lonja.v1.Reason;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * An event under the names and in the forms of the command line's JSON. It follows the API's naming
 * conventions, so a new field of the API appears by itself. Values are strings, numbers, booleans,
 * and lists and maps of these.
 */
public final class Fields {
  private static final FieldDescriptor LEVEL_SIZE =
      Level.getDescriptor().findFieldByNumber(Level.SIZE_FIELD_NUMBER);
  private static final Set<String> SIZE_FIGURES =
      Figure.ALL.stream()
          .filter(figure -> !figure.isPrice())
          .map(Figure::label)
          .collect(Collectors.toUnmodifiableSet());
  private static final Set<String> ALWAYS_THERE = Set.of("bids", "asks", "feeds");
  private static final Map<String, String> RENAMED =
      Map.of(
          "lonja.v1.Feed.name", "feed",
          "lonja.v1.Feed.type", "feed_type",
          "lonja.v1.Instrument.id", "instrument");

  private final int sizeScale;

  private Fields(int sizeScale) {
    this.sizeScale = sizeScale;
  }

  /** The fields that have a value, with {@code type} first. */
  public static Map<String, Object> of(Event event) {
    Map<String, Object> out = new LinkedHashMap<>();
    FieldDescriptor body = bodyOf(event);
    out.put("type", typeOf(event));
    put(out, "seq", event.getSeq() == 0 ? null : event.getSeq());
    put(out, "time", time(timeNsOf(event)));
    put(out, "instrument", text(event.getInstrument()));
    if (body != null) {
      new Fields(event.getSizeScale()).addAll((Message) event.getField(body), out);
    }
    put(out, "source", text(event.getSource()));
    put(out, "venue_time", time(event.getVenueTimeNs()));
    put(out, "receive_time", time(event.getReceiveTimeNs()));
    put(out, "size_scale", event.getSizeScale() == 0 ? null : event.getSizeScale());
    return out;
  }

  /** The same for a message that is no event, under a type of the caller's choosing. */
  public static Map<String, Object> of(String type, Message message) {
    return new Fields(0).addAll(message, new LinkedHashMap<>(Map.of("type", type)));
  }

  /** A value of an enumeration without its prefix: {@code LIVE} for {@code BOOK_STATE_LIVE}. */
  public static String name(EnumValueDescriptor value) {
    EnumDescriptor type = value.getType();
    if (value.getNumber() == 0 || type.findValueByNumber(value.getNumber()) == null) {
      return "UNKNOWN";
    }
    int prefixLength = type.getValues().get(0).getName().length() - "UNSPECIFIED".length();
    return value.getName().substring(prefixLength);
  }

  /** The same by its number, which may be newer than this release. */
  public static String name(EnumDescriptor type, int number) {
    return name(type.findValueByNumberCreatingIfUnknown(number));
  }

  /** The venue's time of an event, or else when it was received. */
  public static long timeNsOf(Event event) {
    return event.getVenueTimeNs() != Times.NONE ? event.getVenueTimeNs() : event.getReceiveTimeNs();
  }

  private static String typeOf(Event event) {
    FieldDescriptor body = bodyOf(event);
    if (body == null) {
      return "unknown";
    }
    return event.hasDefinition() ? "instrument" : body.getName();
  }

  private static @Nullable FieldDescriptor bodyOf(Event event) {
    return Event.getDescriptor().findFieldByNumber(event.getBodyCase().getNumber());
  }

  private Map<String, Object> addAll(Message message, Map<String, Object> out) {
    for (FieldDescriptor field : message.getDescriptorForType().getFields()) {
      if (field.hasPresence() && !message.hasField(field)) {
        continue;
      }
      Object value = message.getField(field);
      if (value instanceof Reason reason) {
        put(out, field.getName(), text(reason.getText()));
        addAll(reason.toBuilder().clearText().build(), new LinkedHashMap<>())
            .forEach((name, code) -> put(out, field.getName() + "_" + name, code));
      } else {
        put(
            out,
            nameOf(field),
            value instanceof List<?> all ? many(field, all) : one(field, value));
      }
    }
    return out;
  }

  private @Nullable Object many(FieldDescriptor field, List<?> items) {
    if (items.isEmpty()) {
      return ALWAYS_THERE.contains(field.getName()) ? items : null;
    }
    Map<Object, Object> map = new TreeMap<>();
    List<Object> list = new ArrayList<>(items.size());
    for (Object item : items) {
      if (item instanceof MapEntry<?, ?> entry) {
        Object value = one(field, entry.getValue());
        if (value != null) {
          map.put(entry.getKey(), value);
        }
      } else {
        Object value = one(field, item);
        if (value != null) {
          list.add(value);
        }
      }
    }
    return field.isMapField() ? map : list;
  }

  private @Nullable Object one(FieldDescriptor field, Object value) {
    if (value instanceof Long number) {
      return number == 0 && field.equals(LEVEL_SIZE) ? null : number(field.getName(), number);
    }
    if (value instanceof EnumValueDescriptor constant) {
      return constant.getNumber() != 0 || field.getName().equals("phase") ? name(constant) : null;
    }
    if (value instanceof Decimal decimal) {
      return Decimals.of(decimal).toPlainString();
    }
    if (value instanceof Message message) {
      return addAll(message, new LinkedHashMap<>());
    }
    if (value instanceof String text) {
      return text(text);
    }
    return field.getName().equals("size_scale") && value.equals(0) ? null : value;
  }

  private @Nullable Object number(String name, long number) {
    if (name.endsWith("_nanos")) {
      return Decimals.price(number).toPlainString();
    }
    if (name.endsWith("_ns")) {
      return time(number);
    }
    return isSize(name) ? Decimals.size(number, sizeScale) : (Object) number;
  }

  /** Whether a field holds a size, which JSON gives as a number. */
  public static boolean isSize(String name) {
    return name.equals("size")
        || SIZE_FIGURES.contains(name)
        || name.endsWith("_size")
        || name.endsWith("_volume");
  }

  private static String nameOf(FieldDescriptor field) {
    String name = field.getName();
    return name.endsWith("_nanos") || name.endsWith("_ns")
        ? name.substring(0, name.lastIndexOf('_'))
        : RENAMED.getOrDefault(field.getFullName(), name);
  }

  private static @Nullable String time(long timeNs) {
    return timeNs == Times.NONE ? null : Times.toInstant(timeNs).toString();
  }

  private static @Nullable String text(String text) {
    return text.isEmpty() ? null : text;
  }

  private static void put(Map<String, Object> out, String name, @Nullable Object value) {
    if (value != null) {
      out.putIfAbsent(name, value);
    }
  }
}
