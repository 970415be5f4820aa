package dev.lonja.internal.monitor;

import dev.lonja.internal.fanout.Subscription;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.runtime.RuleCount;
import java.util.List;
import java.util.Map;

/**
 * How a server stood at one moment.
 *
 * @param events how many have been published
 * @param readers the subscribers who are furthest behind, and some of the others
 */
public record Sample(
    long timeNs,
    List<Feed> feeds,
    long events,
    int subscribers,
    List<Reader> readers,
    List<Timeline.Item> timeline) {

  /** What stands in until the first is taken. */
  public static final Sample EMPTY = new Sample(0, List.of(), 0, 0, List.of(), List.of());

  /**
   * One feed.
   *
   * @param books how many it is the source of, by their state
   * @param gapEvents how often it has lost facts for good
   * @param latenciesNs from the socket to the hub, of the events timed since the last sample
   * @param venueLagsNs from the venue's time to the socket, of those of them that had one
   */
  public record Feed(
      FeedStatus status,
      boolean pinned,
      Map<String, Long> counters,
      List<RuleCount> rules,
      Map<Book.State, Integer> books,
      long failovers,
      long gapEvents,
      List<Long> latenciesNs,
      List<Long> venueLagsNs) {

    public String name() {
      return status.feed();
    }

    /** Its multicast lines, by the names that begin their counters. */
    public List<String> lines() {
      return counters.keySet().stream()
          .filter(name -> name.endsWith("_lost"))
          .map(name -> name.substring(0, name.length() - "_lost".length()))
          .toList();
    }

    /** How often the rule of this name has fired. */
    public long fired(String name) {
      return rules.stream()
          .filter(rule -> rule.name().equals(name))
          .mapToLong(RuleCount::count)
          .sum();
    }

    public long counter(String name) {
      return counters.getOrDefault(name, 0L);
    }
  }

  /**
   * One subscriber.
   *
   * @param blockedNs for how long it has had events that it could not take
   */
  public record Reader(boolean console, Subscription subscription, int backlog, long blockedNs) {}
}
