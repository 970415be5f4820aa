package dev.lonja.internal.console;

import dev.lonja.internal.fanout.Rights;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.monitor.Sample;
import dev.lonja.internal.monitor.Timeline;
import dev.lonja.internal.runtime.Member;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** The latest sample, in the form that the Feeds page reads. */
final class Overview {
  private final Map<String, Timings> latencies = new HashMap<>();
  private final Map<String, Timings> venueLags = new HashMap<>();
  private Sample sample = Sample.EMPTY;

  void update(Sample next) {
    sample = next;
    for (Sample.Feed feed : next.feeds()) {
      timingsOf(latencies, feed).add(feed.latenciesNs(), next.timeNs());
      timingsOf(venueLags, feed).add(feed.venueLagsNs(), next.timeNs());
    }
  }

  /** Only an operator of every market sees other people's subscribers. */
  Map<String, Object> seenBy(Rights rights, List<Member> members) {
    boolean seesAll = rights.mayOperate() && rights.markets().isEmpty();
    List<?> readers =
        sample.readers().stream()
            .filter(reader -> seesAll || ownerOf(reader).equals(rights.name()))
            .map(Overview::describe)
            .toList();
    List<?> feeds =
        sample.feeds().stream()
            .filter(feed -> rights.maySee(feed.status().market()))
            .map(this::describe)
            .toList();
    Map<String, Object> message = new LinkedHashMap<>();
    message.put("type", "overview");
    message.put("time", sample.timeNs() / Times.MILLISECOND);
    message.put("feeds", feeds);
    message.put("readers", readers);
    message.put("subscribers", seesAll ? sample.subscribers() : readers.size());
    message.put("members", members.stream().map(member -> describe(member, rights)).toList());
    return message;
  }

  List<Timeline.Item> timelineSeenBy(Rights rights) {
    return sample.timeline().stream().filter(item -> rights.maySee(item.market())).toList();
  }

  static Map<String, Object> describe(Timeline.Item item) {
    return Map.of(
        "time", item.timeNs() / Times.MILLISECOND,
        "kind", item.kind(),
        "feed", item.feed(),
        "text", item.text(),
        "to", item.to(),
        "books", item.books(),
        "reason", item.reason());
  }

  private Map<String, Object> describe(Sample.Feed feed) {
    FeedStatus status = feed.status();
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("name", feed.name());
    fields.put("venue", status.venueType());
    fields.put("market", status.market());
    fields.put("state", status.state());
    fields.put("since", status.sinceNs() / Times.MILLISECOND);
    fields.put("reason", status.reason() == null ? "" : status.reason().text());
    fields.put("endpoint", Objects.requireNonNullElse(status.endpoint(), ""));
    fields.put("warnings", status.warnings());
    fields.put("pinned", feed.pinned());
    fields.put("books", feed.books());
    fields.put("failovers", feed.failovers());
    fields.put("counters", feed.counters());
    fields.put(
        "rules",
        feed.rules().stream()
            .filter(rule -> rule.count() > 0)
            .map(
                rule ->
                    Map.of("name", rule.name(), "meaning", rule.meaning(), "count", rule.count()))
            .toList());
    fields.put("lines", feed.lines());
    fields.put("latency", timingsOf(latencies, feed).medianAndTail());
    fields.put("venueLag", timingsOf(venueLags, feed).medianAndTail());
    return fields;
  }

  private static Map<String, Object> describe(Sample.Reader reader) {
    List<String> patterns = reader.subscription().selection().patterns();
    return Map.of(
        "name", ownerOf(reader),
        "console", reader.console(),
        "first", patterns.isEmpty() ? "" : patterns.get(0),
        "patterns", patterns.size(),
        "backlog", reader.backlog(),
        "blockedNs", reader.blockedNs());
  }

  private Map<String, Object> describe(Member member, Rights rights) {
    List<String> feeds =
        sample.feeds().stream()
            .filter(feed -> rights.maySee(feed.status().market()))
            .map(Sample.Feed::name)
            .filter(member.feeds()::contains)
            .toList();
    return Map.of(
        "name", member.name(),
        "address", member.address(),
        "state", member.state(),
        "self", member.self(),
        "serving", member.serving(),
        "feeds", feeds,
        "subscribers", member.subscribers(),
        "warnings", rights.markets().isEmpty() ? member.warnings() : List.of());
  }

  private static String ownerOf(Sample.Reader reader) {
    return reader.subscription().selection().rights().name();
  }

  private static Timings timingsOf(Map<String, Timings> all, Sample.Feed feed) {
    return all.computeIfAbsent(feed.name(), unused -> new Timings());
  }
}
