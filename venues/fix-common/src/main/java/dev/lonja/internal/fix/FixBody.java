package dev.lonja.internal.fix;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A message to be sent, less its header and trailer. Fields go out in the order added. */
public final class FixBody {
  record Field(int tag, String value) {}

  private final String type;
  private final List<Field> fields = new ArrayList<>();

  /** A message of this MsgType (35). */
  public FixBody(String type) {
    this.type = type;
  }

  /** Adds a field, whose value must be Latin-1 text without a separator. */
  public FixBody add(int tag, String value) {
    if (!canCarry(value)) {
      throw new IllegalArgumentException("the value of tag " + tag + " cannot be sent in FIX");
    }
    fields.add(new Field(tag, value));
    return this;
  }

  public FixBody add(int tag, long value) {
    return add(tag, Long.toString(value));
  }

  /** Whether the text can be the value of a field. */
  public static boolean canCarry(String value) {
    return !value.isEmpty() && value.chars().allMatch(c -> c != FixFields.SEPARATOR && c <= 0xFF);
  }

  /** The text with a question mark for each character that a field cannot hold. */
  static String carriable(String text) {
    return text.replaceAll("[^\\x02-\\xFF]", "?");
  }

  /** MsgType (35). */
  public String type() {
    return type;
  }

  /** The value of the first field with this tag. */
  public @Nullable String value(int tag) {
    for (Field field : fields) {
      if (field.tag == tag) {
        return field.value;
      }
    }
    return null;
  }

  /** The id that the answers to this request will carry, such as its MDReqID (262). */
  public @Nullable String requestId() {
    return switch (type) {
      case "V" -> value(262);
      case "c", "x" -> value(320);
      case "e" -> value(324);
      case "g" -> value(335);
      case "BE" -> value(923);
      case "BC" -> value(933);
      default -> null;
    };
  }

  List<Field> fields() {
    return fields;
  }
}
