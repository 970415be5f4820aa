package dev.lonja.internal.server;

import com.typesafe.config.ConfigUtil;
import dev.lonja.internal.feed.FeedConfig;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * How a configuration differs from the running one, and what can be done about that.
 *
 * @param renewed the feeds that must log on again
 * @param rescheduled the feeds with a new calendar, which need not
 * @param withheld the keys that only a restart can change
 */
public record Changes(
    Set<String> added,
    Set<String> removed,
    Set<String> renewed,
    Set<String> rescheduled,
    Set<String> reranked,
    boolean access,
    List<String> withheld) {

  private static final String FEEDS = "feeds";
  private static final String ACCESS = "access";

  /**
   * Compares three configurations.
   *
   * @param first what the server started with
   * @param last what it last took
   */
  static Changes between(ServerConfig first, ServerConfig last, ServerConfig next) {
    boolean fixedFeeds = first.cluster() != null;
    boolean fixedTls = (first.access().tls() == null) != (next.access().tls() == null);
    List<String> withheld =
        next.inventory().changesSince(first.inventory()).stream()
            .filter(
                path ->
                    switch (path.get(0)) {
                      case FEEDS -> fixedFeeds && !isOf(path, "calendar");
                      case ACCESS -> fixedTls && path.size() > 1 && path.get(1).equals("tls");
                      default -> true;
                    })
            .map(ConfigUtil::joinPath)
            .toList();
    List<List<String>> paths = next.inventory().changesSince(last.inventory());
    Set<String> before = namesIn(fixedFeeds ? first : last);
    Set<String> after = namesIn(next);
    Set<String> added = new LinkedHashSet<>();
    Set<String> removed = new LinkedHashSet<>();
    Set<String> renewed = new LinkedHashSet<>();
    Set<String> rescheduled = new LinkedHashSet<>();
    Set<String> reranked = new LinkedHashSet<>();
    for (List<String> path : paths.stream().filter(p -> p.get(0).equals(FEEDS)).toList()) {
      String feed = path.get(1);
      boolean kept = before.contains(feed) && after.contains(feed);
      // A node goes on running a feed that its last file had dropped, with the calendar of before.
      if (kept && (isOf(path, "calendar") || !namesIn(last).contains(feed))) {
        rescheduled.add(feed);
      } else if (!fixedFeeds && !kept) {
        (after.contains(feed) ? added : removed).add(feed);
      } else if (!fixedFeeds) {
        (isOf(path, "priority") ? reranked : renewed).add(feed);
      }
    }
    rescheduled.removeAll(renewed);
    boolean access = paths.stream().anyMatch(path -> path.get(0).equals(ACCESS));
    return new Changes(added, removed, renewed, rescheduled, reranked, access, withheld);
  }

  /** What was done, in words. */
  String describe() {
    List<String> parts = new ArrayList<>();
    describe("added", added, parts);
    describe("removed", removed, parts);
    describe("restarted", renewed, parts);
    describe("new calendar for", rescheduled, parts);
    describe("new priority for", reranked, parts);
    if (access) {
      parts.add("new tokens or certificates");
    }
    return parts.isEmpty() ? "nothing was changed" : String.join("; ", parts);
  }

  private static void describe(String what, Set<String> feeds, List<String> parts) {
    if (!feeds.isEmpty()) {
      parts.add(what + " " + String.join(", ", feeds));
    }
  }

  private static boolean isOf(List<String> path, String keyOfFeed) {
    return path.size() > 2 && path.get(2).equals(keyOfFeed);
  }

  private static Set<String> namesIn(ServerConfig config) {
    return config.feeds().stream().map(FeedConfig::name).collect(Collectors.toSet());
  }
}
