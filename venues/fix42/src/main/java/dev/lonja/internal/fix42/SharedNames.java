package dev.lonja.internal.fix42;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/**
 * The names that several contracts have, and the tags in which those contracts differ. A live feed
 * stores the names, so that after a restart the contract that comes first does not take the plain
 * id.
 */
final class SharedNames {
  private static final String KEY_PREFIX = "shared-name.";
  private static final int MAX_STORED = 10_000;

  private final Map<String, Set<Integer>> tagsByName = new HashMap<>();
  private final Consumer<Map<String, String>> store;

  SharedNames(Map<String, String> stored, Consumer<Map<String, String>> store) {
    this.store = store;
    stored.forEach(
        (key, value) -> {
          if (key.startsWith(KEY_PREFIX)) {
            tagsByName.put(key.substring(KEY_PREFIX.length()), parse(value));
          }
        });
  }

  /** For a recording, which has nowhere to store anything. */
  static SharedNames unstored() {
    return new SharedNames(Map.of(), entries -> {});
  }

  /** The tags that tell the contracts of this name apart; none if the name is not shared. */
  Set<Integer> tagsOf(String name) {
    return tagsByName.getOrDefault(name, Set.of());
  }

  /** Notes that two contracts of this name differ in these tags. Returns whether that is new. */
  boolean add(String name, List<Integer> tags) {
    if (tagsOf(name).containsAll(tags)) {
      return false;
    }
    Set<Integer> all = tagsByName.computeIfAbsent(name, unused -> new TreeSet<>());
    all.addAll(tags);
    if (tagsByName.size() <= MAX_STORED) {
      String value = all.stream().map(String::valueOf).collect(Collectors.joining(","));
      store.accept(Map.of(KEY_PREFIX + name, value));
    }
    return true;
  }

  /** Forgets a name whose contracts have all ended. */
  void remove(String name) {
    if (tagsByName.remove(name) != null) {
      store.accept(Map.of(KEY_PREFIX + name, ""));
    }
  }

  private static Set<Integer> parse(String value) {
    List<String> listed = Arrays.asList(value.split(",", -1));
    return Identity.DISTINCTIONS.stream()
        .filter(tag -> listed.contains(tag.toString()))
        .collect(Collectors.toCollection(TreeSet::new));
  }
}
