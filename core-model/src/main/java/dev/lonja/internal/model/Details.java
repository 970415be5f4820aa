package dev.lonja.internal.model;

import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** What a venue says beyond the model, under the venue's own names. */
final class Details {
  private Details() {}

  /** An immutable copy in key order, so that output does not vary from run to run. */
  static Map<String, String> copyOf(Map<String, String> details) {
    return details.isEmpty() ? Map.of() : Collections.unmodifiableMap(new TreeMap<>(details));
  }

  /** Sets a detail, or removes it if the value is null. */
  static void set(Map<String, String> details, String name, @Nullable String value) {
    if (value == null) {
      details.remove(name);
    } else {
      details.put(name, value);
    }
  }
}
