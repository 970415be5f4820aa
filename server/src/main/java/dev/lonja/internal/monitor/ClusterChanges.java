package dev.lonja.internal.monitor;

import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.runtime.Member;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;

/** Puts the nodes that come and go, and the feeds that move between them, on the timeline. */
final class ClusterChanges {
  private final Timeline timeline;
  private Map<String, Member> byAddress = Map.of();

  /** By feed, the addresses of the nodes that last ran it. */
  private final Map<String, List<String>> runners = new HashMap<>();

  ClusterChanges(Timeline timeline) {
    this.timeline = timeline;
  }

  void onMembers(List<Member> members, long nowNs) {
    for (Member member : members) {
      Member before = byAddress.get(member.address());
      if (before != null && before.state() != member.state()) {
        Timeline.Kind kind =
            switch (member.state()) {
              case UP -> Timeline.Kind.UP;
              case JOINING, LEAVING -> Timeline.Kind.CHANGE;
              case UNREACHABLE, ABSENT -> Timeline.Kind.DOWN;
            };
        timeline.add(new Timeline.Item(nowNs, kind, "", member.name(), stateOf(member), "", 0, ""));
      }
    }
    byAddress = members.stream().collect(Collectors.toMap(Member::address, member -> member));
  }

  /** Looks at where a feed runs among the latest members, and says whether it has failed over. */
  boolean onFeed(FeedStatus feed, long nowNs) {
    List<String> now =
        byAddress.values().stream()
            .filter(member -> member.feeds().contains(feed.feed()))
            .map(Member::address)
            .sorted()
            .toList();
    List<String> before = now.isEmpty() ? null : runners.put(feed.feed(), now);
    Member left = before == null ? null : byAddress.get(before.get(0));
    Member joined = now.isEmpty() ? null : byAddress.get(now.get(0));
    if (before == null || left == null || joined == null || !Collections.disjoint(before, now)) {
      return false;
    }
    boolean failed =
        left.state() == Member.State.UNREACHABLE || left.state() == Member.State.ABSENT;
    timeline.add(
        new Timeline.Item(
            nowNs,
            failed ? Timeline.Kind.FAILOVER : Timeline.Kind.SWITCH,
            feed.market(),
            feed.feed(),
            "moved from " + left.name() + " to " + joined.name(),
            "",
            0,
            left.name() + " " + stateOf(left)));
    return failed;
  }

  private static String stateOf(Member member) {
    return "is " + member.state().name().toLowerCase(Locale.ROOT);
  }
}
