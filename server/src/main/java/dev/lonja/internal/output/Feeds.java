package dev.lonja.internal.output;

import dev.lonja.internal.model.Text;
import dev.lonja.internal.model.Times;
import dev.lonja.v1.Event;
import dev.lonja.v1.Feed;
import dev.lonja.v1.ListFeedsResponse;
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

  /** A row for each feed, then a line for each warning. */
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
