package dev.lonja.internal.output;

import dev.lonja.internal.json.Fields;
import dev.lonja.internal.model.Text;
import dev.lonja.v1.Feed;
import dev.lonja.v1.ListFeedsResponse;
import dev.lonja.v1.Member;
import dev.lonja.v1.MemberState;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** A cluster's nodes and where each feed runs, for programs and for people. */
public final class Members {
  private Members() {}

  public static List<Map<String, Object>> fields(ListFeedsResponse status) {
    return status.getMembersList().stream().map(member -> Fields.of("member", member)).toList();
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
    return Fields.name(MemberState.getDescriptor(), member.getStateValue());
  }
}
