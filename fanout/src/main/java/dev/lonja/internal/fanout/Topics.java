package dev.lonja.internal.fanout;

import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Spelling;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;

/** Every instrument that the hub knows, by id and in order of id. */
public final class Topics {
  /** A suggestion costs a pass over all ids, so only the first few strangers get one. */
  private static final int MAX_SUGGESTIONS = 3;

  private final Map<InstrumentId, Topic> byId = new HashMap<>();
  private final NavigableMap<String, Topic> inOrder = new TreeMap<>();

  Topics() {}

  public @Nullable Topic find(InstrumentId id) {
    return byId.get(id);
  }

  public int size() {
    return byId.size();
  }

  /** Those selected, in order of id. */
  public List<Topic> matching(Selection selection) {
    if (selection.isWide()) {
      return inOrder.values().stream().filter(topic -> selection.allows(topic.id)).toList();
    }
    Set<Topic> found = new LinkedHashSet<>();
    selection.patterns().forEach(pattern -> answering(pattern).forEach(found::add));
    return found.stream()
        .filter(topic -> selection.allows(topic.id))
        .sorted(Comparator.comparing(Topic::id))
        .toList();
  }

  /** Up to a limit of those selected and wanted whose ids come after the given one. */
  public List<Topic> page(Selection selection, Predicate<Topic> wanted, String afterId, int limit) {
    return inOrder.tailMap(afterId, false).values().stream()
        .filter(topic -> selection.matches(topic.id) && wanted.test(topic))
        .limit(limit)
        .toList();
  }

  /** The selection's ids and globs that no topic within its reach answers to. */
  public List<Unmatched> unmatched(Selection selection) {
    List<Unmatched> unmatched = new ArrayList<>();
    for (String pattern : selection.patterns()) {
      if (!Glob.isGlob(pattern)) {
        Topic topic = inOrder.get(pattern);
        if (topic == null || !selection.matches(topic.id)) {
          boolean suggest = topic == null && unmatched.size() < MAX_SUGGESTIONS;
          unmatched.add(new Unmatched(pattern, suggest ? suggestion(pattern, selection) : null));
        }
      } else if (!selection.isWide()
          && answering(pattern).noneMatch(topic -> selection.allows(topic.id))) {
        unmatched.add(new Unmatched(pattern, null));
      }
    }
    return unmatched;
  }

  Collection<Topic> all() {
    return inOrder.values();
  }

  Topic add(InstrumentId id) {
    Topic topic = new Topic(id);
    byId.put(id, topic);
    inOrder.put(id.toString(), topic);
    return topic;
  }

  void remove(Topic topic) {
    byId.remove(topic.id);
    inOrder.remove(topic.id.toString());
  }

  /** Only the ids that begin as a glob does are tried against it. */
  private Stream<Topic> answering(String pattern) {
    if (!Glob.isGlob(pattern)) {
      return Stream.ofNullable(inOrder.get(pattern));
    }
    String prefix = Glob.prefix(pattern);
    // A view's own stream would first count all that it holds.
    return StreamSupport.stream(
            Spliterators.spliteratorUnknownSize(
                inOrder.tailMap(prefix, true).values().iterator(), Spliterator.ORDERED),
            false)
        .takeWhile(topic -> topic.id.toString().startsWith(prefix))
        .filter(topic -> Glob.matches(pattern, topic.id.toString()));
  }

  private @Nullable String suggestion(String pattern, Selection selection) {
    Map<String, String> ids = new LinkedHashMap<>();
    for (Topic topic : inOrder.values()) {
      if (selection.allows(topic.id)) {
        ids.put(
            pattern.contains(":") ? topic.id.toString() : topic.id.symbol(), topic.id.toString());
      }
    }
    return Spelling.nearest(pattern, ids.keySet()).map(ids::get).orElse(null);
  }
}
