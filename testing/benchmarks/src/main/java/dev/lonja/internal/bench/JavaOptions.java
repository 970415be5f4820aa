package dev.lonja.internal.bench;

import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.regex.Pattern;

/** The options for Java that each contender runs with. */
final class JavaOptions {
  /** Limits that were chosen for Lonja's code, and could slow a rival's. */
  private static final Pattern FITTED =
      Pattern.compile(
          "-XX:(InlineSmallCode|FreqInlineSize|MaxInlineLevel|MaxNewSize|MaxTenuringThreshold)=.*");

  private JavaOptions() {}

  /** Those of this process, which are those of {@code serve}. */
  static List<String> ofLonja() {
    return ManagementFactory.getRuntimeMXBean().getInputArguments();
  }

  static List<String> ofRivals(List<String> ofLonja) {
    return ofLonja.stream().filter(FITTED.asMatchPredicate().negate()).toList();
  }
}
