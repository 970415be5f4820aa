package dev.lonja.internal.simulator.fix;

import java.util.ArrayList;
import java.util.List;

/**
 * A message from a client, as its fields in order.
 *
 * @param fields all of them, from 8 to 10
 */
public record Request(List<Field> fields) {
  /**
   * One field.
   *
   * @param tag its number, or -1 if that is not a number
   * @param value its text
   */
  public record Field(int tag, String value) {}

  static Request parse(String message) {
    List<Field> fields = new ArrayList<>();
    for (int at = 0; at < message.length(); ) {
      int end = message.indexOf(Body.SOH, at);
      String field = message.substring(at, end);
      int equals = field.indexOf('=');
      long tag = equals < 0 || equals > 6 ? -1 : number(field.substring(0, equals));
      fields.add(new Field((int) tag, field.substring(equals + 1)));
      at = end + 1;
    }
    return new Request(fields);
  }

  /** The message type. */
  public String type() {
    return get(35);
  }

  /** Whether a tag is present. */
  public boolean has(int tag) {
    return !all(tag).isEmpty();
  }

  /** The first value of a tag; empty if absent. */
  public String get(int tag) {
    return has(tag) ? all(tag).get(0) : "";
  }

  /** Whether a tag has this value. */
  public boolean is(int tag, String value) {
    return get(tag).equals(value);
  }

  /** The value of a tag as a whole number; -1 if it is absent, negative or anything else. */
  public long number(int tag) {
    return number(get(tag));
  }

  static long number(String text) {
    boolean digits = text.chars().allMatch(c -> c >= '0' && c <= '9');
    return digits && !text.isEmpty() && text.length() <= 18 ? Long.parseLong(text) : -1;
  }

  /** Every value of a tag, in order. */
  public List<String> all(int tag) {
    return fields.stream().filter(field -> field.tag() == tag).map(Field::value).toList();
  }

  /** The instances of the last repeating group, each from its first tag to the next one. */
  public List<Request> instances(int firstTag) {
    List<Request> instances = new ArrayList<>();
    for (Field field : fields) {
      if (field.tag() == firstTag) {
        instances.add(new Request(new ArrayList<>()));
      }
      if (!instances.isEmpty()) {
        instances.get(instances.size() - 1).fields().add(field);
      }
    }
    return instances;
  }
}
