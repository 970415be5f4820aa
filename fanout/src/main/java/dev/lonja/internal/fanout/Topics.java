package dev.lonja.internal.fanout;

import dev.lonja.internal.log.LastValues;
import dev.lonja.internal.log.Topic;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Spelling;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.NavigableMap;
import java.util.Set;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.function.Predicate;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;

/** Every instrument that the hub knows, by id and in order of id. Any thread may use it. */
public final class Topics {
  /** With so few patterns and instruments, finding what is unmatched takes microseconds. */
  private static final int QUICK_PATTERNS = 8;

  private static final int QUICK_INSTRUMENTS = 128;

  /** A suggestion may cost a pass over all ids, so only the first few unknown ids get one. */
  private static final int MAX_SUGGESTIONS = 3;

  /** How many instruments the globs of a selection may begin with, if it is to count as few. */
  static final int MAX_FEW = 2048;

  private final LastValues store;
  private final NavigableMap<String, Topic> inOrder;

  private final Runnable step;

  Topics(LastValues store, Runnable step) {
    this.store = store;
    this.step = step;
    inOrder = store.instruments();
  }

  /** The same topics, with a step that is run for each topic of a pass. The step may throw. */
  public Topics pacedBy(Runnable next) {
    return new Topics(store, next);
  }

  /** Whether {@link #unmatchedWithMarkets} would take less time than asking another thread. */
  public boolean isQuickToMatch(Selection selection) {
    List<String> patterns = selection.patterns();
    if (patterns.size() + selection.markets().size() > QUICK_PATTERNS) {
      return false;
    }
    return size() <= QUICK_INSTRUMENTS
        || (selection.markets().isEmpty()
            && patterns.stream().allMatch(id -> id.equals("*") || inOrder.containsKey(id)));
  }

  public @Nullable Topic find(InstrumentId id) {
    return store.find(id);
  }

  public int size() {
    return store.size();
  }

  /** Those selected, in order of id. */
  public List<Topic> matching(Selection selection) {
    if (selection.isWide()) {
      return from("", true).filter(topic -> selection.allows(topic.id())).toList();
    }
    Set<Topic> found = new LinkedHashSet<>();
    selection.patterns().forEach(pattern -> answering(pattern).forEach(found::add));
    return found.stream()
        .filter(topic -> selection.allows(topic.id()))
        .sorted(Comparator.comparing(Topic::id))
        .toList();
  }

  /** Up to a limit of those selected and wanted whose ids come after the given one. */
  public List<Topic> page(Selection selection, Predicate<Topic> wanted, String afterId, int limit) {
    return from(afterId, false)
        .filter(topic -> selection.matches(topic.id()) && wanted.test(topic))
        .limit(limit)
        .toList();
  }

  /** The selection's ids and globs that no topic within its reach answers to. */
  public List<Unmatched> unmatched(Selection selection) {
    List<Unmatched> unmatched = new ArrayList<>();
    for (String pattern : selection.patterns()) {
      step.run();
      if (!Glob.isGlob(pattern)) {
        Topic topic = inOrder.get(pattern);
        if (topic == null || !selection.matches(topic.id())) {
          boolean suggest = topic == null && unmatched.size() < MAX_SUGGESTIONS;
          unmatched.add(new Unmatched(pattern, suggest ? suggestion(pattern, selection) : null));
        }
      } else if (!selection.isWide()
          && answering(pattern).noneMatch(topic -> selection.allows(topic.id()))) {
        unmatched.add(new Unmatched(pattern, null));
      }
    }
    return unmatched;
  }

  /** The same, and each market that is asked for and has neither a feed nor an instrument. */
  public List<Unmatched> unmatchedWithMarkets(Selection selection) {
    List<Unmatched> unmatched = unmatched(selection);
    for (String market : selection.markets()) {
      if (store.feeds().stream().noneMatch(feed -> feed.market().equals(market))
          && beginningWith(market + ":").noneMatch(topic -> selection.matches(topic.id()))) {
        unmatched.add(new Unmatched(market + ":*", null));
      }
    }
    return unmatched;
  }

  /** Those selected, in order of id; null if finding them could take long. */
  @Nullable List<Topic> few(Selection selection) {
    long candidates = 0;
    for (String pattern : selection.patterns()) {
      if (Glob.isGlob(pattern) && candidates <= MAX_FEW) {
        candidates += beginningWith(Glob.prefix(pattern)).limit(MAX_FEW + 1).count();
      }
    }
    return selection.isWide() || candidates > MAX_FEW ? null : matching(selection);
  }

  /**
   * The topics of feeds and sessions, then some instruments or else all, as they are when reached.
   */
  Iterator<Topic> walk(@Nullable List<Topic> instruments) {
    Iterator<Topic> first = store.ofMarkets().iterator();
    Iterator<Topic> then =
        instruments != null ? instruments.iterator() : inOrder.values().iterator();
    return new Iterator<>() {
      @Override
      public boolean hasNext() {
        return first.hasNext() || then.hasNext();
      }

      @Override
      public Topic next() {
        return first.hasNext() ? first.next() : then.next();
      }
    };
  }

  /** Only the ids that begin as a glob does are tried against it. */
  private Stream<Topic> answering(String pattern) {
    if (!Glob.isGlob(pattern)) {
      return Stream.ofNullable(inOrder.get(pattern));
    }
    return beginningWith(Glob.prefix(pattern))
        .filter(topic -> Glob.matches(pattern, topic.id().toString()));
  }

  private Stream<Topic> beginningWith(String prefix) {
    return from(prefix, true).takeWhile(topic -> topic.id().toString().startsWith(prefix));
  }

  private Stream<Topic> from(String id, boolean inclusive) {
    // A view's own stream would first count all that it holds.
    return StreamSupport.stream(
            Spliterators.spliteratorUnknownSize(
                inOrder.tailMap(id, inclusive).values().iterator(), Spliterator.ORDERED),
            false)
        .peek(topic -> step.run());
  }

  /** Once the start of an id is too far from the pattern, all ids with that start are skipped. */
  private @Nullable String suggestion(String pattern, Selection selection) {
    Spelling spelling = new Spelling(pattern);
    Iterator<Topic> rest = inOrder.values().iterator();
    while (rest.hasNext()) {
      step.run();
      InstrumentId id = rest.next().id();
      int from = pattern.contains(":") ? 0 : id.market().length() + 1;
      int hopeless = selection.allows(id) ? spelling.consider(id.toString(), from) : -1;
      if (hopeless >= 0 && hopeless < id.toString().length() - 1) {
        String after = id.toString().substring(0, hopeless) + Character.MAX_VALUE;
        rest = inOrder.tailMap(afterOrSelf(after, id), false).values().iterator();
      }
    }
    return spelling.nearest().orElse(null);
  }

  /** A venue's symbol may hold the highest character, and the pass must still move on. */
  private static String afterOrSelf(String after, InstrumentId id) {
    return after.compareTo(id.toString()) > 0 ? after : id.toString();
  }
}
