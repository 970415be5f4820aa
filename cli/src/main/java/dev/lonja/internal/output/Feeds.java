package dev.lonja.internal.output;

import dev.lonja.internal.json.Fields;
import dev.lonja.internal.model.Text;
import dev.lonja.internal.model.Times;
import dev.lonja.v1.Event;
import dev.lonja.v1.Feed;
import dev.lonja.v1.ListFeedsResponse;
import dev.lonja.v1.RuleCount;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** The health of feeds, for programs and for people. */
public final class Feeds {
  private Feeds() {}

  /** The fields of each feed's event, and whether an operator has pinned it. */
  public static List<Map<String, Object>> fields(ListFeedsResponse status) {
    List<Map<String, Object>> all = new ArrayList<>();
    for (Feed feed : status.getFeedsList()) {
      Map<String, Object> fields = Fields.of(event(feed));
      fields.put("pinned", isPinned(feed, status));
      if (status.getMembersCount() > 0) {
        fields.put("nodes", Members.running(feed, status));
      }
      all.add(fields);
    }
    return all;
  }

  /** A row for each feed, a line for each warning, then the rules that have fired. */
  public static List<String> table(ListFeedsResponse status) {
    Table table = new Table("FEED", "TYPE", "MARKET", "STATE", "SINCE", "ENDPOINT", "REASON");
    List<String> warnings = new ArrayList<>();
    for (Feed feed : status.getFeedsList()) {
      table.add(
          feed.getName(),
          feed.getType(),
          feed.getMarket(),
          Fields.of(event(feed)).get("state") + (isPinned(feed, status) ? " (pinned)" : ""),
          feed.getSinceNs() == Times.NONE
              ? null
              : Times.toInstant(feed.getSinceNs()).truncatedTo(ChronoUnit.SECONDS),
          feed.getEndpoint(),
          feed.getReason().getText());
      feed.getWarningsList()
          .forEach(
              text -> warnings.add(Text.printable("warning: " + feed.getName() + ": " + text)));
    }
    List<String> lines = new ArrayList<>(table.lines());
    lines.addAll(warnings);
    lines.addAll(rules(status));
    return lines;
  }

  private static List<String> rules(ListFeedsResponse status) {
    if (status.getFeedsList().stream().allMatch(feed -> feed.getRulesCount() == 0)) {
      return List.of();
    }
    Table table = new Table("FEED", "RULE", ">FIRED", "MEANING");
    for (Feed feed : status.getFeedsList()) {
      for (RuleCount rule : feed.getRulesList()) {
        String where = rule.getNode().isEmpty() ? "" : " on " + rule.getNode();
        table.add(feed.getName() + where, rule.getName(), rule.getCount(), rule.getMeaning());
      }
    }
    List<String> lines = new ArrayList<>(List.of(""));
    lines.addAll(table.lines());
    return lines;
  }

  /** The event that announced a feed's present state. */
  private static Event event(Feed feed) {
    return Event.newBuilder().setFeed(feed).setReceiveTimeNs(feed.getSinceNs()).build();
  }

  private static boolean isPinned(Feed feed, ListFeedsResponse status) {
    return status.getPinnedMap().containsValue(feed.getName());
  }
}
