package dev.lonja.internal.simulator.fix;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The fields that a venue accepts in one message or in the header, written as in its tables.
 *
 * <p>Each word is a tag. {@code ?} makes it optional, {@code *} lets it repeat within a group, and
 * {@code :n} limits its length; {@code 267>269} is a count and the tag that starts each instance.
 */
final class Layout {
  private static final Pattern WORD = Pattern.compile("(\\d+)(?:>(\\d+))?(\\?)?(\\*)?(?::(\\d+))?");
  private static final int MAX_STRING = 255;

  private record Rule(int counts, boolean optional, boolean repeats, int maxLength) {}

  private final Map<Integer, Rule> rules = new LinkedHashMap<>();

  Layout(String words) {
    Matcher word = WORD.matcher(words);
    while (word.find()) {
      rules.put(
          Integer.parseInt(word.group(1)),
          new Rule(
              word.group(2) == null ? 0 : Integer.parseInt(word.group(2)),
              word.group(3) != null,
              word.group(4) != null,
              word.group(5) == null ? MAX_STRING : Integer.parseInt(word.group(5))));
    }
  }

  boolean has(int tag) {
    return rules.containsKey(tag);
  }

  /** Checks this layout's tags in a message, and refuses with the code for tag 373. */
  void check(Request request) throws SessionRefusal {
    for (Map.Entry<Integer, Rule> entry : rules.entrySet()) {
      int tag = entry.getKey();
      Rule rule = entry.getValue();
      List<String> values = request.all(tag);
      SessionRefusal.unless(
          rule.optional() || !values.isEmpty(), 1, "Required tag missing: " + tag);
      SessionRefusal.unless(rule.repeats() || values.size() <= 1, 13, "Tag appears twice: " + tag);
      for (String value : values) {
        SessionRefusal.unless(!value.isEmpty(), 4, "Tag without a value: " + tag);
        SessionRefusal.unless(
            value.length() <= rule.maxLength(),
            5,
            "Tag " + tag + " is longer than " + rule.maxLength() + " characters");
      }
      SessionRefusal.unless(
          rule.counts() == 0 || request.number(tag) == request.all(rule.counts()).size(),
          16,
          "Incorrect count in tag " + tag);
    }
  }
}
