package dev.lonja.internal.fix;

import java.util.ArrayList;
import java.util.List;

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

  String type() {
    return type;
  }

  List<Field> fields() {
    return fields;
  }
}
