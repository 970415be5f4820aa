package dev.lonja.internal.output;

import dev.lonja.internal.model.Text;
import dev.lonja.v1.Feed;
import dev.lonja.v1.ListFeedsResponse;
import dev.lonja.v1.Member;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** A cluster's nodes and where each feed runs, for programs and for people. */
public final class Members {
  private Members() {}

  public static List<Map<String, Object>> fields(ListFeedsResponse status) {
    List<Map<String, Object>> all = new ArrayList<>();
    for (Member member : status.getMembersList()) {
      Map<String, Object> fields = new LinkedHashMap<>();
      fields.put("type", "member");
      fields.put("name", member.getName());
      fields.put("address", member.getAddress());
      fields.put("state", state(member));
      fields.put("answering", member.getAnswering());
      fields.put("votes", member.getVotes());
      fields.put("serving", member.getServing());
      fields.put("subscribers", member.getSubscribers());
      fields.put("feeds", member.getFeedsList());
      if (member.getWarningsCount() > 0) {
        fields.put("warnings", member.getWarningsList());
      }
      all.add(fields);
    }
    return all;
  }

  /** A row for each node, then a line for each warning. */
  public static List<String> table(ListFeedsResponse status) {
    Table table = new Table("NODE", "ADDRESS", "STATE", "SERVING", "SUBSCRIBERS", "RUNS");
    List<String> warnings = new ArrayList<>();
    for (Member member : status.getMembersList()) {
      table.add(
          member.getName() + (member.getAnswering() ? " (this one)" : ""),
          member.getAddress(),
          state(member) + (member.getVotes() ? "" : " (no vote)"),
          member.getServing() ? "yes" : "no",
          member.getSubscribers(),
          String.join(", ", member.getFeedsList()));
      for (String text : member.getWarningsList()) {
        warnings.add(Text.printable("warning: " + member.getName() + ": " + text));
      }
    }
    return Stream.concat(table.lines().stream(), warnings.stream()).toList();
  }

  /** The names of the nodes that take a feed from its venue. */
  static List<String> running(Feed feed, ListFeedsResponse status) {
    return status.getMembersList().stream()
        .filter(member -> member.getFeedsList().contains(feed.getName()))
        .map(Member::getName)
        .toList();
  }

  private static String state(Member member) {
    return member.getState().name().replace("MEMBER_STATE_", "");
  }
}
